//! The matcher's inner loop, which goes byte by byte up to the policy's next decision.

use super::placement::{Entry, Placement};
use super::table::Table;
use crate::standard::policy::WINDOW_CODES;
use crate::{Code, ENTRIES};
use std::ops::Range;

/// New strings are placed in the CAM after every so many bytes, while those bytes' searches wait for memory.
const GROUP: usize = 4;

/// For each miss whose string is learned but not placed yet: its prefix, and the input used up to it.
type Unplaced = [(u32, u32); WINDOW_CODES];

/// The end of a string.
#[derive(Clone, Copy, Default)]
pub struct Miss {
    pub prefix: Code,
    pub byte: u8,
    pub then_clear: bool,
}

/// Goes on until `input` is used up or `misses`, which is at most a window long, is full.
pub struct InnerLoop<'a, R> {
    pub table: &'a mut Table,
    pub placement: &'a mut R,
    pub input: &'a [u8],
    pub misses: &'a mut [Miss],
    /// The code for the first new string.
    pub first_code: Code,
    /// The searches before this run.
    pub offset: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Progress {
    /// The code of the string so far.
    pub prefix: Code,
    /// How much of `input`, and of `misses`.
    pub used: usize,
    pub count: usize,
    pub dropped: u64,
}

impl<R: Placement> InnerLoop<'_, R> {
    #[inline(never)]
    pub fn run(mut self, prefix: Code, learns: bool) -> Progress {
        let mut done = Progress { prefix, ..Progress::default() };
        let mut unplaced = [(0, 0); WINDOW_CODES];
        loop {
            if learns {
                self.speculate(&mut done, &mut unplaced);
            }
            if done.used == self.input.len() || done.count == self.misses.len() {
                return done;
            }
            self.step(&mut done, learns);
        }
    }

    /// Matches and learns as if no string were dropped, with no branch on a hit. It stops before any
    /// search to which that could make a difference.
    #[inline(always)]
    fn speculate(&mut self, done: &mut Progress, unplaced: &mut Unplaced) {
        let (mut admitted, mut prefix) = (done.count, u32::from(done.prefix));
        'groups: while let Some(group) = self.input[done.used..].first_chunk::<GROUP>()
            && done.count + GROUP <= self.misses.len()
        {
            let before = done.count;
            let certain = match R::DROPS {
                true => self.code(admitted).saturating_sub(R::YOUNG),
                false => ENTRIES as Code,
            };
            for &byte in group {
                let code = self.code(done.count);
                let outcome = self.table.advance_and_learn(prefix, byte, code, certain);
                let Some((next, is_miss)) = outcome else { break 'groups };
                done.used += 1;
                // After a hit, this is written over.
                unplaced[done.count % WINDOW_CODES] = (prefix, done.used as u32);
                (prefix, done.count) = (next, done.count + usize::from(is_miss));
            }
            self.admit(admitted..before, done, unplaced);
            admitted = before;
        }
        done.prefix = prefix as Code;
        self.admit(admitted..done.count, done, unplaced);
    }

    /// Places the strings that these misses have learned, and takes back those that the CAM drops.
    #[inline(always)]
    fn admit(&mut self, misses: Range<usize>, done: &mut Progress, unplaced: &Unplaced) {
        for at in misses {
            let (prefix, used) = unplaced[at % WINDOW_CODES];
            let (prefix, byte) = (prefix as Code, self.input[used as usize - 1]);
            let (entry, now) =
                (Entry { prefix, byte, code: self.code(at) }, self.offset + u64::from(used));
            if !self.placement.admit(entry, now) {
                self.table.unlearn(entry);
                done.dropped += 1;
            }
            self.placement.evict(now, |lost| self.table.remove(lost));
            self.misses[at] = Miss { prefix, byte, then_clear: false };
        }
    }

    /// Any one byte.
    #[inline(always)]
    fn step(&mut self, done: &mut Progress, learns: bool) {
        let (prefix, byte, code) = (done.prefix, self.input[done.used], self.code(done.count));
        done.used += 1;
        let now = self.offset + done.used as u64;
        match self.table.search_in(self.placement, prefix, byte, code, now) {
            Ok(longer) => done.prefix = longer,
            Err(vacancy) => {
                if learns && self.placement.admit(Entry { prefix, byte, code }, now) {
                    self.table.fill(vacancy, code);
                } else {
                    done.dropped += u64::from(learns);
                }
                self.placement.evict(now, |lost| self.table.remove(lost));
                self.misses[done.count] = Miss { prefix, byte, then_clear: false };
                (done.prefix, done.count) = (byte.into(), done.count + 1);
            }
        }
    }

    #[inline(always)]
    fn code(&self, count: usize) -> Code {
        self.first_code + count as Code
    }
}
