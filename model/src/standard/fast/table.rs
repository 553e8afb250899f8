//! The strings, by prefix and byte.

use super::placement::{Entry, Placement};
use crate::{CODE_BITS, Code, ENTRIES};
use std::hint::select_unpredictable as select;

/// Sixteen for each string, so that a search seldom needs a second look.
const CELLS: usize = 16 * ENTRIES;
/// Every look for one string is at the same place in a group of so many cells.
const GROUP: usize = CELLS / ENTRIES;
const EMPTY: i32 = -1;
/// A cell that searches pass over.
const LOST: i32 = i32::MAX;

/// A hash table that stays in a processor's nearer caches.
///
/// A cell is a key, and below it a code. So XORed with a string's key it gives the code, or more if
/// it is another string's, or less than 0 if it is empty.
#[derive(Clone, Debug)]
pub struct Table([i32; CELLS]);

/// Where to look for a string. The key has what the place does not tell.
pub struct Look {
    at: usize,
    key: i32,
}

#[inline(always)]
fn scatter(value: u32) -> usize {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    (value.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - CELLS.ilog2())) as usize
}

impl Look {
    /// Each search waits for the one before, so the prefix gets no more than an XOR.
    #[inline(always)]
    fn first(prefix: u32, byte: u8) -> Self {
        Self {
            at: (scatter(byte.into()) ^ prefix as usize) % CELLS,
            key: i32::from(byte) << CODE_BITS,
        }
    }

    fn next(self, prefix: Code, byte: u8) -> Self {
        let key = (1 + i32::from(prefix) / GROUP as i32) << u8::BITS | i32::from(byte);
        Self { at: (self.at + (scatter(key as u32) | 1) * GROUP) % CELLS, key: key << CODE_BITS }
    }
}

impl Table {
    pub fn new() -> Box<Self> {
        Box::new(Self([EMPTY; CELLS]))
    }

    /// The string's code, if it is there, and its cell, or the one where it would go.
    #[inline(always)]
    fn probe(&self, prefix: Code, byte: u8) -> (Option<Code>, Look) {
        let mut look = Look::first(prefix.into(), byte);
        loop {
            let code = self.0[look.at] ^ look.key;
            if code < ENTRIES as i32 {
                return (Code::try_from(code).ok(), look);
            }
            look = look.next(prefix, byte);
        }
    }

    #[inline(always)]
    pub fn search(&self, prefix: Code, byte: u8) -> Result<Code, Look> {
        let (found, cell) = self.probe(prefix, byte);
        found.ok_or(cell)
    }

    /// The string so far, one byte on: the longer one, or else the byte. It has no branch on which.
    /// Codes are `u32` here, since widening each would lengthen the wait for the next search.
    #[inline(always)]
    pub fn advance(&self, prefix: u32, byte: u8) -> u32 {
        let Look { at, key } = Look::first(prefix, byte);
        let cell = self.0[at];
        if cell ^ key >= ENTRIES as i32 {
            return self.advance_past_another(prefix as Code, byte).into();
        }
        select(cell < 0, byte.into(), (cell ^ key) as u32)
    }

    #[cold]
    fn advance_past_another(&self, prefix: Code, byte: u8) -> Code {
        self.search(prefix, byte).unwrap_or(byte.into())
    }

    /// As `advance`, and whether it is a miss, whose string gets `code`. It returns `None`, and does
    /// nothing, unless the first look finds an empty cell or a code under `certain`.
    #[inline(always)]
    pub fn advance_and_learn(
        &mut self,
        prefix: u32,
        byte: u8,
        code: Code,
        certain: Code,
    ) -> Option<(u32, bool)> {
        let Look { at, key } = Look::first(prefix, byte);
        let cell = self.0[at];
        if cell ^ key >= i32::from(certain) {
            return None;
        }
        self.0[at] = select(cell < 0, key | i32::from(code), cell);
        Some((select(cell < 0, byte.into(), (cell ^ key) as u32), cell < 0))
    }

    /// Takes back what [`advance_and_learn`](Self::advance_and_learn) has learned, before any search has passed over it.
    pub fn unlearn(&mut self, entry: Entry) {
        self.0[Look::first(entry.prefix.into(), entry.byte).at] = EMPTY;
    }

    /// As `search`, while strings are being learned, and `next` is the code for the next.
    #[inline(always)]
    pub fn search_in<R: Placement>(
        &self,
        placement: &R,
        prefix: Code,
        byte: u8,
        next: Code,
        now: u64,
    ) -> Result<Code, Look> {
        let (found, cell) = self.probe(prefix, byte);
        found
            .filter(|&code| R::YOUNG == 0 || code + R::YOUNG <= next || placement.shows(code, now))
            .ok_or(cell)
    }

    #[cold]
    pub fn remove(&mut self, entry: Entry) {
        let (found, cell) = self.probe(entry.prefix, entry.byte);
        if found == Some(entry.code) {
            self.0[cell.at] = LOST;
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, vacancy: Look, code: Code) {
        self.0[vacancy.at % CELLS] = vacancy.key | i32::from(code);
    }

    pub fn clear(&mut self) {
        self.0.fill(EMPTY);
    }
}
