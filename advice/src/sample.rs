//! A sample of a long file: pieces from all over it.

use std::ops::Range;

/// A piece starts and ends at a multiple of this, and so between samples of any type.
const ALIGNMENT: u64 = 12;
/// A sample has so many pieces.
pub const PIECES: u64 = 8;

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
pub(crate) fn sample_of(plain: &[u8], most: u64) -> Vec<u8> {
    let pieces = sample_places(plain.len() as u64, most);
    pieces.flat_map(|place| &plain[place.start as usize..place.end as usize]).copied().collect()
}
