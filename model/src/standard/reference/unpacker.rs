//! Bytes to codes, a bit at a time.

use super::widths::Widths;
use crate::Code;
use crate::rules::Rules;
use std::collections::VecDeque;

#[derive(Clone, Debug)]
pub struct Unpacker {
    widths: Widths,
    msb_first: bool,
    bits: VecDeque<u8>,
    padding: u32,
}

impl Unpacker {
    pub fn new(rules: Rules) -> Self {
        Self {
            widths: Widths::new(rules),
            msb_first: rules.msb_first,
            bits: VecDeque::new(),
            padding: 0,
        }
    }

    pub fn push(&mut self, byte: u8) {
        let byte = if self.msb_first { byte.reverse_bits() } else { byte };
        self.bits.extend((0..u8::BITS).map(|bit| byte >> bit & 1));
    }

    /// The next code, if all of it is here. The caller then says what kind it was.
    pub fn next(&mut self) -> Option<Code> {
        while self.padding > 0 {
            self.bits.pop_front()?;
            self.padding -= 1;
        }
        let width = self.width() as usize;
        if self.bits.len() < width {
            return None;
        }
        let (bits, append) =
            (self.bits.drain(..width), |code: Code, bit| code << 1 | Code::from(bit));
        Some(if self.msb_first { bits.fold(0, append) } else { bits.rev().fold(0, append) })
    }

    pub fn after_data(&mut self) {
        self.padding = self.widths.after_data();
    }

    pub fn after_clear(&mut self) {
        self.padding = self.widths.after_clear();
    }

    pub fn width(&self) -> u32 {
        self.widths.width()
    }

    /// The bits that came after the last code.
    pub fn unread(&self) -> u32 {
        self.bits.len() as u32
    }
}
