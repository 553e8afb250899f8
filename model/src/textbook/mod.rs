//! LZW as papers draw it: any alphabet, any size of dictionary, codes as plain numbers.
//!
//! There are no control codes. The decoder keeps the same table as the encoder, and so knows when it
//! fills. That lets it follow two policies that no standard format can carry:
//! [`Replacement::Method1`] and [`Replacement::Method2`].
//!
//! ```
//! use lzwcam_model::textbook::{Replacement, Textbook};
//!
//! let book = Textbook::new(2, 8, Replacement::Method2)?;
//! let codes = book.encode(&[0, 0, 0, 1])?;
//! assert_eq!(codes, [0, 2, 1]);
//! assert_eq!(book.decode(&codes)?, [0, 0, 0, 1]);
//! # Ok::<(), lzwcam_model::textbook::TextbookError>(())
//! ```

mod table;

use crate::{Code, ENTRIES};
use table::Table;

/// What becomes of a full dictionary. An entry is flagged when its code is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Replacement {
    /// As [`WhenFull::Adaptive`](crate::WhenFull::Adaptive).
    Adaptive,
    /// Clear it as its last entry is made.
    Reset,
    /// Keep it to the end.
    Freeze,
    /// As its last entry is made, keep the flagged entries and those that they extend, renumber
    /// them in order, and clear every flag. The last entry is never flagged, so one always goes.
    Method1,
    /// Each new entry replaces an old one. A hand goes round the table, passing over entries that
    /// another extends and over the new entry's own prefix. It clears each other flag that it
    /// meets, and stops at an entry with none. If there is no such entry, nothing is added.
    Method2,
}

impl Replacement {
    /// Every policy.
    pub const ALL: &[Replacement] =
        &[Self::Adaptive, Self::Reset, Self::Freeze, Self::Method1, Self::Method2];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Adaptive => "adaptive",
            Self::Reset => "reset",
            Self::Freeze => "freeze",
            Self::Method1 => "method-1",
            Self::Method2 => "method-2",
        }
    }
}

/// What is wrong with a size, a symbol or a code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TextbookError {
    /// The alphabet is empty or too large.
    #[error("an alphabet has 1 to 256 symbols, not {0}")]
    Alphabet(usize),
    /// The dictionary is too small for its alphabet, or too large.
    #[error("a dictionary has more entries than its alphabet, and 65536 at most, not {0}")]
    Entries(usize),
    /// A symbol is not in the alphabet.
    #[error("symbol {0} is not in the alphabet")]
    Symbol(u8),
    /// A code is not in the dictionary.
    #[error("code {0} is not in the dictionary")]
    Code(Code),
}

/// An alphabet, a size and a policy. Symbols and codes count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Textbook {
    alphabet: usize,
    entries: usize,
    replacement: Replacement,
}

impl Default for Textbook {
    /// The codes of [`Format::Raw`](crate::Format::Raw).
    fn default() -> Self {
        Self { alphabet: 1 << u8::BITS, entries: ENTRIES, replacement: Replacement::Freeze }
    }
}

impl Textbook {
    /// `entries` includes the alphabet's own.
    pub fn new(
        alphabet: usize,
        entries: usize,
        replacement: Replacement,
    ) -> Result<Self, TextbookError> {
        if !(1..=1 << u8::BITS).contains(&alphabet) {
            return Err(TextbookError::Alphabet(alphabet));
        }
        if !(alphabet + 1..=1 << Code::BITS).contains(&entries) {
            return Err(TextbookError::Entries(entries));
        }
        Ok(Self { alphabet, entries, replacement })
    }

    /// An encoder that shows each step.
    pub fn encoder(self) -> TextbookEncoder {
        TextbookEncoder { table: Table::new(self), prefix: None, offset: 0 }
    }

    /// A decoder that shows each step.
    pub fn decoder(self) -> TextbookDecoder {
        TextbookDecoder { table: Table::new(self), pending: None, offset: 0 }
    }

    /// The codes of some symbols.
    pub fn encode(self, symbols: &[u8]) -> Result<Vec<Code>, TextbookError> {
        let (mut encoder, mut codes) = (self.encoder(), Vec::new());
        for &symbol in symbols {
            codes.extend(encoder.push(symbol)?.written);
        }
        codes.extend(encoder.finish());
        Ok(codes)
    }

    /// The symbols of some codes.
    pub fn decode(self, codes: &[Code]) -> Result<Vec<u8>, TextbookError> {
        let (mut decoder, mut symbols) = (self.decoder(), Vec::new());
        codes.iter().try_for_each(|&code| decoder.push(code, &mut symbols).map(drop))?;
        Ok(symbols)
    }
}

/// What one symbol did to the encoder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// After a hit, the code of the longer string.
    pub found: Option<Code>,
    /// After a miss, the code of the string before the symbol.
    pub written: Option<Code>,
    /// The code that the string and the symbol got.
    pub entry: Option<Code>,
    /// The dictionary was then cleared or compacted, down to this many entries.
    pub shrunk_to: Option<usize>,
}

impl Step {
    /// An entry that fills the dictionary may go at once.
    fn lasting_entry(self) -> Option<Code> {
        self.entry.filter(|_| self.shrunk_to.is_none())
    }
}

// Their released names.
#[doc(hidden)]
pub use {TextbookDecoder as Decoder, TextbookEncoder as Encoder};

/// Symbols to codes.
#[derive(Clone, Debug)]
pub struct TextbookEncoder {
    table: Table,
    prefix: Option<Code>,
    offset: u64,
}

impl TextbookEncoder {
    /// The size of the dictionary. The next code is below it.
    pub fn entries(&self) -> usize {
        self.table.len()
    }

    /// Takes one symbol.
    pub fn push(&mut self, symbol: u8) -> Result<Step, TextbookError> {
        let literal = self.table.literal(symbol).ok_or(TextbookError::Symbol(symbol))?;
        let mut step = Step::default();
        if let Some(prefix) = self.prefix {
            step.found = self.table.find(prefix, symbol);
            if step.found.is_none() {
                step = self.table.after_code(prefix, self.offset);
            }
            if let Some(entry) = step.lasting_entry() {
                self.table.complete(entry, symbol);
            }
        }
        self.prefix = Some(step.found.unwrap_or(literal));
        self.offset += 1;
        Ok(step)
    }

    /// The last code; `None` if there was no symbol.
    pub fn finish(self) -> Option<Code> {
        self.prefix
    }
}

/// Codes to symbols.
#[derive(Clone, Debug)]
pub struct TextbookDecoder {
    table: Table,
    /// The entry that waits for the next string's first symbol.
    pending: Option<Code>,
    offset: u64,
}

impl TextbookDecoder {
    /// The size of the dictionary. The next code is below it.
    pub fn entries(&self) -> usize {
        self.table.len()
    }

    /// Appends a code's string to `out`. Returns the entry that it completes, which is the string
    /// before it and its own first symbol.
    pub fn push(&mut self, code: Code, out: &mut Vec<u8>) -> Result<Option<Code>, TextbookError> {
        if usize::from(code) >= self.table.len() {
            return Err(TextbookError::Code(code));
        }
        let completed = self.pending;
        if let Some(entry) = completed {
            self.table.complete(entry, self.table.first_symbol(code));
        }
        self.offset += self.table.write(code, out) as u64;
        self.pending = self.table.after_code(code, self.offset).lasting_entry();
        Ok(completed)
    }
}
