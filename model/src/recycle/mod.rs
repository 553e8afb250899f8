//! The `recycle` format, which `docs/recycle.md` specifies.
//!
//! The encoder and the decoder here read and write its stream. Each runs over a `Table`: the
//! reference's, which follows that page line by line, or the tuned one.

mod decoder;
mod encoder;
mod family;
mod fast;
mod reference;
mod scores;

pub(crate) use decoder::{CodeReader, Unpacker};
pub(crate) use encoder::CodeWriter;
pub(crate) use family::Recycle;
pub use family::{first_check, header};
pub use scores::{ECHO, LITERAL, Score};

use crate::{Code, Observer};
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

pub(crate) type PlainTable = reference::Recycler;
pub(crate) type EncoderTable = fast::Recycler<{ fast::INDEX }>;
pub(crate) type DecoderTable = fast::Recycler<0>;

/// A literal with both flags has ten bits. One with no flag is wider, but needs codes of strings to lower the flag's
/// score. Each of those has two bytes or more, and so saves more bits than the literals that it allows can lose.
pub(crate) const MOST_BITS_A_BYTE: u64 = 10;
/// A code is `way * ROWS + row`, and way 0 has the literals.
pub const ROWS: usize = 256;
/// The ways of the largest table.
pub const MOST_WAYS: usize = crate::ENTRIES / ROWS;
/// The bytes of the longest string.
pub const LONGEST: usize = 256;
/// The string that step k stores is there from code k + `DELAY`. Its row rests as long.
pub const DELAY: usize = 8;
/// A row with a single weak entry ages at one step in so many.
pub const AGEING_PERIOD: usize = 16;
/// The most that a count reaches.
pub(crate) const TOP_COUNT: u8 = 3;

/// The bits after ESC, and their two values.
pub const KIND_BITS: u32 = 2;
pub(crate) const FLUSH: u32 = 0;
pub(crate) const END: u32 = 1;

/// The code that ends a segment or the stream.
pub fn escape(bits: u8) -> Code {
    (1 << bits) - 1
}

/// `(r ^ 0x5b) * x^8`, modulo the polynomial 0x11d.
const MIX: [u8; ROWS] = {
    let (mut table, mut at) = ([0; ROWS], 0);
    while at < ROWS {
        let (mut product, mut shifts) = (at ^ 0x5b, 0);
        while shifts < 8 {
            product = product << 1 ^ ((product >> 7) * 0x11d);
            shifts += 1;
        }
        table[at] = product as u8;
        at += 1;
    }
    table
};

/// The row of a string whose prefix is in this row, and which ends in this byte. Any two of the
/// three give the third.
#[inline]
pub fn row(prefix_row: u8, byte: u8) -> u8 {
    MIX[usize::from(prefix_row ^ byte)] ^ byte
}

/// The dictionary, which both ends keep alike. Each code that it makes or is given takes its step.
pub(crate) trait Table:
    Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static
{
    fn new(bits: u8) -> Self;

    /// Appends the code of each string that ends in `bytes`.
    fn match_strings(&mut self, bytes: &[u8], codes: &mut Vec<Code>, observer: &mut dyn Observer);

    /// Appends the string of each code. The error is the number of codes before a bad one.
    fn expand(
        &mut self,
        codes: &[Code],
        out: &mut Vec<u8>,
        observer: &mut dyn Observer,
    ) -> Result<(), usize>;

    /// An ESC comes next. Returns the code of the string that an encoder was matching.
    fn end_segment(&mut self, observer: &mut dyn Observer) -> Option<Code>;
}
