//! The strings, by prefix and byte.

use super::room::{Entry, Room};
use crate::{CODE_BITS, Code, ENTRIES};

/// Sixteen for each string, so that a search seldom needs a second look.
const CELLS: usize = 16 * ENTRIES;

/// A hash table that stays in a processor's nearer caches. A cell is a byte, a prefix and a code,
/// from the top down, or 0.
#[derive(Clone, Debug)]
pub struct Table([u32; CELLS]);

/// Where a string that was missed would go.
pub struct Vacancy {
    at: usize,
    key: u32,
}

#[inline(always)]
fn scatter(value: u32) -> usize {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    (value.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - CELLS.ilog2())) as usize
}

/// A byte with its hash, which can be worked out before its search.
#[derive(Clone, Copy)]
pub struct Letter {
    pub byte: u8,
    scattered: usize,
}

impl From<u8> for Letter {
    #[inline(always)]
    fn from(byte: u8) -> Self {
        Self { byte, scattered: scatter(byte.into()) }
    }
}

impl Table {
    pub fn new() -> Box<Self> {
        Box::new(Self([0; CELLS]))
    }

    /// The string's code, if it is there, and its cell, or the one where it would go.
    #[inline(always)]
    fn probe(&self, prefix: Code, letter: Letter) -> (Option<Code>, Vacancy) {
        let key = (u32::from(letter.byte) << CODE_BITS | u32::from(prefix)) << CODE_BITS;
        // Each search waits for the one before, so the prefix gets no more than an XOR.
        let mut at = letter.scattered ^ usize::from(prefix);
        loop {
            let cell = self.0[at % CELLS];
            if cell ^ key < ENTRIES as u32 && cell != 0 {
                return (Some((cell ^ key) as Code), Vacancy { at, key });
            }
            if cell == 0 {
                return (None, Vacancy { at, key });
            }
            at += scatter(key) | 1;
        }
    }

    #[inline(always)]
    pub fn search(&self, prefix: Code, letter: Letter) -> Result<Code, Vacancy> {
        let (found, cell) = self.probe(prefix, letter);
        found.ok_or(cell)
    }

    /// The same, while strings are being learned, and `next` is the code for the next.
    #[inline(always)]
    pub fn search_in<R: Room>(
        &self,
        room: &R,
        prefix: Code,
        letter: Letter,
        next: Code,
        now: u64,
    ) -> Result<Code, Vacancy> {
        let (found, cell) = self.probe(prefix, letter);
        found
            .filter(|&code| R::YOUNG == 0 || code + R::YOUNG <= next || room.shows(code, now))
            .ok_or(cell)
    }

    /// Leaves a cell that searches pass over. No CAM that loses strings has a prefix of all ones.
    #[cold]
    pub fn remove(&mut self, entry: Entry) {
        let (found, cell) = self.probe(entry.prefix, entry.byte.into());
        if found == Some(entry.code) {
            self.0[cell.at % CELLS] = u32::MAX;
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, vacancy: Vacancy, code: Code) {
        self.0[vacancy.at % CELLS] = vacancy.key | u32::from(code);
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }
}
