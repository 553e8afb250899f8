//! Bytes to codes.

use super::widths::Widths;
use crate::Code;
use crate::rules::Rules;

/// The most bits that a refill leaves in the buffer, less a byte.
const TOP_UP: u32 = u64::BITS - u8::BITS;

#[derive(Clone, Debug)]
pub struct Unpacker {
    widths: Widths,
    msb_first: bool,
    /// `count` unread bits: at the top if MSB first, else at the bottom. The other bits are zero,
    /// or a copy of the input that comes next.
    bits: u64,
    count: u32,
    padding: u32,
}

impl Unpacker {
    pub fn new(rules: Rules) -> Self {
        Self {
            widths: Widths::new(rules),
            msb_first: rules.msb_first,
            bits: 0,
            count: 0,
            padding: 0,
        }
    }

    /// The width of the code that was read last, until it is counted.
    #[inline]
    pub fn width(&self) -> u32 {
        self.widths.width()
    }

    /// The bits that were taken from the input, but are not read yet.
    pub fn unread(&self) -> u32 {
        self.count
    }

    /// The next code, or `None` once `input` is used up.
    #[inline(always)]
    pub fn next(&mut self, input: &mut &[u8]) -> Option<Code> {
        self.refill(input);
        while self.padding > 0 && self.count > 0 {
            self.take(1);
            self.padding -= 1;
            self.refill(input);
        }
        let width = self.widths.width();
        (self.count >= width).then(|| self.take(width))
    }

    /// Offers up to `most` data codes of the present width, and stops before one that is refused.
    #[inline(always)]
    pub fn run(&mut self, input: &mut &[u8], most: usize, mut accept: impl FnMut(Code) -> bool) {
        let (mut cursor, mut rest, width) = (self.clone(), *input, self.widths.width());
        let most = if self.padding == 0 { self.widths.steady().min(most as u64) } else { 0 };
        let mut taken = 0;
        while taken < most && rest.len() >= size_of::<u64>() {
            if cursor.count < width {
                cursor.refill(&mut rest);
            }
            let (bits, count) = (cursor.bits, cursor.count);
            if !accept(cursor.take(width)) {
                (cursor.bits, cursor.count) = (bits, count);
                break;
            }
            taken += 1;
        }
        (self.bits, self.count, *input) = (cursor.bits, cursor.count, rest);
        self.widths.skip(taken);
    }

    #[inline]
    pub fn after_data(&mut self) {
        self.padding = self.widths.after_data();
    }

    pub fn after_clear(&mut self) {
        self.padding = self.widths.after_clear();
    }

    #[inline(always)]
    pub fn refill(&mut self, input: &mut &[u8]) {
        if let Some(&word) = input.first_chunk() {
            // Load eight bytes, and count the whole ones that fit: there is no branch to mispredict.
            self.load(word);
            *input = &input[((u64::BITS - 1 - self.count) / u8::BITS) as usize..];
            self.count |= TOP_UP;
            return;
        }
        while let (true, Some((&byte, rest))) = (self.count < TOP_UP, input.split_first()) {
            self.load(u64::from(byte).to_le_bytes());
            self.count += u8::BITS;
            *input = rest;
        }
    }

    #[inline(always)]
    fn load(&mut self, word: [u8; 8]) {
        self.bits |= if self.msb_first {
            u64::from_be_bytes(word) >> self.count
        } else {
            u64::from_le_bytes(word) << self.count
        };
    }

    #[inline(always)]
    fn take(&mut self, width: u32) -> Code {
        let bits = self.bits;
        self.count -= width;
        if self.msb_first {
            self.bits <<= width;
            (bits >> (u64::BITS - width)) as Code
        } else {
            self.bits >>= width;
            (bits & ((1 << width) - 1)) as Code
        }
    }
}
