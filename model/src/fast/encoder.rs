//! Runs the matcher and the packer, on two threads where that pays.
//!
//! Finding each string a slot in the banked CAM costs half as much as matching does, and all but never
//! changes the outcome. So on a long input one thread matches as if no string were dropped, and another
//! follows it, packing the codes and filling the banks. If that one meets a drop, the work is thrown away.

use super::banked::Occupancy;
use super::cam::{FastCam, Kind};
use super::matcher::{Matcher, Miss};
use super::packer::Packer;
use super::room::{Entry, Room, Unlimited};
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
            if self.on_two_threads(piece, cam, out).is_none() {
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

    /// Returns `None`, with nothing changed, if one thread must do it.
    fn on_two_threads(&mut self, input: &[u8], cam: &mut FastCam, out: &mut Vec<u8>) -> Option<()> {
        // A smaller CAM drops a string in most fills.
        let is_worth_it =
            input.len() >= SHORTEST && usize::from(self.rules.bits) == crate::CODE_BITS;
        let (Kind::Banked(occupancy), true) = (&mut cam.kind, is_worth_it) else { return None };
        let (mut matcher, mut table) = (self.matcher.clone(), cam.table.clone());
        let follower = Follower {
            rules: self.rules,
            occupancy: occupancy.clone(),
            packer: self.packer.clone(),
            tally: matcher.tally,
            bytes: Vec::new(),
        };
        let follower = thread::scope(|scope| {
            let (sender, batches) = mpsc::sync_channel(BACKLOG);
            let follower =
                thread::Builder::new().spawn_scoped(scope, || follower.follow(batches)).ok()?;
            for batch in input.chunks(BATCH) {
                let mut misses = Vec::with_capacity(batch.len());
                matcher.walk(&mut table, &mut Unlimited, batch, &mut misses);
                // A follower that has met a drop takes no more.
                sender.send(misses).ok()?;
            }
            drop(sender);
            follower.join().ok()?
        })?;
        (self.matcher, self.packer) = (matcher, follower.packer);
        (cam.table, *occupancy) = (table, follower.occupancy);
        out.extend(follower.bytes);
        Some(())
    }
}

struct Follower {
    rules: Rules,
    occupancy: Box<Occupancy>,
    packer: Packer,
    tally: u64,
    bytes: Vec<u8>,
}

impl Follower {
    /// `None` if a string is dropped.
    fn follow(mut self, batches: mpsc::Receiver<Vec<Miss>>) -> Option<Self> {
        for batch in batches {
            self.packer.pack(&batch, &mut self.bytes);
            for Miss { prefix, byte, then_clear } in batch {
                if then_clear {
                    self.occupancy.clear();
                    self.tally = self.rules.first_free().into();
                } else if self.tally < self.rules.entries.into() {
                    self.occupancy
                        .admit(Entry { prefix, byte, code: self.tally as Code }, 0)
                        .then_some(())?;
                    self.tally += 1;
                }
            }
        }
        Some(self)
    }
}
