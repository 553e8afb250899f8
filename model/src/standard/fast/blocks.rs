//! Encodes whole segments on every processor. Each starts from an empty dictionary and a byte boundary, so
//! they can be made apart.

use super::FastCam;
use super::encoder::Encoder;
use crate::Config;
use crate::family::{Parts, StreamEncoder};
use std::sync::Mutex;
use std::thread;

/// A worker takes about so many bytes at a time.
const SHARE: usize = 1 << 15;

/// An encoder and its CAM, between two segments of a stream that has begun.
type Worker = (Encoder, FastCam);

/// The tuned encoder, with a worker for each processor once it has been given whole segments.
#[derive(Clone, Debug)]
pub(crate) struct BlockEncoder {
    config: Config,
    encoder: Encoder,
    workers: Vec<Worker>,
}

impl BlockEncoder {
    pub fn new(config: Config) -> Self {
        Self { config, encoder: Encoder::new(config), workers: Vec::new() }
    }
}

const ITS_OWN: &str = "the tuned encoder is made with the tuned dictionary";

impl StreamEncoder for BlockEncoder {
    fn encode(&mut self, coded: &[u8], Parts { dictionary, out, .. }: Parts<'_>) {
        self.encoder.encode(coded, dictionary.as_fast_cam().expect(ITS_OWN), out);
    }

    fn end_segment(&mut self, parts: Parts<'_>) {
        self.encoder.end_segment(self.config, parts.out);
    }

    fn finish(&mut self, parts: Parts<'_>) {
        self.encoder.finish(parts.out);
    }

    fn dropped(&self) -> u64 {
        self.encoder.dropped()
    }

    fn encode_segments(&mut self, coded: &[u8], block: usize, parts: Parts<'_>) -> Option<u64> {
        if self.workers.is_empty() {
            let processors = thread::available_parallelism().map_or(1, usize::from);
            self.workers =
                vec![(self.encoder.clone(), parts.dictionary.as_fast_cam()?.clone()); processors];
        }
        Some(share_out(self.config, &mut self.workers, (coded, block), parts.out))
    }
}

/// Appends a segment for each block of `input`, and returns the strings that were dropped.
fn share_out(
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
