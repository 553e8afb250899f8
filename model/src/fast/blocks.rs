//! Encodes whole segments on every processor. Each starts from an empty dictionary and a byte boundary, so
//! they can be made apart.

use super::{Encoder, FastCam};
use crate::Config;
use std::sync::Mutex;
use std::thread;

/// A worker takes about so many bytes at a time.
const SHARE: usize = 1 << 15;

/// An encoder and its CAM, between two segments of a stream that has begun.
pub(crate) type Worker = (Encoder, FastCam);

/// Appends a segment for each block of `input`, and returns the strings that were dropped.
pub(crate) fn encode(
    config: Config,
    workers: &mut [Worker],
    (input, block): (&[u8], usize),
    out: &mut Vec<u8>,
) -> u64 {
    let shares = input.chunks(SHARE.next_multiple_of(block));
    let helpers = shares.len().min(workers.len()).saturating_sub(1);
    let mut results = vec![(Vec::new(), 0); shares.len()];
    let jobs = Mutex::new(shares.zip(&mut results));
    let work = |(encoder, cam): &mut Worker| {
        while let Some((share, (bytes, dropped))) = jobs.lock().ok().and_then(|mut it| it.next()) {
            bytes.reserve(share.len());
            for block in share.chunks(block) {
                *dropped += encoder.segment(config, block, cam, bytes);
            }
        }
    };
    thread::scope(|scope| {
        let (own, others) = workers.split_at_mut(1);
        for worker in &mut others[..helpers] {
            // If there is no thread to be had, the others do its share.
            thread::Builder::new().spawn_scoped(scope, || work(worker)).ok();
        }
        work(&mut own[0]);
    });
    results.iter().for_each(|(bytes, _)| out.extend_from_slice(bytes));
    results.iter().map(|(_, dropped)| dropped).sum()
}
