//! Samples that are numbers, to differences and back. Outside rows a difference is *folded*: d becomes 2d, or
//! -2d - 1 if it is negative.

#![allow(clippy::nonminimal_bool, reason = "each test of size reads as its limit does")]

use super::history::History;
use super::token::{ByteOrder, Coded, Kept, Sample, Token, all_bits, all_bytes};
use crate::prelude::*;
use lzwcam_model::{Config, Samples};

/// Which form a folded difference takes.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Size {
    fits_one: Bit,
    fits_two: Bit,
    fits_half: Bit,
}

/// Subtracts, folds and codes, a sample on every clock. Latency: three clocks, and it stands still while its
/// output is not ready.
#[block]
pub struct Subtracter {
    pub reset: Input<Bit>,
    pub sink: Sink<Token>,
    pub source: Source<Coded>,
    all_bits: Fixed<Sample>,
    all_bytes: Fixed<Kept>,
    sign: Fixed<Sample>,
    has_rows: Fixed<Bit>,
    to_number: ByteOrder,
    to_bytes: ByteOrder,
    history: History,
    valid: DFF<Word<3>>,
    difference: DFF<Token>,
    folded: DFF<Token>,
    sized: DFF<Token>,
    size: DFF<Size>,
    value: Wire<Word<48>>,
}

#[logic]
impl Subtracter {
    pub fn new(config: Config, samples: Samples) -> Self {
        Self {
            all_bits: all_bits(samples),
            all_bytes: all_bytes(samples),
            sign: Fixed::of(1u64 << (8 * samples.width() - 1)),
            has_rows: Fixed::new(config.row().is_some()),
            to_number: ByteOrder::new(samples),
            to_bytes: ByteOrder::new(samples),
            history: History::new(config),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sink.ready.next = self.source.ready.val();
        self.to_number.given.next = self.sink.data.val().value;
        self.to_bytes.given.next = self.difference.q.val().value;
        self.history.sample.next = self.to_number.result.val();
        self.history.push.next =
            self.source.ready.val() && self.sink.valid.val() && self.sink.data.val().is_whole;
        if self.source.ready.val() {
            self.valid.d.next = (self.valid.q.val() << 1) | bits::<3>(self.sink.valid.val());
            self.difference.d.next = self.sink.data.val();
            if self.sink.data.val().is_whole {
                self.difference.d.next.value = (self.to_number.result.val()
                    - self.history.earlier.val())
                    & self.all_bits.val();
            }

            self.folded.d.next = self.difference.q.val();
            if self.difference.q.val().is_whole {
                self.folded.d.next.value =
                    (self.difference.q.val().value << 1) & self.all_bits.val();
                if self.has_rows.val() {
                    self.folded.d.next.value = self.to_bytes.result.val();
                } else if (self.difference.q.val().value & self.sign.val()).any() {
                    self.folded.d.next.value =
                        !(self.difference.q.val().value << 1) & self.all_bits.val();
                }
            }

            self.sized.d.next = self.folded.q.val();
            self.size.d.next.fits_one = !(self.folded.q.val().value >> 8).any()
                && !self.folded.q.val().value.get_bits::<4>(4).all();
            self.size.d.next.fits_two = !(self.folded.q.val().value >> 12).any()
                && !(self.folded.q.val().value.get_bits::<2>(10).all()
                    && self.folded.q.val().value.get_bits::<2>(8).any());
            self.size.d.next.fits_half = !(self.folded.q.val().value >> 16).any();
        }
        if self.reset.val() {
            self.valid.d.next = 0.into();
        }

        self.value.next = bits::<48>(self.sized.q.val().value);
        self.source.valid.next = self.valid.q.val().get_bit(2);
        self.source.data.next.last = self.sized.q.val().last;
        self.source.data.next.flush = self.sized.q.val().flush;
        self.source.data.next.bytes = (self.value.val() << 8) | bits::<48>(LEAD_FULL);
        self.source.data.next.keep = (bits::<6>(self.all_bytes.val()) << 1) | 1;
        if self.has_rows.val() {
            self.source.data.next.bytes = self.value.val();
            self.source.data.next.keep = bits::<6>(self.sized.q.val().keep);
        } else if !self.sized.q.val().is_whole {
            self.source.data.next.bytes = (self.value.val() << 8) | bits::<48>(LEAD_TAIL);
            self.source.data.next.keep = (bits::<6>(self.sized.q.val().keep) << 1)
                | bits::<6>(self.sized.q.val().keep.get_bit(0));
        } else if self.size.q.val().fits_one {
            self.source.data.next.bytes = (self.value.val() << 8) | (self.value.val() & 0xff);
            self.source.data.next.keep = 0b1.into();
        } else if self.size.q.val().fits_two {
            self.source.data.next.bytes = (self.value.val() << 8)
                | bits::<48>(LEAD_TWO_BYTES)
                | ((self.value.val() >> 8) & 0xf);
            self.source.data.next.keep = 0b11.into();
        } else if self.size.q.val().fits_half {
            self.source.data.next.bytes = (self.value.val() << 8) | bits::<48>(LEAD_HALF);
            self.source.data.next.keep = 0b111.into();
        }
    }
}

/// Unfolds each difference, and adds it to its channel's last sample. Latency: two clocks, and it stands still
/// while its output is not ready.
#[block]
pub struct Adder {
    pub reset: Input<Bit>,
    pub sink: Sink<Token>,
    pub source: Source<Token>,
    all_bits: Fixed<Sample>,
    has_rows: Fixed<Bit>,
    to_number: ByteOrder,
    to_bytes: ByteOrder,
    history: History,
    valid: DFF<Word<2>>,
    difference: DFF<Token>,
    sum: DFF<Token>,
    total: Wire<Sample>,
}

#[logic]
impl Adder {
    pub fn new(config: Config, samples: Samples) -> Self {
        Self {
            all_bits: all_bits(samples),
            has_rows: Fixed::new(config.row().is_some()),
            to_number: ByteOrder::new(samples),
            to_bytes: ByteOrder::new(samples),
            history: History::new(config),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sink.ready.next = self.source.ready.val();
        self.source.valid.next = self.valid.q.val().get_bit(1);
        self.source.data.next = self.sum.q.val();
        self.to_number.given.next = self.sink.data.val().value;
        self.total.next =
            (self.difference.q.val().value + self.history.earlier.val()) & self.all_bits.val();
        self.to_bytes.given.next = self.total.val();
        self.history.sample.next = self.total.val();
        self.history.push.next = self.source.ready.val()
            && self.valid.q.val().get_bit(0)
            && self.difference.q.val().is_whole;
        if self.source.ready.val() {
            self.valid.d.next = (self.valid.q.val() << 1) | bits::<2>(self.sink.valid.val());
            self.difference.d.next = self.sink.data.val();
            if self.sink.data.val().is_whole {
                self.difference.d.next.value = self.sink.data.val().value >> 1;
                if self.has_rows.val() {
                    self.difference.d.next.value = self.to_number.result.val();
                } else if self.sink.data.val().value.get_bit(0) {
                    self.difference.d.next.value =
                        !(self.sink.data.val().value >> 1) & self.all_bits.val();
                }
            }
            self.sum.d.next = self.difference.q.val();
            if self.difference.q.val().is_whole {
                self.sum.d.next.value = self.to_bytes.result.val();
            }
        }
        if self.reset.val() {
            self.valid.d.next = 0.into();
        }
    }
}
