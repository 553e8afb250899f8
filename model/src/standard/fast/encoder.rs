//! Runs the matcher and the packer, on two threads where that pays.
//!
//! Finding each string a slot in the banked CAM costs half as much as matching does, and all but never
//! changes the outcome. So on a long input one thread matches as if no string were dropped, and another
//! follows it, packing the codes and filling the banks. If that one meets a drop, the work is thrown away.

use super::banked::Occupancy;
use super::cam::{FastCam, Kind};
use super::inner_loop::Miss;
use super::matcher::Matcher;
use super::packer::Packer;
use super::placement::{Entry, Placement, Unlimited};
use crate::cams::Dictionary;
use crate::rules::Rules;
use crate::{Code, Config};
use std::sync::mpsc;
use std::thread;

/// Less input than this is not worth a thread.
const SHORTEST: usize = 1 << 16;
/// The input for one second thread, which is the most that one drop wastes.
pub const PIECE: usize = 1 << 21;
/// The bytes whose misses are handed over at once.
const BATCH: usize = 1 << 15;
/// The batches that may wait for the follower, which bounds memory.
const BACKLOG: usize = 16;

#[derive(Clone, Debug)]
pub(crate) struct Encoder {
    rules: Rules,
    matcher: Matcher,
    packer: Packer,
}

impl Encoder {
    pub fn new(config: Config) -> Self {
        let rules = config.rules();
        Self { rules, matcher: Matcher::new(config), packer: Packer::new(rules) }
    }

    pub fn encode(&mut self, input: &[u8], cam: &mut FastCam, out: &mut Vec<u8>) {
        for piece in input.chunks(PIECE) {
            let written = out.len();
            if self.on_two_threads(piece, cam, out).is_none() {
                out.truncate(written);
                self.on_one_thread(piece, cam, out);
            }
        }
        self.packer.drain(out);
    }

    /// Makes a whole segment on this thread alone, and returns the strings that it dropped.
    pub fn segment(
        &mut self,
        config: Config,
        input: &[u8],
        cam: &mut FastCam,
        out: &mut Vec<u8>,
    ) -> u64 {
        self.on_one_thread(input, cam, out);
        let dropped = self.dropped();
        self.end_segment(config, out);
        cam.clear();
        dropped
    }

    fn on_one_thread(&mut self, input: &[u8], cam: &mut FastCam, out: &mut Vec<u8>) {
        let mut misses = Vec::new();
        for batch in input.chunks(BATCH) {
            misses.clear();
            cam.walk(&mut self.matcher, batch, &mut misses);
            self.packer.pack(&misses, out);
        }
    }

    pub fn end_segment(&mut self, config: Config, out: &mut Vec<u8>) {
        let ended = std::mem::replace(&mut self.matcher, Matcher::new(config));
        ended.prefix.inspect(|&last| self.packer.end_segment(last, out));
    }

    pub fn finish(&mut self, out: &mut Vec<u8>) {
        self.packer.finish(self.matcher.prefix.take(), out);
    }

    pub fn dropped(&self) -> u64 {
        self.matcher.dropped
    }

    /// The banked CAM's slots, at 12 bits. A smaller one drops a string in most fills.
    fn seldom_full<'a>(&self, kind: &'a mut Kind) -> Option<&'a mut Occupancy> {
        let Kind::Banked(occupancy) = kind else { return None };
        (usize::from(self.rules.bits) == crate::CODE_BITS).then_some(occupancy)
    }

    /// Returns `None`, with nothing changed but `out`, if one thread must do it.
    fn on_two_threads(&mut self, input: &[u8], cam: &mut FastCam, out: &mut Vec<u8>) -> Option<()> {
        let occupancy = self.seldom_full(&mut cam.kind).filter(|_| input.len() >= SHORTEST)?;
        let mut slots = occupancy.clone();
        let (rules, packer, next_code) = (self.rules, self.packer.clone(), self.matcher.next_code);
        let mut follower = Follower { rules, occupancy: &mut slots, packer, next_code, out };
        let (mut matcher, mut table) = (self.matcher.clone(), cam.table.clone());
        let follower = thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel::<Vec<Miss>>(BACKLOG);
            // Each buffer comes back, since new memory costs page faults.
            let (back, spares) = mpsc::channel();
            let follow = move || {
                for mut batch in batches {
                    follower.follow(&batch)?;
                    batch.clear();
                    back.send(batch).ok();
                }
                Some(follower)
            };
            let follower = thread::Builder::new().spawn_scoped(scope, follow).ok()?;
            for batch in input.chunks(BATCH) {
                let mut misses = spares.try_recv().unwrap_or_else(|_| Vec::with_capacity(BATCH));
                matcher.walk(&mut table, &mut Unlimited, batch, &mut misses);
                // A follower that has met a drop takes no more.
                sender.send(misses).ok()?;
            }
            drop(sender);
            follower.join().ok()?
        })?;
        (self.matcher, self.packer) = (matcher, follower.packer);
        (cam.table, *occupancy) = (table, slots);
        Some(())
    }
}

struct Follower<'a> {
    rules: Rules,
    occupancy: &'a mut Occupancy,
    packer: Packer,
    next_code: u64,
    out: &'a mut Vec<u8>,
}

impl Follower<'_> {
    /// `None` if a string is dropped.
    fn follow(&mut self, batch: &[Miss]) -> Option<()> {
        self.packer.pack(batch, self.out);
        for &Miss { prefix, byte, then_clear } in batch {
            if then_clear {
                self.occupancy.clear();
                self.next_code = self.rules.first_free().into();
            } else if self.next_code < self.rules.entries.into() {
                let entry = Entry { prefix, byte, code: self.next_code as Code };
                self.occupancy.admit(entry, 0).then_some(())?;
                self.next_code += 1;
            }
        }
        Some(())
    }
}
