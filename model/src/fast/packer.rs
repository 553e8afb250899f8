//! Codes to bytes.

use super::matcher::Miss;
use super::widths::Widths;
use crate::Code;
use crate::rules::Rules;

#[derive(Clone, Debug)]
pub struct Packer {
    rules: Rules,
    widths: Widths,
    /// The low `count` bits wait for their byte to fill.
    bits: u64,
    count: u32,
}

impl Packer {
    pub fn new(rules: Rules) -> Self {
        let mut packer = Self { rules, widths: Widths::new(rules), bits: 0, count: 0 };
        if rules.z_framing {
            rules.z_header().iter().for_each(|&byte| packer.append(byte.into(), u8::BITS));
        }
        if rules.has_eoi {
            packer.append(rules.literals(), packer.widths.width());
        }
        packer
    }

    pub fn pack(&mut self, misses: &[Miss], out: &mut Vec<u8>) {
        for miss in misses {
            self.data(miss.prefix, out);
            if miss.then_clear {
                self.clear(out);
            }
        }
    }

    #[inline]
    fn data(&mut self, code: Code, out: &mut Vec<u8>) {
        self.put(code, self.widths.width(), out);
        let padding = self.widths.after_data();
        debug_assert_eq!(padding, 0, "in block mode, each width holds whole groups");
    }

    #[cold]
    fn clear(&mut self, out: &mut Vec<u8>) {
        self.put(self.rules.literals(), self.widths.width(), out);
        for _ in 0..self.widths.after_clear() {
            self.put(0, 1, out);
        }
    }

    /// Writes every byte that is complete.
    pub fn drain(&mut self, out: &mut Vec<u8>) {
        while self.count >= u8::BITS {
            out.push(self.take(u8::BITS) as u8);
        }
    }

    /// Writes the last code, and CLEARs up to a byte boundary.
    pub fn end_segment(&mut self, last: Code, out: &mut Vec<u8>) {
        self.data(last, out);
        self.clear(out);
        while !self.count.is_multiple_of(u8::BITS) {
            self.clear(out);
        }
        self.drain(out);
    }

    /// Writes the last code and EOI, and fills the last byte with zeros.
    pub fn finish(&mut self, last: Option<Code>, out: &mut Vec<u8>) {
        if let Some(code) = last {
            self.data(code, out);
        }
        if let Some(eoi) = self.rules.eoi() {
            self.put(eoi, self.widths.width(), out);
        }
        self.append(0, self.count.next_multiple_of(u8::BITS) - self.count);
        self.drain(out);
    }

    #[inline]
    fn put(&mut self, code: Code, width: u32, out: &mut Vec<u8>) {
        self.append(code, width);
        if self.count >= u32::BITS {
            let word = self.take(u32::BITS) as u32;
            out.extend(if self.rules.msb_first { word.to_be_bytes() } else { word.to_le_bytes() });
        }
    }

    #[inline]
    fn append(&mut self, code: Code, width: u32) {
        if self.rules.msb_first {
            self.bits = self.bits << width | u64::from(code);
        } else {
            self.bits |= u64::from(code) << self.count;
        }
        self.count += width;
    }

    /// Removes the oldest `width` bits, and returns them at the bottom of a word.
    #[inline]
    fn take(&mut self, width: u32) -> u64 {
        self.count -= width;
        if self.rules.msb_first {
            return self.bits >> self.count;
        }
        let oldest = self.bits;
        self.bits >>= width;
        oldest
    }
}
