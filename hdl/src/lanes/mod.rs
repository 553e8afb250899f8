//! Several compressors in one core. Each takes a block in its turn, and makes a segment of it.
//!
//! ```text
//!                                         +-> lane 0: input FIFO -> engine -> output FIFO -+
//! bytes -> compactor -> merger -> distributor                                          collector -> merger -> stream
//!                                         +-> lane 1: input FIFO -> engine -> output FIFO -+
//! ```

mod collector;
mod compactor;
mod differences;
mod distributor;
mod input_fifo;
mod lane;
mod merger;
mod output_fifo;
mod top;

pub use top::LanesCore;

use crate::design::MOST_LANES;
use crate::prelude::*;

/// The bytes of the widest word.
const MOST_BYTES: usize = 2 * MOST_LANES;

/// A bit for each byte of a word.
type Keep = Word<MOST_BYTES>;

/// What goes with a word's bytes.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Tag {
    pub valid: Bit,
    pub keep: Keep,
    pub last: Bit,
}

/// Two bytes of a word, and above them their two bits of `keep`: the width of an ECP5's block RAM.
const CELL_BITS: usize = PAIR_BITS + 2;
type Cell = Word<CELL_BITS>;
