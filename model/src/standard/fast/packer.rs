//! Codes to bytes.

use super::inner_loop::Miss;
use super::widths::Widths;
use crate::Code;
use crate::rules::Rules;

/// So many codes fit a word, after the bits of a byte that is not complete.
const GROUP: usize = 4;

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
        self.drain(out);
        let (groups, rest) = misses.as_chunks::<GROUP>();
        for group in groups {
            let clears = group.iter().fold(false, |any, miss| any | miss.then_clear);
            if clears || self.widths.steady() < GROUP as u64 {
                self.one_by_one(group, out);
                continue;
            }
            self.widths.skip(GROUP as u64);
            let width = self.widths.width();
            group.iter().for_each(|miss| self.append(miss.prefix, width));
            self.drain(out);
        }
        self.one_by_one(rest, out);
    }

    fn one_by_one(&mut self, misses: &[Miss], out: &mut Vec<u8>) {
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
    #[inline(always)]
    pub fn drain(&mut self, out: &mut Vec<u8>) {
        let (whole, length) = (self.count / u8::BITS * u8::BITS, out.len());
        if self.rules.msb_first {
            out.extend(self.bits.rotate_right(self.count).to_be_bytes());
        } else {
            out.extend(self.bits.to_le_bytes());
            self.bits >>= whole;
        }
        out.truncate(length + (whole / u8::BITS) as usize);
        self.count -= whole;
    }

    /// Writes the last code, and CLEARs up to a byte boundary.
    pub fn end_segment(&mut self, last: Code, out: &mut Vec<u8>) {
        self.data(last, out);
        self.clear(out);
        while !self.count.is_multiple_of(u8::BITS) {
            self.clear(out);
        }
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
        self.drain(out);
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
}
