//! The encoder's loop: the quickest way to match each stretch of input, and between them the policy.

use super::inner_loop::{InnerLoop, Miss, Progress};
use super::interleaved::{Interleaved, SPAN};
use super::placement::Placement;
use super::table::Table;
use crate::standard::policy::{CLEAR_DELAY, Policy, WINDOW_CODES};
use crate::{Code, Config, WhenFull};

/// From this mean length on, most branches are predicted, and the guesses of interleaved matching are slow to come right.
const LONG_STRING: usize = 16;

#[derive(Clone, Debug)]
pub struct Matcher {
    first_free: u64,
    /// The first next_code whose string is not learned. `reset` clears there.
    unlearned: u64,
    policy: Policy,
    /// The code of the string so far; `None` before the first byte.
    pub prefix: Option<Code>,
    /// The code for the next string. On a full dictionary it counts on, for the policy.
    pub next_code: u64,
    /// That of the last byte.
    offset: u64,
    /// Whether the latest strings were short.
    is_choppy: bool,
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
            next_code: first_free,
            offset: 0,
            is_choppy: true,
            dropped: 0,
        }
    }

    /// Matches `batch`, and appends its misses.
    pub fn walk<R: Placement>(
        &mut self,
        table: &mut Table,
        placement: &mut R,
        mut batch: &[u8],
        misses: &mut Vec<Miss>,
    ) {
        if self.prefix.is_none() {
            self.prefix = batch.split_off_first().map(|&first| first.into());
        }
        while let Some(prefix) = self.prefix.filter(|_| !batch.is_empty()) {
            let is_settled = self.next_code >= self.unlearned + R::SETTLING;
            let (done, clears) = match batch.first_chunk().filter(|_| is_settled && self.is_choppy)
            {
                Some(span) => self.interleave(table, prefix, span, misses),
                None => self.step_by_step(table, placement, prefix, batch, misses),
            };
            batch = &batch[done.used..];
            self.prefix = Some(done.prefix);
            self.offset += done.used as u64;
            self.next_code += done.count as u64;
            self.dropped += done.dropped;
            self.is_choppy = done.used < done.count * LONG_STRING;
            if let Some(last) = misses.last_mut().filter(|_| clears) {
                last.then_clear = true;
                table.clear();
                placement.clear();
                self.next_code = self.first_free;
            }
        }
    }

    /// Matches up to the policy's next decision, and says whether a CLEAR follows.
    fn step_by_step<R: Placement>(
        &mut self,
        table: &mut Table,
        placement: &mut R,
        prefix: Code,
        input: &[u8],
        misses: &mut Vec<Miss>,
    ) -> (Progress, bool) {
        let (start, last) = (misses.len(), self.next_decision(self.next_code));
        let due = (last - self.next_code) as usize + 1;
        misses.resize(start + due.min(input.len()), Miss::default());
        // On a full dictionary it only tells which codes are young.
        let first_code = self.next_code.min(self.unlearned + u64::from(R::YOUNG)) as Code;
        let inner = InnerLoop {
            table,
            placement,
            input,
            misses: &mut misses[start..],
            first_code,
            offset: self.offset,
        };
        let done = inner.run(prefix, self.next_code < self.unlearned);
        misses.truncate(start + done.count);
        (done, done.count == due && self.policy.clears(last, self.offset + done.used as u64))
    }

    /// Matches `span` against a full dictionary, up to a CLEAR, and says whether there is one.
    fn interleave(
        &mut self,
        table: &Table,
        prefix: Code,
        span: &[u8; SPAN],
        misses: &mut Vec<Miss>,
    ) -> (Progress, bool) {
        let matched = Interleaved::new(table, prefix, span);
        let (mut ends, mut used, mut clears) = (matched.ends(), SPAN, false);
        let mut at = (self.next_decision(self.next_code) - self.next_code) as usize;
        while let Some(&end) = ends.get(at) {
            let next_code = self.next_code + at as u64;
            if self.policy.clears(next_code, self.offset + u64::from(end) + 1) {
                (ends, used, clears) = (&ends[..=at], usize::from(end) + 1, true);
                break;
            }
            at = (self.next_decision(next_code + 1) - self.next_code) as usize;
        }
        misses.extend(ends.iter().map(|&end| {
            let end = usize::from(end) % SPAN;
            Miss { prefix: matched.prefixes[end], byte: span[end], then_clear: false }
        }));
        (Progress { prefix: matched.prefixes[used], used, count: ends.len(), dropped: 0 }, clears)
    }

    /// The first next_code from this one on at which the policy may have something to say, or learning ends.
    fn next_decision(&self, next_code: u64) -> u64 {
        let (window, delay) = (WINDOW_CODES as u64, CLEAR_DELAY as u64);
        let start = next_code / window * window;
        let places = [start + delay - 1, start + window - 1, self.unlearned - 1, self.unlearned];
        places.into_iter().filter(|&place| place >= next_code).min().unwrap_or(next_code)
    }
}
