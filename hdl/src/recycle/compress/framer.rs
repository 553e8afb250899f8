use super::flagger::Flagger;
use super::packer::Field;
use crate::prelude::*;
use crate::recycle::shared::Token;
use lzwcam_model::{Config, recycle};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Part {
    Header,
    Codes,
    Kind,
    Padding,
    CheckLow,
    CheckHigh,
    /// An empty field, which brings out what the one before it left over.
    Rest,
    Nothing,
}

/// Puts the header before the codes and the flags before each, and after an ESC its kind, the padding and the CRC.
///
/// Latency: three clocks. The header starts once the stream has `begun`, and is out before the first
/// code can come.
#[block]
pub struct Framer {
    pub reset: Input<Bit>,
    pub begun: Input<Bit>,
    pub check: Input<Word<32>>,
    pub sink: Sink<Token>,
    pub source: Source<Field>,
    header: Vec<Fixed<Pair>>,
    last_pair: Fixed<Word<2>>,
    flagger: Flagger,
    part: DFF<Part>,
    pair: DFF<Word<2>>,
    started: DFF<Bit>,
    field: DFF<Field>,
    valid: DFF<Bit>,
}

#[logic]
impl Framer {
    pub fn new(config: Config) -> Self {
        let header = recycle::header(config);
        let pairs = header.as_chunks().0.iter().map(|&pair| Fixed::of(u16::from_le_bytes(pair)));
        Self {
            last_pair: Fixed::of(pairs.len() - 1),
            header: pairs.collect(),
            flagger: Flagger::new(config.bits()),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        Sink::<Token>::link(&mut self.sink, &mut self.flagger.sink);
        self.source.data.next = self.field.q.val();
        self.source.valid.next = self.valid.q.val();
        self.flagger.source.ready.next =
            self.source.ready.val() && self.part.q.val() == Part::Codes;
        self.started.d.next = self.started.q.val() || self.begun.val();
        if self.source.ready.val() {
            self.valid.d.next = true;
            self.field.d.next.value = 0.into();
            self.field.d.next.width = 16.into();
            self.field.d.next.aligns = false;
            self.field.d.next.closes = false;
            match self.part.q.val() {
                Part::Header => {
                    self.valid.d.next = self.started.q.val();
                    for i in 0..self.header.len() {
                        if self.pair.q.val() == i {
                            self.field.d.next.value = self.header[i].val();
                        }
                    }
                    self.pair.d.next = self.pair.q.val() + bits::<2>(self.started.q.val());
                    if self.pair.q.val() == self.last_pair.val() {
                        self.part.d.next = Part::Codes;
                    }
                }
                Part::Codes => {
                    self.valid.d.next = self.flagger.source.valid.val();
                    self.field.d.next.value = self.flagger.source.data.val().value;
                    self.field.d.next.width = self.flagger.source.data.val().width;
                    self.field.d.next.last = self.flagger.source.data.val().last;
                    if self.flagger.source.valid.val() && self.flagger.source.data.val().escapes {
                        self.part.d.next = Part::Kind;
                    }
                }
                Part::Kind => {
                    self.field.d.next.value = bits::<PAIR_BITS>(self.field.q.val().last);
                    self.field.d.next.width = KIND_WIDTH;
                    self.field.d.next.closes = !self.field.q.val().last;
                    self.part.d.next = Part::Rest;
                    if self.field.q.val().last {
                        self.part.d.next = Part::Padding;
                    }
                }
                Part::Padding => {
                    self.field.d.next.aligns = true;
                    self.part.d.next = Part::CheckLow;
                }
                Part::CheckLow => {
                    self.field.d.next.value = self.check.val().get_bits::<PAIR_BITS>(0);
                    self.part.d.next = Part::CheckHigh;
                }
                Part::CheckHigh => {
                    self.field.d.next.value = self.check.val().get_bits::<PAIR_BITS>(PAIR_BITS);
                    self.field.d.next.closes = true;
                    self.part.d.next = Part::Rest;
                }
                Part::Rest => {
                    self.field.d.next.width = 0.into();
                    self.field.d.next.closes = true;
                    self.part.d.next = Part::Codes;
                    if self.field.q.val().last {
                        self.part.d.next = Part::Nothing;
                    }
                }
                Part::Nothing => self.valid.d.next = false,
            }
        }
        if self.reset.val() {
            self.part.d.next = Part::Header;
            self.pair.d.next = 0.into();
            self.started.d.next = false;
            self.valid.d.next = false;
        }
    }
}
