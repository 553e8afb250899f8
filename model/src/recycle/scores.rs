//! The two scores that decide which flag bits come before a code.

use super::{ROWS, escape};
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

    #[inline(always)]
    fn after(self, score: i32, pays: bool, bits: u8) -> i32 {
        let reach = i32::from(self.reach);
        (score + select(pays, self.gain(bits).into(), -1)).clamp(-reach, reach - 1)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Scores {
    bits: u8,
    last: Code,
    before_last: Code,
    echo: i32,
    literal: i32,
    /// A bit for each of the two that was negative after the last code, and above them those of the codes before.
    negative: u32,
}

impl Scores {
    pub fn new(bits: u8) -> Self {
        Self { bits, last: 0, before_last: 0, echo: 0, literal: 0, negative: 0 }
    }

    /// Whether the next code has the echo flag, and the literal flag, unless it has neither. That is so for long
    /// stretches, and so worth a branch.
    #[inline(always)]
    fn flags(&self) -> Option<(bool, bool)> {
        let flags = !self.negative >> 4 & 3;
        (flags != 0).then_some((flags & 1 == 1, flags >> 1 == 1))
    }

    /// A code with its flags, and their width.
    #[inline(always)]
    pub fn write(&self, code: Code) -> (u32, u32) {
        let Some((has_echo, has_literal)) = self.flags() else {
            return (code.into(), self.bits.into());
        };
        let is_literal = usize::from(code) < ROWS;
        let flags = u32::from(has_echo) + u32::from(has_literal);
        let value =
            u32::from(code) << flags | u32::from(has_literal & !is_literal) << u32::from(has_echo);
        let width = flags + select(has_literal & is_literal, u8::BITS, self.bits.into());
        select(has_echo & (code == self.before_last), (1, 1), (value, width))
    }

    /// The code that starts with these bits, and its width.
    #[inline(always)]
    pub fn read(&self, next: u64) -> (Code, u32) {
        let Some((has_echo, has_literal)) = self.flags() else {
            return (next as Code & escape(self.bits), self.bits.into());
        };
        let is_literal = has_literal & (next >> u32::from(has_echo) & 1 == 0);
        let flags = u32::from(has_echo) + u32::from(has_literal);
        let width = select(is_literal, u8::BITS, self.bits.into());
        let code = (next >> flags) as u32 & !(u32::MAX << width);
        let is_echo = has_echo & (next & 1 == 1);
        (select(is_echo, self.before_last, code as Code), select(is_echo, 1, flags + width))
    }

    #[inline(always)]
    pub fn count(&mut self, code: Code) {
        self.echo = ECHO.after(self.echo, code == self.before_last, self.bits);
        self.literal = LITERAL.after(self.literal, usize::from(code) < ROWS, self.bits);
        self.negative =
            self.negative << 2 | u32::from(self.literal < 0) << 1 | u32::from(self.echo < 0);
        (self.before_last, self.last) = (self.last, code);
    }
}
