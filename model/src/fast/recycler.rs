//! The table of the `recycle` format, with an index of every string and a row's counts in two words.

use crate::recycle::{AGEING_PERIOD, DELAY, Entry, ROWS, Table, escape};
use crate::{Code, ENTRIES};
use std::hint::select_unpredictable as select;

/// No prefix has this value.
const INVALID: u16 = u16::MAX;
const NOTHING: Entry = Entry { prefix: INVALID, byte: 0 };

/// A bit for each way.
#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    low: u16,
    high: u16,
}

/// The size of an encoder's index.
pub(crate) const INDEX: usize = 256 * ENTRIES;

/// A decoder finds no strings, so its index has a `SIZE` of 0.
#[derive(Clone, Debug)]
pub(crate) struct Recycler<const SIZE: usize> {
    /// By last byte and prefix: the string's way, or 0. Most of it is never touched.
    index: Box<[u8; SIZE]>,
    /// By code.
    entries: [Entry; ENTRIES],
    counts: [Counts; ROWS],
    /// The ways that each row has.
    ways: [u16; ROWS],
    /// The first step at which each row has rested.
    rested: [u64; ROWS],
    /// What each of the last few steps will store. A code under `ROWS` is nothing.
    due: [(Code, Entry); DELAY],
    number: u64,
}

/// An invalid entry's place is that of ESC, which is no prefix.
fn place(entry: Entry) -> usize {
    usize::from(entry.byte) * ENTRIES + usize::from(entry.prefix) % ENTRIES
}

impl<const SIZE: usize> Recycler<SIZE> {
    /// The victim's way, or 0. No branch here could be predicted, so there is none.
    #[inline]
    fn victim(&mut self, row: usize, is_taken: bool) -> Code {
        let (Counts { low, high }, ways) = (self.counts[row], select(is_taken, self.ways[row], 0));
        let (unused, weak) = (!high & !low & ways, !high & low & ways);
        let first_unused = unused & unused.wrapping_neg();
        let is_due = self.number.is_multiple_of(AGEING_PERIOD as u64);
        let ages = is_taken & (unused | weak & weak.wrapping_sub(is_due.into()) == 0);
        // In a row that ages, the one weak entry, if there is one, is the victim and stays at 1.
        self.counts[row] = Counts {
            low: select(ages, !(high & low), low | first_unused),
            high: select(ages, high & low, high),
        };
        let by_turns = select(self.number.is_multiple_of(2), weak & weak.wrapping_neg(), weak);
        (select(unused == 0, by_turns, first_unused) | 1).ilog2() as Code
    }
}

impl<const SIZE: usize> Table for Recycler<SIZE> {
    fn new(bits: u8) -> Self {
        let last_way = 1 << (escape(bits) >> 8);
        let mut ways = [(last_way - 2) | last_way; ROWS];
        ways[ROWS - 1] ^= last_way;
        Self {
            index: vec![0; SIZE].try_into().expect("it has that length"),
            entries: [NOTHING; ENTRIES],
            counts: [Counts::default(); ROWS],
            ways,
            rested: [0; ROWS],
            due: Default::default(),
            number: 0,
        }
    }

    #[inline]
    fn find(&self, entry: Entry) -> Option<Code> {
        let way = u16::from(self.index[place(entry)]);
        (way > 0).then_some(way << 8 | u16::from(entry.row()))
    }

    #[inline]
    fn entry(&self, code: Code) -> Option<Entry> {
        Some(self.entries[usize::from(code) % ENTRIES]).filter(|entry| entry.prefix != INVALID)
    }

    #[inline]
    fn count(&mut self, code: Code) {
        let (counts, way) = (&mut self.counts[usize::from(code) % ROWS], 1 << (code >> 8 & 15));
        let Counts { low, high } = *counts;
        *counts = Counts { low: low ^ (way & !(low & high)), high: high | (way & low) };
    }

    #[inline(always)]
    fn step(&mut self, entry: Option<Entry>) -> Option<(Code, Entry)> {
        let new = entry.unwrap_or_default();
        let row = usize::from(new.row());
        let is_taken = entry.is_some() & (self.rested[row] <= self.number);
        self.rested[row] = select(is_taken, self.number + DELAY as u64 + 1, self.rested[row]);
        self.due[self.number as usize % DELAY] =
            (self.victim(row, is_taken) << 8 | row as Code, new);
        self.number += 1;

        let (code, entry) = self.due[self.number as usize % DELAY];
        let at = usize::from(code) % ENTRIES;
        // With no victim, nothing lands in a literal's place, which is never read.
        let entry = select(at >= ROWS, entry, NOTHING);
        if SIZE > 0 {
            self.index[place(self.entries[at])] = 0;
            self.index[place(entry)] = (at / ROWS) as u8;
        }
        self.entries[at] = entry;
        (at >= ROWS).then_some((code, entry))
    }
}
