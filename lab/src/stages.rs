//! Which stage suits a file: a delta, a type of sample, or none.

use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Encoder, MOST_DELTA, Samples};
use std::ops::Range;

/// A piece of a file starts and ends at a multiple of this, and so between samples of any type.
const ALIGNMENT: u64 = 12;
/// A sample has so many pieces.
pub const PIECES: u64 = 8;
/// Every stage is tried on so many bytes, and the best few of them on all.
const TRIAL_BYTES: u64 = 1 << 18;
const FINALISTS: usize = 5;

/// The size of the stream that a core with these options writes.
///
/// # Panics
/// For a `gif` whose code size is too small for the bytes.
pub fn stream_size(plain: &[u8], config: Config, cam: Cam) -> usize {
    let (mut encoder, mut stream) = (Encoder::for_cam(config, cam), Vec::new());
    encoder.encode(plain, &mut stream).expect("it takes every byte");
    encoder.finish(&mut stream);
    stream.len()
}

/// The length of each piece of so many bytes.
pub fn piece_bytes(bytes: u64) -> u64 {
    bytes / PIECES / ALIGNMENT * ALIGNMENT
}

/// All of a file of this length, or else pieces from all over it that have about `most` bytes between them.
pub fn sample_places(length: u64, most: u64) -> impl Iterator<Item = Range<u64>> {
    let (count, piece) = if length <= most { (1, length) } else { (PIECES, piece_bytes(most)) };
    (0..count).map(move |at| at * piece_bytes(length)..at * piece_bytes(length) + piece)
}

/// Those pieces, joined.
pub fn sample_of(plain: &[u8], most: u64) -> Vec<u8> {
    let pieces = sample_places(plain.len() as u64, most);
    pieces.flat_map(|place| &plain[place.start as usize..place.end as usize]).copied().collect()
}

/// `bare` as it is, and then with each stage that it can have, the simplest first.
pub fn all_stages(bare: Config) -> Vec<Config> {
    let stages = |count| {
        let sampled = Samples::ALL.iter().map(move |&samples| bare.with_samples(samples, count));
        sampled.chain([bare.with_delta(count)]).flatten()
    };
    [bare].into_iter().chain((1..=MOST_DELTA).flat_map(stages)).collect()
}

/// The one of those that gives the smallest stream. A stage must take a hundredth off to be worth its logic.
pub fn best_stage(plain: &[u8], bare: Config) -> Config {
    let (trial, mut stages) = (sample_of(plain, TRIAL_BYTES), all_stages(bare));
    stages.sort_by_cached_key(|&config| stream_size(&trial, config, Cam::Split));
    let cost = |&config: &Config| {
        stream_size(plain, config, Cam::Split) * if config == bare { 99 } else { 100 }
    };
    [bare].into_iter().chain(stages.into_iter().take(FINALISTS)).min_by_key(cost).unwrap_or(bare)
}
