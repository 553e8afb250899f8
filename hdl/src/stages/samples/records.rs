//! Samples of logic lines, to records and back.

use super::token::{Coded, Repeats, Sample, Token};
use crate::prelude::*;
use lzwcam_model::Samples;

/// Counts equal samples, one on every clock. A record leaves when the token after it comes.
///
/// Latency: two clocks, and it stands still while its output is not ready.
#[block]
pub struct RunCounter {
    pub reset: Input<Bit>,
    pub sink: Sink<Token>,
    pub source: Source<Coded>,
    sample_bytes: Fixed<Word<3>>,
    sample_bits: Fixed<Word<6>>,
    previous: DFF<Sample>,
    /// The next token, with the lines that it changes; and whether there are none, and a record to add it to.
    valid: DFF<Bit>,
    change: DFF<Token>,
    is_repeat: DFF<Bit>,
    is_open: DFF<Bit>,
    /// The record that is growing, or a tail, or nothing.
    record: DFF<Token>,
    repeats: DFF<Repeats>,
    is_long: DFF<Bit>,
    is_full: DFF<Bit>,
    count: Wire<Pair>,
    count_keep: Wire<Word<2>>,
    grows: Wire<Bit>,
}

#[logic]
impl RunCounter {
    pub fn new(samples: Samples) -> Self {
        let [sample_bytes, bits] = [1, 8].map(|unit| unit * samples.width());
        Self {
            sample_bytes: Fixed::of(sample_bytes),
            sample_bits: Fixed::of(bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sink.ready.next = self.source.ready.val();
        self.grows.next = self.is_repeat.q.val() && !self.is_full.q.val();
        self.count.next = ((bits::<PAIR_BITS>(self.repeats.q.val()) >> 7) << BYTE_BITS)
            | (bits::<PAIR_BITS>(self.is_long.q.val()) << 7)
            | (bits::<PAIR_BITS>(self.repeats.q.val()) & 0x7f);
        self.count_keep.next = 0.into();
        if self.record.q.val().is_whole {
            self.count_keep.next = (bits::<2>(self.is_long.q.val()) << 1) | 1;
        }
        self.source.data.next.bytes = bits::<48>(self.record.q.val().value)
            | (bits::<48>(self.count.val()) << self.sample_bits.val());
        self.source.data.next.keep = bits::<6>(self.record.q.val().keep)
            | (bits::<6>(self.count_keep.val()) << self.sample_bytes.val());
        self.source.data.next.last = self.change.q.val().last;
        self.source.data.next.flush = self.change.q.val().flush;
        self.source.valid.next = self.valid.q.val()
            && !self.grows.val()
            && (self.record.q.val().keep.get_bit(0) || !self.change.q.val().keep.get_bit(0));

        if self.source.ready.val() {
            self.valid.d.next = self.sink.valid.val();
            self.change.d.next = self.sink.data.val();
            if self.sink.data.val().is_whole {
                self.change.d.next.value = self.sink.data.val().value ^ self.previous.q.val();
            }
            self.is_repeat.d.next = self.is_open.q.val()
                && self.sink.data.val().is_whole
                && self.sink.data.val().value == self.previous.q.val();
            if self.sink.valid.val() {
                self.is_open.d.next = self.sink.data.val().is_whole;
                if self.sink.data.val().is_whole {
                    self.previous.d.next = self.sink.data.val().value;
                }
            }
        }
        if self.source.ready.val() && self.valid.q.val() {
            self.repeats.d.next = self.repeats.q.val() + 1;
            self.is_long.d.next =
                self.is_long.q.val() || self.repeats.q.val().get_bits::<7>(0).all();
            self.is_full.d.next = (self.repeats.q.val() | 1).all();
            if !self.grows.val() {
                self.record.d.next = self.change.q.val();
                self.repeats.d.next = 0.into();
                self.is_long.d.next = false;
                self.is_full.d.next = false;
            }
        }
        if self.reset.val() {
            self.previous.d.next = 0.into();
            self.valid.d.next = false;
            self.is_open.d.next = false;
            self.record.d.next.keep = 0.into();
            self.record.d.next.is_whole = false;
        }
    }
}

/// Gives the samples of each record, one on every clock. Latency: one clock.
#[block]
pub struct Repeater {
    pub reset: Input<Bit>,
    pub sink: Sink<Token>,
    pub repeats: Input<Repeats>,
    pub source: Source<Token>,
    valid: DFF<Bit>,
    sample: DFF<Token>,
    left: DFF<Repeats>,
    has_more: DFF<Bit>,
}

#[logic]
impl Repeater {
    fn update(&mut self) {
        self.sink.ready.next = self.source.ready.val() && !self.has_more.q.val();
        self.source.valid.next = self.valid.q.val();
        self.source.data.next = self.sample.q.val();
        self.source.data.next.last = self.sample.q.val().last && !self.has_more.q.val();
        if self.sink.ready.val() {
            self.valid.d.next = self.sink.valid.val();
            self.left.d.next = self.repeats.val();
            self.has_more.d.next =
                self.sink.valid.val() && self.sink.data.val().is_whole && self.repeats.val().any();
            if self.sink.valid.val() {
                self.sample.d.next = self.sink.data.val();
                if self.sink.data.val().is_whole {
                    self.sample.d.next.value =
                        self.sink.data.val().value ^ self.sample.q.val().value;
                }
            }
        } else if self.source.ready.val() {
            self.left.d.next = self.left.q.val() - 1;
            self.has_more.d.next = (self.left.q.val() >> 1).any();
        }
        if self.reset.val() {
            self.valid.d.next = false;
            self.has_more.d.next = false;
            self.sample.d.next.value = 0.into();
        }
    }
}
