//! Fields to bytes, a bit at a time.

use crate::Code;

#[derive(Clone, Debug)]
pub struct Packer {
    msb_first: bool,
    /// Complete, and not yet taken.
    pub bytes: Vec<u8>,
    byte: u8,
    filled: u32,
}

impl Packer {
    pub fn new(msb_first: bool) -> Self {
        Self { msb_first, bytes: Vec::new(), byte: 0, filled: 0 }
    }

    pub fn put(&mut self, value: Code, width: u32) {
        for bit in 0..width {
            let place = if self.msb_first { width - 1 - bit } else { bit };
            self.put_bit((value >> place) as u8 & 1);
        }
    }

    pub fn pad(&mut self, bits: u32) {
        (0..bits).for_each(|_| self.put_bit(0));
    }

    pub fn bits_to_boundary(&self) -> u32 {
        (u8::BITS - self.filled) % u8::BITS
    }

    fn put_bit(&mut self, bit: u8) {
        self.byte |= bit << if self.msb_first { u8::BITS - 1 - self.filled } else { self.filled };
        self.filled = (self.filled + 1) % u8::BITS;
        if self.filled == 0 {
            self.bytes.push(std::mem::take(&mut self.byte));
        }
    }
}
