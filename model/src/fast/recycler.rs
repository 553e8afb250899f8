//! The table of the `recycle` format, with a row's tags side by side and its counts in two words.

use crate::recycle::{AGEING_PERIOD, DELAY, Entry, MOST_WAYS, ROWS, Table, escape};
use crate::{Code, ENTRIES};

/// No tag and no prefix has this value.
const INVALID: u16 = u16::MAX;

/// A bit for each way.
#[derive(Clone, Copy, Debug, Default)]
struct Counts {
    low: u16,
    high: u16,
}

#[derive(Clone, Debug)]
pub(crate) struct Recycler {
    /// By row and way: the prefix's way, and the last byte.
    tags: [[u16; MOST_WAYS]; ROWS],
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

fn tag(entry: Entry) -> u16 {
    entry.prefix & 0xff00 | u16::from(entry.byte)
}

impl Recycler {
    /// The victim's way, or 0.
    #[inline]
    fn victim(&mut self, row: usize) -> Code {
        let (Counts { low, high }, ways) = (self.counts[row], self.ways[row]);
        let (unused, weak) = (!high & !low & ways, !high & low & ways);
        if unused != 0 {
            self.counts[row].low |= unused & unused.wrapping_neg();
            return unused.trailing_zeros() as Code;
        }
        let is_due = self.number.is_multiple_of(AGEING_PERIOD as u64);
        if weak & weak.wrapping_sub(is_due.into()) == 0 {
            // The one weak entry, if there is one, is the victim and stays at 1.
            self.counts[row] = Counts { low: !(high & low), high: high & low };
        }
        let (lowest, highest) = (weak.trailing_zeros() % u16::BITS, (weak | 1).ilog2());
        (if self.number.is_multiple_of(2) { lowest } else { highest }) as Code
    }
}

impl Table for Recycler {
    fn new(bits: u8) -> Self {
        let last_way = 1 << (escape(bits) >> 8);
        let mut ways = [(last_way - 2) | last_way; ROWS];
        ways[ROWS - 1] ^= last_way;
        Self {
            tags: [[INVALID; MOST_WAYS]; ROWS],
            entries: [Entry { prefix: INVALID, byte: 0 }; ENTRIES],
            counts: [Counts::default(); ROWS],
            ways,
            rested: [0; ROWS],
            due: Default::default(),
            number: 0,
        }
    }

    #[inline]
    fn find(&self, entry: Entry) -> Option<Code> {
        const WAYS: [u16; MOST_WAYS] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
        let (row, wanted) = (entry.row(), tag(entry));
        // Without a branch, so that it compiles to a few vector instructions.
        let tags = self.tags[usize::from(row)].iter().zip(WAYS);
        let way = tags.fold(0, |found, (&tag, way)| found | (way * u16::from(tag == wanted)));
        (way > 0).then_some(way << 8 | u16::from(row))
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
        let mut due = Default::default();
        if let Some(entry) = entry
            && let row = usize::from(entry.row())
            && self.rested[row] <= self.number
        {
            self.rested[row] = self.number + DELAY as u64 + 1;
            due = (self.victim(row) << 8 | row as Code, entry);
        }
        self.due[self.number as usize % DELAY] = due;
        self.number += 1;

        let (code, entry) = self.due[self.number as usize % DELAY];
        let at = Some(usize::from(code) % ENTRIES).filter(|&at| at >= ROWS)?;
        (self.tags[at % ROWS][at / ROWS], self.entries[at]) = (tag(entry), entry);
        Some((code, entry))
    }
}
