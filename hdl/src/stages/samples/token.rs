//! What passes between the stage's blocks. Signals have the width of the widest sample.

use crate::prelude::*;
use lzwcam_model::stages::logic::LONGEST_RUN;
use lzwcam_model::{Number, Samples};

pub type Sample = Word<SAMPLE_BITS>;
/// A bit for each byte of a sample. The ones are the lowest.
pub type Kept = Word<4>;
/// The samples of a record, after its first.
pub type Repeats = Word<{ LONGEST_RUN.ilog2() as usize }>;

/// A sample, or the bytes of a tail, or nothing; and whether it ends the packet or a segment.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Token {
    pub value: Sample,
    pub keep: Kept,
    pub is_whole: Bit,
    pub last: Bit,
    pub flush: Bit,
}

/// The coded bytes of a sample or a record, the first lowest.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Coded {
    pub bytes: Word<48>,
    pub keep: Word<6>,
    pub last: Bit,
    pub flush: Bit,
}

/// A one for each bit of a sample.
pub fn all_bits(samples: Samples) -> Fixed<Sample> {
    Fixed::mask(8 * samples.width() as u8)
}

/// A one for each byte of a sample.
pub fn all_bytes(samples: Samples) -> Fixed<Kept> {
    Fixed::mask(samples.width() as u8)
}

/// Between a type's byte order and the lowest byte first. Only wires.
#[block]
pub struct ByteOrder {
    pub given: Input<Sample>,
    pub result: Output<Sample>,
    is_big: Fixed<Bit>,
    spare_bits: Fixed<Word<5>>,
}

#[logic]
impl ByteOrder {
    pub fn new(samples: Samples) -> Self {
        samples.number().map_or_else(Self::default, Self::of)
    }

    pub fn of(number: Number) -> Self {
        let spare_bits = Fixed::of(SAMPLE_BITS - 8 * number.width());
        Self { is_big: Fixed::new(number.is_big_endian()), spare_bits, ..Self::default() }
    }

    fn update(&mut self) {
        self.result.next = self.given.val();
        if self.is_big.val() {
            self.result.next = ((self.given.val() << 24)
                | ((self.given.val() & 0xff00) << 8)
                | ((self.given.val() >> 8) & 0xff00)
                | (self.given.val() >> 24))
                >> self.spare_bits.val();
        }
    }
}
