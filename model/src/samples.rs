//! The types of sample, as rows of data.

use crate::MOST_DELTA;
use std::fmt;

/// What one sample of the input is. Signed and unsigned numbers are coded alike.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Samples {
    /// A number of 16 bits, the lowest byte first.
    Le16,
    /// The same, the highest byte first.
    Be16,
    /// A number of 24 bits, the lowest byte first.
    Le24,
    /// The same, the highest byte first.
    Be24,
    /// A number of 32 bits, the lowest byte first.
    Le32,
    /// The same, the highest byte first.
    Be32,
    /// The levels of 8 logic lines.
    Logic8,
    /// Of 16.
    Logic16,
    /// Of 32.
    Logic32,
}

use Samples::*;

impl Samples {
    /// Every type.
    pub const ALL: &[Samples] = &[Le16, Be16, Le24, Be24, Le32, Be32, Logic8, Logic16, Logic32];

    /// Its names, its bytes, and byte 3 of a `recycle` header for one channel of it.
    fn row(self) -> (&'static [&'static str], u8, u8) {
        match self {
            Logic8 => (&["logic8"], 1, 65),
            Logic16 => (&["logic16"], 2, 66),
            Logic32 => (&["logic32"], 4, 68),
            Le16 => (&["s16le", "u16le"], 2, 128),
            Be16 => (&["s16be", "u16be"], 2, 160),
            Le24 => (&["s24le", "u24le"], 3, 80),
            Be24 => (&["s24be", "u24be"], 3, 104),
            Le32 => (&["s32le", "u32le"], 4, 192),
            Be32 => (&["s32be", "u32be"], 4, 208),
        }
    }

    /// Its names on the command line.
    pub fn names(self) -> &'static [&'static str] {
        self.row().0
    }

    /// The bytes of one sample.
    pub fn width(self) -> usize {
        self.row().1.into()
    }

    /// Whether it is logic lines, and no number.
    pub fn is_logic(self) -> bool {
        matches!(self, Logic8 | Logic16 | Logic32)
    }

    /// Whether its highest byte comes first.
    pub fn is_big_endian(self) -> bool {
        matches!(self, Be16 | Be24 | Be32)
    }

    /// The most channels that it may have.
    pub fn most_channels(self) -> u8 {
        if self.is_logic() { 1 } else { MOST_DELTA / self.row().1 }
    }

    pub(crate) fn header_byte(self, channels: u8) -> u8 {
        self.row().2 + channels - 1
    }

    /// The type and the channels that a header's byte stands for.
    pub(crate) fn from_header_byte(byte: u8) -> Option<(Self, u8)> {
        Self::ALL.iter().find_map(|&samples| {
            let more = byte.checked_sub(samples.row().2)?;
            (more < samples.most_channels()).then_some((samples, more + 1))
        })
    }
}

impl fmt::Display for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names()[0])
    }
}
