//! The `recycle` format, which `docs/recycle.md` specifies.
//!
//! The encoder and the decoder here read and write its stream. Each runs over a `Table`: the
//! reference's, which follows that page line by line, or the tuned one.

mod decoder;
mod encoder;
mod header;
mod scores;

pub(crate) use decoder::Decoder;
pub(crate) use encoder::Encoder;
pub use header::{MAGIC, PADDING, first_check, header, read_header};
pub use scores::{ECHO, LITERAL, Score};

use crate::{Code, Event, Observer};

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

/// A string of two bytes or more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Entry {
    pub prefix: Code,
    pub byte: u8,
}

impl Entry {
    #[inline]
    pub fn row(self) -> u8 {
        row(self.prefix as u8, self.byte)
    }
}

/// The dictionary, which both ends keep alike.
pub(crate) trait Table {
    fn new(bits: u8) -> Self;

    /// The code that has this string.
    fn find(&self, entry: Entry) -> Option<Code>;

    /// The string of a code that is no literal, if its slot is valid.
    fn entry(&self, code: Code) -> Option<Entry>;

    /// Counts a use of an entry.
    fn count(&mut self, code: Code);

    /// The step after a code, which tries to find a slot for `entry`. Returns the string of an
    /// earlier step that is there from the next code.
    fn step(&mut self, entry: Option<Entry>) -> Option<(Code, Entry)>;
}

/// Shows a code, and takes its step.
#[inline]
fn end_code(table: &mut impl Table, code: Code, entry: Option<Entry>, to: &mut impl Observer) {
    to.observe(Event::Code(code));
    if let Some((code, Entry { prefix, byte })) = table.step(entry) {
        to.observe(Event::Insert { prefix, byte, code, stored: true });
    }
}
