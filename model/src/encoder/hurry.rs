//! The encoder's loop again, tuned for long inputs. It writes the same bytes.
//!
//! Finding each string a slot in the banks costs half as much as matching does, and all but never
//! changes the outcome. So this thread matches as if no string were dropped, and another follows it,
//! packing the codes and filling the banks. If that one meets a drop, the work is thrown away.

use super::Encoder;
use crate::cam::{Dictionary, Letter, Occupancy, Table};
use crate::packer::Packer;
use crate::policy::Policy;
use crate::rules::Rules;
use crate::{Code, ENTRIES, Observer};
use std::sync::mpsc;
use std::thread;

/// Less input than this is not worth a thread.
const SHORTEST: usize = 1 << 16;
/// The most that one drop wastes.
pub(super) const LONGEST: usize = 1 << 21;
/// The bytes whose misses are handed over at once.
const BATCH: usize = 1 << 15;
/// The batches that may wait for the follower, which bounds memory.
const BACKLOG: usize = 16;

#[derive(Clone, Copy, Default)]
struct Miss {
    prefix: Code,
    byte: u8,
    then_clear: bool,
}

struct Front {
    table: Box<Table>,
    policy: Policy,
    prefix: Code,
    next_free: Code,
}

/// Matches until `input` is used up or `misses` is full, and returns how much of each it used.
/// All that follows a miss delays the next search, so the policy is kept out of here.
#[inline(never)]
fn sprint<const LEARNS: bool>(
    front: &mut Front,
    input: &[u8],
    misses: &mut [Miss],
) -> (usize, usize) {
    let (mut prefix, mut count, mut used) = (front.prefix, 0, 0);
    let (table, first_code) = (&mut *front.table, front.next_free);
    // A byte is hashed one turn early, so that it is ready when a mispredicted branch is undone.
    let mut ahead = Letter::from(input[0]);
    while used < input.len() {
        used += 1;
        let letter = std::mem::replace(&mut ahead, input[used.min(input.len() - 1)].into());
        match table.search(prefix, letter) {
            Ok(longer) => prefix = longer,
            Err(vacancy) => {
                if LEARNS {
                    table.fill(vacancy, first_code + count as Code);
                }
                misses[count] = Miss { prefix, byte: letter.byte, then_clear: false };
                (prefix, count) = (letter.byte.into(), count + 1);
                if count == misses.len() {
                    break;
                }
            }
        }
    }
    front.prefix = prefix;
    (used, count)
}

impl Front {
    fn walk(&mut self, batch: &[u8], offset: u64, first_free: Code) -> Vec<Miss> {
        let (mut misses, mut at) = (Vec::with_capacity(batch.len()), 0);
        while at < batch.len() {
            // The policy needs to hear of the last of these misses alone.
            let (start, quiet) = (misses.len(), self.policy.quiet_codes(self.next_free));
            misses.resize(start + quiet + 1, Miss::default());
            let learns = usize::from(self.next_free) < ENTRIES;
            let sprint = if learns { sprint::<true> } else { sprint::<false> };
            let (used, count) = sprint(self, &batch[at..], &mut misses[start..]);
            at += used;
            misses.truncate(start + count);
            self.policy.skip(self.next_free, count.min(quiet));
            let code = self.next_free + if learns { quiet as Code } else { 0 };
            self.next_free += if learns { count as Code } else { 0 };
            if count > quiet && self.policy.clears(code, offset + at as u64 - 1) {
                misses[start + quiet].then_clear = true;
                self.table.clear();
                self.next_free = first_free;
            }
        }
        misses
    }
}

struct Back {
    occupancy: Occupancy,
    packer: Packer,
    next_free: Code,
    bytes: Vec<u8>,
}

impl Back {
    /// `None` if a string is dropped.
    fn follow(mut self, rules: Rules, batches: mpsc::Receiver<Vec<Miss>>) -> Option<Self> {
        for batch in batches {
            for Miss { prefix, byte, then_clear } in batch {
                self.packer.data(prefix, &mut self.bytes);
                if then_clear {
                    self.packer.clear(rules.literals(), &mut self.bytes);
                    self.occupancy.clear();
                    self.next_free = rules.first_free();
                } else if usize::from(self.next_free) < ENTRIES {
                    self.occupancy.find_room(prefix, byte, self.next_free).then_some(())?;
                    self.next_free += 1;
                }
            }
        }
        Some(self)
    }
}

impl<D: Dictionary, O: Observer> Encoder<D, O> {
    /// Matches `input`. Returns `None`, with nothing changed, if the plain loop must do it.
    pub(super) fn hurry(&mut self, input: &[u8], out: &mut Vec<u8>) -> Option<()> {
        let cam = self
            .dictionary
            .as_fast()
            .filter(|_| input.len() >= SHORTEST && !self.observer.is_watching())?;
        let (rules, next_free, start) = (self.rules, self.next_free, self.offset);
        let (prefix, skipped) = self.prefix.map_or((input[0].into(), 1), |prefix| (prefix, 0));
        let mut front =
            Front { table: cam.table.clone(), policy: self.policy.clone(), prefix, next_free };
        let back = Back {
            occupancy: cam.occupancy.clone(),
            packer: self.packer.clone(),
            next_free,
            bytes: Vec::new(),
        };
        let back = thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel(BACKLOG);
            let follower = thread::Builder::new()
                .spawn_scoped(scope, move || back.follow(rules, batches))
                .ok()?;
            let mut batches =
                input[skipped..].chunks(BATCH).zip((start + skipped as u64..).step_by(BATCH));
            // A follower that has met a drop takes no more.
            batches
                .try_for_each(|(batch, offset)| {
                    sender.send(front.walk(batch, offset, rules.first_free()))
                })
                .ok();
            drop(sender);
            follower.join().ok()?
        })?;
        (cam.table, cam.occupancy) = (front.table, back.occupancy);
        (self.policy, self.packer) = (front.policy, back.packer);
        (self.prefix, self.next_free) = (Some(front.prefix), front.next_free);
        self.offset += input.len() as u64;
        out.extend(back.bytes);
        Some(())
    }
}
