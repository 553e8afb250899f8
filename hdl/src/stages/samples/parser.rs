use super::token::{Kept, Repeats, Sample, Token, all_bits, all_bytes};
use crate::prelude::*;
use lzwcam_model::{Config, Samples};

/// Gathers coded bytes into a difference or a record, a byte on every clock. Latency: two clocks.
///
/// Once they are `broken` it drops the rest, and gives only an empty last token.
#[block]
pub struct Parser {
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub source: Source<Token>,
    pub repeats: Output<Repeats>,
    pub broken: Output<Bit>,
    /// With the last token: the bytes ended inside a number or a record.
    pub cut: Output<Bit>,
    all_bits: Fixed<Sample>,
    all_bytes: Fixed<Kept>,
    /// A first byte says how many follow; a count follows the value.
    has_lead: Fixed<Bit>,
    has_count: Fixed<Bit>,
    beats: Skid<Beat>,
    value: DFF<Sample>,
    count: DFF<Repeats>,
    /// A one for each byte of the value that has come, and for each that is still to come.
    kept: DFF<Kept>,
    left: DFF<Kept>,
    /// The count's first or second byte is next.
    counting: DFF<Word<2>>,
    in_tail: DFF<Bit>,
    is_whole: DFF<Bit>,
    ended: DFF<Bit>,
    spoilt: DFF<Bit>,
    next_byte: Wire<Byte>,
    place: Wire<Kept>,
    widened: Wire<Sample>,
    filled: Wire<Sample>,
    has_tail: Wire<Bit>,
    takes: Wire<Bit>,
}

#[logic]
impl Parser {
    pub fn new(config: Config, samples: Samples) -> Self {
        Self {
            all_bits: all_bits(samples),
            all_bytes: all_bytes(samples),
            has_lead: Fixed::new(!samples.is_logic() && config.row().is_none()),
            has_count: Fixed::new(samples.is_logic()),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        Sink::<Beat>::link(&mut self.sink, &mut self.beats.sink);
        self.beats.source.ready.next = self.source.ready.val();
        self.has_tail.next = self.kept.q.val().get_bit(0)
            && (self.in_tail.q.val() || !self.has_lead.val())
            && !self.spoilt.q.val();
        self.source.valid.next = self.is_whole.q.val() || self.ended.q.val();
        self.source.data.next.value = self.value.q.val();
        self.source.data.next.is_whole = self.is_whole.q.val();
        self.source.data.next.last = self.ended.q.val();
        self.source.data.next.keep = 0.into();
        if self.is_whole.q.val() {
            self.source.data.next.keep = self.all_bytes.val();
        } else if self.has_tail.val() {
            self.source.data.next.keep = self.kept.q.val();
        }
        self.repeats.next = self.count.q.val();
        self.broken.next = self.spoilt.q.val();
        self.cut.next = self.counting.q.val().any()
            || (self.has_lead.val() && self.left.q.val().get_bit(0) && !self.has_tail.val());

        self.next_byte.next = bits::<BYTE_BITS>(self.beats.source.data.val().bytes);
        self.widened.next = bits::<SAMPLE_BITS>(self.next_byte.val());
        self.place.next = !self.kept.q.val() & ((self.kept.q.val() << 1) | 1);
        self.filled.next = self.value.q.val();
        for i in 0..4 {
            if self.place.val().get_bit(i) {
                self.filled.next =
                    (self.value.q.val() & !(LOW_BYTE << (8 * i))) | (self.widened.val() << (8 * i));
            }
        }
        self.takes.next =
            self.source.ready.val() && self.beats.source.valid.val() && !self.ended.q.val();
        if self.source.ready.val() {
            self.is_whole.d.next = false;
        }
        if self.takes.val() {
            self.ended.d.next = self.beats.source.data.val().last;
        }
        if self.takes.val() && self.beats.source.data.val().keep.get_bit(0) && !self.spoilt.q.val()
        {
            if self.has_count.val() && self.counting.q.val().any() {
                self.count.d.next = bits::<14>(self.next_byte.val()) & 0x7f;
                if self.counting.q.val().get_bit(1) {
                    self.count.d.next =
                        (bits::<14>(self.next_byte.val()) << 7) | (self.count.q.val() & 0x7f);
                    self.spoilt.d.next = self.next_byte.val().get_bit(7);
                }
                self.is_whole.d.next = !self.next_byte.val().get_bit(7);
                self.counting.d.next = bits::<2>(self.next_byte.val().get_bit(7)) << 1;
            } else if self.left.q.val().get_bit(0) || !self.has_lead.val() {
                self.value.d.next = self.filled.val() & self.all_bits.val();
                self.kept.d.next = ((self.kept.q.val() << 1) | 1) & self.all_bytes.val();
                self.left.d.next = self.left.q.val() >> 1;
                if !self.left.q.val().get_bit(1) {
                    self.kept.d.next = 0.into();
                    self.spoilt.d.next = self.in_tail.q.val();
                    self.is_whole.d.next = !self.in_tail.q.val() && !self.has_count.val();
                    self.counting.d.next = bits::<2>(self.has_count.val());
                    if !self.has_lead.val() {
                        self.left.d.next = self.all_bytes.val();
                    }
                }
            } else {
                // Whatever it leads, the low byte is either this or the next.
                self.value.d.next = self.widened.val();
                self.is_whole.d.next = !self.next_byte.val().get_bits::<4>(4).all();
                self.in_tail.d.next = self.next_byte.val() == LEAD_TAIL;
                if self.next_byte.val() == LEAD_HALF {
                    self.left.d.next = 0b11.into();
                } else if self.next_byte.val() == LEAD_FULL || self.next_byte.val() == LEAD_TAIL {
                    self.left.d.next = self.all_bytes.val();
                } else if self.next_byte.val().get_bits::<4>(4).all() {
                    self.left.d.next = 0b1.into();
                }
                if self.next_byte.val().get_bits::<4>(4).all() {
                    self.value.d.next = ((self.widened.val() & 0xf) << 8) | self.widened.val();
                }
            }
        }
        if self.reset.val() {
            self.value.d.next = 0.into();
            self.kept.d.next = 0.into();
            self.left.d.next = 0.into();
            if !self.has_lead.val() {
                self.left.d.next = self.all_bytes.val();
            }
            self.counting.d.next = 0.into();
            self.in_tail.d.next = false;
            self.is_whole.d.next = false;
            self.ended.d.next = false;
            self.spoilt.d.next = false;
        }
    }
}
