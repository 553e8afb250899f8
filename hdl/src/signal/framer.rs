use super::{Label, Trailer};
use crate::prelude::*;
use crate::recycle::compress::{Field, Flagger, Packer};
use crate::recycle::shared::Token;
use lzwcam_model::signal::TRAILER_BITS;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Part {
    Header,
    Codes,
    Trailer,
    /// An empty field, which brings out what the trailer left over.
    Rest,
    /// It waits until the last of those bits are in a word.
    Check,
}

/// Makes words of all but the fields: the header, and for each segment its codes, its trailer and its check.
///
/// It takes a code on every clock while there is space, and none for about six clocks after an ESC.
#[block]
pub struct Framer {
    pub reset: Input<Bit>,
    pub begun: Input<Bit>,
    pub sink: Sink<Token>,
    pub has_sum: Input<Bit>,
    pub sum: Input<Word<32>>,
    pub trailer: Input<Trailer>,
    pub sum_taken: Output<Bit>,
    pub has_space: Input<Bit>,
    pub push: Output<Bit>,
    pub word: Output<Word<32>>,
    pub label: Output<Label>,
    header: Vec<Fixed<Pair>>,
    last_pair: Fixed<Width>,
    trailer_width: Fixed<FieldWidth>,
    flagger: Flagger,
    part: DFF<Part>,
    pair: DFF<Width>,
    started: DFF<Bit>,
    field: DFF<Field>,
    valid: DFF<Bit>,
    packer: Packer,
    /// The packer's next two bytes are the upper half of a word.
    is_upper: DFF<Bit>,
    halves: [DFF<Pair>; 2],
    pushing: DFF<Bit>,
    /// The check is the next word, and is this one.
    check_is_next: DFF<Bit>,
    is_check: DFF<Bit>,
    has_half: Wire<Bit>,
    trailer_bits: Wire<Pair>,
}

#[logic]
impl Framer {
    pub fn new(bits: u8, header: &[u8]) -> Self {
        let pairs = header.as_chunks().0.iter().map(|&pair| Fixed::of(u16::from_le_bytes(pair)));
        Self {
            last_pair: Fixed::of(pairs.len() - 1),
            header: pairs.collect(),
            trailer_width: Fixed::of(TRAILER_BITS),
            flagger: Flagger::new(bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        Sink::<Token>::link(&mut self.sink, &mut self.flagger.sink);
        self.flagger.source.ready.next = self.has_space.val() && self.part.q.val() == Part::Codes;
        self.packer.sink.data.next = self.field.q.val();
        self.packer.sink.valid.next = self.valid.q.val();
        self.packer.source.ready.next = self.has_space.val();
        self.trailer_bits.next = bits::<PAIR_BITS>(bits::<5>(self.trailer.val()));
        self.started.d.next = self.started.q.val() || self.begun.val();
        if self.has_space.val() {
            self.valid.d.next = false;
            self.field.d.next.value = 0.into();
            self.field.d.next.width = 0.into();
            self.field.d.next.aligns = false;
            self.field.d.next.closes = true;
            self.field.d.next.last = false;
            match self.part.q.val() {
                Part::Header => {
                    self.valid.d.next = self.started.q.val();
                    self.field.d.next.width = 16.into();
                    self.field.d.next.closes = false;
                    for i in 0..self.header.len() {
                        if self.pair.q.val() == i {
                            self.field.d.next.value = self.header[i].val();
                        }
                    }
                    self.pair.d.next = self.pair.q.val() + bits::<4>(self.started.q.val());
                    if self.pair.q.val() == self.last_pair.val() {
                        self.part.d.next = Part::Codes;
                    }
                }
                Part::Codes => {
                    self.valid.d.next = self.flagger.source.valid.val();
                    self.field.d.next.value = self.flagger.source.data.val().value;
                    self.field.d.next.width = self.flagger.source.data.val().width;
                    self.field.d.next.closes = false;
                    if self.flagger.source.valid.val() && self.flagger.source.data.val().escapes {
                        self.part.d.next = Part::Trailer;
                    }
                }
                Part::Trailer => {
                    self.valid.d.next = self.has_sum.val();
                    self.field.d.next.value = self.trailer_bits.val();
                    self.field.d.next.width = self.trailer_width.val();
                    if self.has_sum.val() {
                        self.part.d.next = Part::Rest;
                    }
                }
                Part::Rest => {
                    self.valid.d.next = true;
                    self.part.d.next = Part::Check;
                }
                Part::Check => {}
            }
        }
        if self.is_check.q.val() {
            self.part.d.next = Part::Codes;
        }

        self.push.next = self.pushing.q.val();
        self.word.next =
            (bits::<32>(self.halves[1].q.val()) << PAIR_BITS) | bits::<32>(self.halves[0].q.val());
        self.label.next.ends = self.is_check.q.val();
        self.label.next.detail = bits::<3>(bits::<6>(self.trailer.val()) >> 4);
        self.sum_taken.next = self.is_check.q.val();
        self.has_half.next = self.packer.source.valid.val() && self.has_space.val();
        self.check_is_next.d.next = self.has_half.val() && self.packer.source.data.val().flush;
        self.is_check.d.next = self.check_is_next.q.val();
        self.pushing.d.next = self.check_is_next.q.val()
            || (self.has_half.val()
                && (self.is_upper.q.val() || self.packer.source.data.val().flush));
        if self.has_half.val() {
            self.is_upper.d.next = !self.is_upper.q.val() && !self.packer.source.data.val().flush;
        }
        if self.check_is_next.q.val() {
            self.halves[0].d.next = bits::<PAIR_BITS>(self.sum.val()) ^ self.trailer_bits.val();
            self.halves[1].d.next = self.sum.val().get_bits::<PAIR_BITS>(PAIR_BITS);
        } else if self.is_upper.q.val() {
            self.halves[1].d.next = self.packer.source.data.val().bytes;
        } else {
            self.halves[0].d.next = self.packer.source.data.val().bytes;
            self.halves[1].d.next = 0.into();
        }
        if self.reset.val() {
            self.part.d.next = Part::Header;
            self.pair.d.next = 0.into();
            self.started.d.next = false;
            self.valid.d.next = false;
            self.is_upper.d.next = false;
            self.pushing.d.next = false;
            self.check_is_next.d.next = false;
            self.is_check.d.next = false;
        }
    }
}
