//! What both engines of the `recycle` format use. Each takes one step for each byte, and has a
//! [`Recycler`](recycler::Recycler), which picks the slot for each new string.

mod counts;
pub mod recycler;
pub mod scores;
mod victim;
pub mod watch;

use crate::basics::*;
use crate::blocks::affine::Affine;
use lzwcam_model::recycle::{self, MOST_WAYS, ROWS};

pub const WAY_BITS: usize = MOST_WAYS.ilog2() as usize;
/// The top bits of a code. Way 0 has the literals, so it also stands for no slot.
pub type Way = Word<WAY_BITS>;
/// A bit for each way.
pub type Ways = Word<MOST_WAYS>;

/// A code, or else an ESC.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Token {
    pub code: Code,
    pub escapes: Bit,
    /// With an ESC: it is no flush.
    pub last: Bit,
}

/// The ways of a table, way 0 among them.
pub fn ways(bits: u8) -> usize {
    (1 << bits) / ROWS
}

/// From a bit for one way, or for none, to its number.
pub fn way_number() -> Affine<MOST_WAYS, WAY_BITS> {
    Affine::new(|way, _| (way | 1).ilog2().into())
}

/// A code, by its parts.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    pub row: Byte,
    pub way: Way,
}
packed!(Place: row, way);

pub type RowHash = Affine<BYTE_BITS, BYTE_BITS>;

/// From a prefix's row and a last byte to the string's row.
pub fn row_hash() -> RowHash {
    Affine::new(|row, byte| recycle::row(row as u8, byte).into())
}

/// From a string's row and one of what made it to the other. `row` takes the known one first.
pub fn inverse_hash(row: fn(u8, u8) -> u8) -> RowHash {
    Affine::new(|own, known| {
        let unknown = (0..=u8::MAX).find(|&it| row(known, it) == own as u8);
        unknown.expect("any two give the third").into()
    })
}
