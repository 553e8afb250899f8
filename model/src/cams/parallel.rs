use super::dictionary::Dictionary;
use super::geometry::Geometry;
use crate::{Code, ENTRIES};

const LARGEST: Geometry = Geometry { bits: 12, banks: 0, row_bits: 0, latency: 1, insert_delay: 1 };

pub(super) const GEOMETRIES: [Geometry; 3] =
    [Geometry { bits: 10, ..LARGEST }, Geometry { bits: 11, ..LARGEST }, LARGEST];

const KEYS: usize = ENTRIES << u8::BITS;

/// The classic CAM, which never drops a string. In software, a table with a cell for every key.
#[derive(Clone, Debug)]
pub struct ParallelCam {
    /// 0, a literal's code, stands for no string.
    codes: Box<[Code; KEYS]>,
    /// The cells in use, since they are too few to be worth wiping the table.
    used: Vec<u32>,
}

impl Default for ParallelCam {
    fn default() -> Self {
        let codes = vec![0; KEYS].try_into().expect("the length is KEYS");
        Self { codes, used: Vec::with_capacity(ENTRIES) }
    }
}

/// Byte first: common bytes then keep to a few pages, and the prefix, which arrives last, needs
/// no shift.
#[inline(always)]
fn key(prefix: Code, byte: u8) -> usize {
    usize::from(byte) * ENTRIES + usize::from(prefix) % ENTRIES
}

impl Dictionary for ParallelCam {
    #[inline(always)]
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        Some(self.codes[key(prefix, byte)]).filter(|&code| code != 0)
    }

    #[inline]
    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        self.codes[key(prefix, byte)] = code;
        self.used.push(key(prefix, byte) as u32);
        true
    }

    fn clear(&mut self) {
        self.used.drain(..).for_each(|key| self.codes[key as usize] = 0);
    }
}
