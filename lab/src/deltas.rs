//! Which delta suits a file.

use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, MOST_DELTA};

/// Every delta is tried on so many pieces of the file, and the best few of them on all of it.
const PIECES: usize = 8;
const PIECE_BYTES: usize = 1 << 16;
const FINALISTS: usize = 3;

/// The size of a stream, as a core with this format, this dictionary and this delta writes it.
///
/// # Panics
/// If no core has that size or that delta.
pub fn packed_size(
    plain: &[u8],
    (format, cam, bits): (Format, Cam, u8),
    delta: Option<u8>,
) -> usize {
    let config = Config::new(format).with_bits(bits);
    let config = config.and_then(|it| delta.map_or(Ok(it), |n| it.with_delta(n)));
    crate::stages::stream_size(plain, config.expect("a core has them"), cam)
}

/// The delta that gives the smallest `.Z` at 12 bits, if it takes a fiftieth off the size with none.
pub fn best_delta(plain: &[u8]) -> Option<u8> {
    let size = |plain: &[u8], delta| {
        packed_size(plain, (Format::Z, Cam::Parallel, Config::default().bits()), delta)
    };
    let stretches = plain.chunks(plain.len().div_ceil(PIECES).max(1));
    let sample: Vec<u8> =
        stretches.flat_map(|stretch| stretch.iter().take(PIECE_BYTES)).copied().collect();
    let mut deltas: Vec<_> = (1..=MOST_DELTA).collect();
    deltas.sort_by_cached_key(|&delta| size(&sample, Some(delta)));
    let finalists = deltas[..FINALISTS].iter().map(|&delta| (size(plain, Some(delta)), delta));
    let (least, delta) = finalists.min()?;
    (least * 50 <= size(plain, None) * 49).then_some(delta)
}
