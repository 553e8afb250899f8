//! The two scores that decide which flag bits come before a code.

use super::ROWS;
use crate::Code;
use std::hint::select_unpredictable as select;

/// A score runs from `-reach` to `reach - 1`, and its flag is there while it is not negative.
#[derive(Clone, Copy, Debug)]
pub struct Score {
    /// Half of its range.
    pub reach: i8,
    /// The bits of a code that its flag abbreviates, the flag's own among them.
    short_bits: u8,
}

/// For a code that repeats the last but one.
pub const ECHO: Score = Score { reach: 32, short_bits: 1 };
/// For a literal.
pub const LITERAL: Score = Score { reach: 16, short_bits: 9 };

impl Score {
    /// What its flag saves on a code that it abbreviates. On any other it costs one bit.
    pub fn gain(self, bits: u8) -> u8 {
        bits - self.short_bits
    }

    #[inline]
    fn after(self, score: i8, pays: bool, bits: u8) -> i8 {
        (score + select(pays, self.gain(bits) as i8, -1)).clamp(-self.reach, self.reach - 1)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Scores {
    bits: u8,
    last: Code,
    pub before_last: Code,
    /// After the last code, and after each of the two before it.
    echo: [i8; 3],
    literal: [i8; 3],
}

impl Scores {
    pub fn new(bits: u8) -> Self {
        Self { bits, last: 0, before_last: 0, echo: [0; 3], literal: [0; 3] }
    }

    /// Whether the next code has the echo flag, and the literal flag.
    #[inline]
    pub fn flags(&self) -> (bool, bool) {
        (self.echo[2] >= 0, self.literal[2] >= 0)
    }

    #[inline]
    pub fn count(&mut self, code: Code) {
        let echo = ECHO.after(self.echo[0], code == self.before_last, self.bits);
        let literal = LITERAL.after(self.literal[0], usize::from(code) < ROWS, self.bits);
        self.echo = [echo, self.echo[0], self.echo[1]];
        self.literal = [literal, self.literal[0], self.literal[1]];
        (self.before_last, self.last) = (self.last, code);
    }
}
