//! The golden model against the formats' rules, the papers' examples, and other implementations.

mod bound;
mod dictionaries;
mod errors;
mod fast;
mod marks;
mod recovery;
mod recycle;
mod samples;
mod segments;
mod signal;
mod streams;
mod textbook;

use lzwcam_model::cam::Dictionary;
use lzwcam_model::{Config, Encoder, Error, Reader};
use lzwcam_testkit::inputs::noise;
use proptest::prelude::*;
use std::io::Read;

/// All the good bytes, and the error or the warning.
fn read(config: Config, stream: impl Read) -> (Vec<u8>, Option<Error>) {
    let (mut reader, mut plain) = (Reader::new(stream, config), Vec::new());
    let error = reader.read_to_end(&mut plain).err().map(|error| error.downcast().unwrap());
    (plain, error.or(reader.warning()))
}

/// Runs of short periods, each repeated fewer than `times` times.
fn short_periods(times: usize) -> impl Strategy<Value = Vec<u8>> {
    let run = (any::<u64>(), 1..9usize, 1..times, 1..=u8::MAX)
        .prop_map(|(seed, period, times, top)| noise(seed, period, top).repeat(times));
    proptest::collection::vec(run, 1..200).prop_map(|runs| runs.concat())
}

/// The stream, and the strings that were dropped.
fn encode<'a>(
    mut encoder: Encoder<impl Dictionary>,
    pieces: impl IntoIterator<Item = &'a [u8]>,
) -> (Vec<u8>, u64) {
    let mut stream = Vec::new();
    pieces.into_iter().for_each(|piece| encoder.encode(piece, &mut stream).unwrap());
    encoder.finish(&mut stream);
    (stream, encoder.dropped())
}
