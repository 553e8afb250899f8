//! Each format as a row of data. The model and the hardware both read these rows.

use crate::{CODE_BITS, Code, Format, WhenFull};
use std::fmt;
use std::ops::RangeInclusive;

/// The sizes that a dictionary may have, as the width of its codes.
pub const BITS: RangeInclusive<u8> = 10..=CODE_BITS as u8;
/// The start of a `.Z` header. A third byte follows.
pub const Z_MAGIC: [u8; 2] = [0x1f, 0x9d];
/// In the header's third byte: the stream has a CLEAR code.
pub const Z_BLOCK_MODE: u8 = 0x80;
/// In the header's third byte: the widest code.
pub const Z_MAX_BITS_MASK: u8 = 0x1f;
/// The widest codes that a header may announce.
pub const Z_MAX_BITS: RangeInclusive<u8> = 9..=16;
/// `compress` moves codes in groups of this many, and pads a group that is cut short.
pub const Z_GROUP: u32 = 8;
/// The code sizes that GIF files use.
pub const GIF_CODE_SIZES: RangeInclusive<u8> = 1..=8;

/// How one format lays out its codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rules {
    /// The name on the command line.
    pub name: &'static str,
    /// Starts with a header, and pads to a [`Z_GROUP`] after a CLEAR or a change of width.
    pub z_framing: bool,
    /// A code's top bit comes first, in a byte's top bit.
    pub msb_first: bool,
    /// The bits in a plain byte.
    pub literal_bits: u8,
    /// Every code has the full width.
    pub fixed_width: bool,
    /// The code after the literals is CLEAR.
    pub has_clear: bool,
    /// The code after CLEAR is EOI, and a stream starts with CLEAR.
    pub has_eoi: bool,
    /// Codes widen one code before they must.
    pub early_change: bool,
    /// A stream may be in libtiff's old style: LSB first, with no early change.
    pub may_be_old_style: bool,
    /// [`WhenFull::Reset`] clears once the next free code is this.
    pub reset_at: Code,
    /// The policies that the format's decoders accept, the default first.
    pub policies: &'static [WhenFull],
    /// The width at which codes stop growing. If it is more than `bits`, a decoder gives up there.
    pub max_width: u8,
    /// The size of the table.
    pub entries: u32,
    /// A wider code than this is refused.
    pub bits: u8,
}

/// The rules of a format with its default options.
pub fn row(format: Format, bits: u8) -> Rules {
    format.family().rules(format, bits)
}

impl Format {
    /// The name on the command line.
    pub fn name(self) -> &'static str {
        row(self, CODE_BITS as u8).name
    }

    /// The policies that this format's decoders accept, the default first.
    pub fn policies(self) -> &'static [WhenFull] {
        row(self, CODE_BITS as u8).policies
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Rules {
    /// The `.Z` header that we write: block mode, and the widest code.
    pub fn z_header(&self) -> [u8; 3] {
        [Z_MAGIC[0], Z_MAGIC[1], Z_BLOCK_MODE | self.bits]
    }

    /// The number of one-byte strings.
    pub fn literals(&self) -> Code {
        1 << self.literal_bits
    }

    /// The CLEAR code.
    pub fn clear(&self) -> Option<Code> {
        self.has_clear.then(|| self.literals())
    }

    /// The end-of-information code.
    pub fn eoi(&self) -> Option<Code> {
        self.has_eoi.then(|| self.literals() + 1)
    }

    /// The code of the first string that the dictionary learns.
    pub fn first_free(&self) -> Code {
        self.literals() + Code::from(self.has_clear) + Code::from(self.has_eoi)
    }

    /// The width of the first code.
    pub fn min_width(&self) -> u8 {
        if self.fixed_width { self.max_width } else { self.literal_bits + 1 }
    }

    /// The rules of a `.Z` stream whose header ends in `flags`, if `compress` could have written it.
    pub fn with_z_flags(self, flags: u8) -> Option<Rules> {
        let max_bits = flags & Z_MAX_BITS_MASK;
        Z_MAX_BITS.contains(&max_bits).then(|| Rules {
            has_clear: flags & Z_BLOCK_MODE != 0,
            // `compress -b9` widens once, although its table is full by then. The first code
            // that is too wide is where we give up, so no wider one is ever read.
            max_width: max_bits.clamp(self.min_width() + 1, self.bits + 1),
            entries: 1 << max_bits.min(self.bits),
            ..self
        })
    }

    /// The rules of a stream that starts with these bytes. An old-style TIFF strip gives itself
    /// away by its leading CLEAR, which comes LSB first.
    pub fn with_first_bytes(self, first: u8, second: u8) -> Rules {
        if self.may_be_old_style && first == 0 && second & 1 == 1 {
            Rules { msb_first: false, early_change: false, ..self }
        } else {
            self
        }
    }
}
