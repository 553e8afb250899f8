//! The encoder's loop.

use super::room::{Entry, Room};
use super::table::{Letter, Table};
use crate::reference::policy::{CLEAR_DELAY, Policy, WINDOW_CODES};
use crate::{Code, Config, WhenFull};

/// The end of a string.
#[derive(Clone, Copy, Default)]
pub struct Miss {
    pub prefix: Code,
    pub byte: u8,
    pub then_clear: bool,
}

#[derive(Clone, Debug)]
pub struct Matcher {
    first_free: u64,
    /// The first tally whose string is not learned. `reset` clears there.
    unlearned: u64,
    policy: Policy,
    /// The code of the string so far; `None` before the first byte.
    pub prefix: Option<Code>,
    /// The code for the next string. On a full dictionary it counts on, for the policy.
    pub tally: u64,
    /// That of the last byte.
    offset: u64,
    pub dropped: u64,
}

impl Matcher {
    pub fn new(config: Config) -> Self {
        let (rules, policy) = (config.rules(), Policy::new(config));
        let first_free = rules.first_free().into();
        let unlearned = if config.when_full() == WhenFull::Reset {
            rules.reset_at.into()
        } else {
            rules.entries.into()
        };
        Self {
            first_free,
            unlearned,
            policy,
            prefix: None,
            tally: first_free,
            offset: 0,
            dropped: 0,
        }
    }

    /// Matches `batch`, and appends its misses.
    pub fn walk<R: Room>(
        &mut self,
        table: &mut Table,
        room: &mut R,
        mut batch: &[u8],
        misses: &mut Vec<Miss>,
    ) {
        if self.prefix.is_none() {
            self.prefix = batch.split_off_first().map(|&first| first.into());
        }
        while !batch.is_empty() {
            let (start, last) = (misses.len(), self.next_decision(R::SETTLING));
            misses
                .resize(start + batch.len().min((last - self.tally) as usize + 1), Miss::default());
            let (used, count) = if self.tally < self.unlearned + R::SETTLING {
                self.sprint::<true, R>(table, room, batch, &mut misses[start..])
            } else {
                self.sprint::<false, R>(table, room, batch, &mut misses[start..])
            };
            misses.truncate(start + count);
            batch = &batch[used..];
            self.offset += used as u64;
            self.tally += count as u64;
            if self.tally > last && self.policy.clears(last, self.offset) {
                misses[start + count - 1].then_clear = true;
                table.clear();
                room.clear();
                self.tally = self.first_free;
            }
        }
    }

    /// The next tally at which the policy may have something to say, or learning ends.
    fn next_decision(&self, settling: u64) -> u64 {
        let (window, delay) = (WINDOW_CODES as u64, CLEAR_DELAY as u64);
        let start = self.tally / window * window;
        let end = self.unlearned;
        let places = [start + delay - 1, start + window - 1, end - 1, end, end + settling - 1];
        places.into_iter().filter(|&place| place >= self.tally).min().unwrap_or(self.tally)
    }

    /// Matches until `input` is used up or `misses` is full, and returns how much of each it used.
    /// All that follows a miss delays the next search, so the policy is kept out of here.
    #[inline(never)]
    fn sprint<const LEARNS: bool, R: Room>(
        &mut self,
        table: &mut Table,
        room: &mut R,
        input: &[u8],
        misses: &mut [Miss],
    ) -> (usize, usize) {
        let (mut prefix, mut count, mut used) = (self.prefix.unwrap_or_default(), 0, 0);
        let (first_code, learns) = (self.tally as Code, self.tally < self.unlearned);
        // A byte is hashed one turn early, so that it is ready when a mispredicted branch is undone.
        let mut ahead = Letter::from(input[0]);
        while used < input.len() {
            used += 1;
            let letter = std::mem::replace(&mut ahead, input[used.min(input.len() - 1)].into());
            let (code, now) = (first_code.wrapping_add(count as Code), self.offset + used as u64);
            let found = if LEARNS {
                table.search_in(room, prefix, letter, code, now)
            } else {
                table.search(prefix, letter)
            };
            match found {
                Ok(longer) => prefix = longer,
                Err(vacancy) => {
                    if LEARNS && learns {
                        if room.admit(Entry { prefix, byte: letter.byte, code }, now) {
                            table.fill(vacancy, code);
                        } else {
                            self.dropped += 1;
                        }
                    }
                    if LEARNS {
                        room.evict(now, |lost| table.remove(lost));
                    }
                    misses[count] = Miss { prefix, byte: letter.byte, then_clear: false };
                    (prefix, count) = (letter.byte.into(), count + 1);
                    if count == misses.len() {
                        break;
                    }
                }
            }
        }
        self.prefix = Some(prefix);
        (used, count)
    }
}
