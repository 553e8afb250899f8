//! The engines of the `recycle` format. Both take one step for each byte, and share the [`Recycler`],
//! which picks the slot for each new string.
//!
//! ```text
//! bytes  -> feeder -> searcher -> FIFO -> speller -> bracketer -> joiner -> stream
//! stream -> gatherer -> parser -> FIFO -> walker -> reverser -> auditor -> bytes
//! ```
//!
//! [`Recycler`]: recycler::Recycler

mod auditor;
mod bracketer;
mod checksum;
mod compressor;
mod counts;
mod critical;
mod cursor;
mod decompressor;
mod feeder;
mod joiner;
mod parser;
mod recycler;
mod scores;
mod searcher;
mod speller;
mod stride;
mod walker;
mod ways;

pub use compressor::RecycleCompressor;
pub use decompressor::RecycleDecompressor;

use crate::parts::affine::Affine;
use crate::prelude::*;
use lzwcam_model::recycle::{self, MOST_WAYS, ROWS};

const WAY_BITS: usize = MOST_WAYS.ilog2() as usize;
/// The top bits of a code. Way 0 has the literals, so it also stands for no slot.
type Way = Word<WAY_BITS>;
/// A bit for each way.
type Ways = Word<MOST_WAYS>;

/// A code, or else an ESC.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Token {
    pub code: Code,
    pub escapes: Bit,
    /// With an ESC: it is no flush.
    pub last: Bit,
}

/// The ways of a table, way 0 among them.
fn ways(bits: u8) -> usize {
    (1 << bits) / ROWS
}

/// From a bit for one way, or for none, to its number.
fn way_number() -> Affine<MOST_WAYS, WAY_BITS> {
    Affine::new(|way| (way | 1).ilog2().into())
}

/// From two bytes, the first of them on top, to one.
type PairHash = Affine<PAIR_BITS, BYTE_BITS>;

/// From a prefix's row and a last byte to the string's row.
fn row_hash() -> PairHash {
    Affine::new(|pair| recycle::row((pair >> 8) as u8, pair as u8).into())
}

/// From a string's row and one of what made it to the other. `row` takes the known one first.
fn inverse_hash(row: fn(u8, u8) -> u8) -> PairHash {
    Affine::new(|pair| {
        let unknown = (0..=u8::MAX).find(|&it| row(pair as u8, it) == (pair >> 8) as u8);
        unknown.expect("any two give the third").into()
    })
}
