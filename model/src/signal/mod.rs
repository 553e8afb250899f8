//! The `signal` format, which `docs/signal.md` specifies.
//!
//! A `Splitter` turns each sample into a class and a field, or back: the reference's follows that page line by
//! line, and the other is tuned. The encoder and the decoder put those in segments, with `recycle`'s coders for the classes.

mod decoder;
mod encoder;
mod family;
mod fast;
mod header;
mod options;
mod reference;

pub(crate) use family::SignalFamily;
pub use fast::estimate_bits;
pub use options::Signal;

use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// The most channels.
pub const MOST_CHANNELS: u16 = 1024;
/// A weight is in eighths, and at most this far from 0.
pub const MOST_WEIGHT: i8 = 16;
/// The samples whose classes make one byte.
pub const GROUP: usize = 4;
/// A segment is full once it has so many groups, or so many bits of fields.
pub const FULL_GROUPS: usize = 1024;
/// See [`FULL_GROUPS`].
pub const FULL_FIELD_BITS: usize = 12_288;
/// The bytes of a word. The header, and each part of a segment, is whole words.
pub const WORD: usize = 4;
/// The bits after a segment's ESC.
pub const TRAILER_BITS: u32 = 5;
/// The most bytes of a segment's fields.
const MOST_FIELD_BYTES: usize = FULL_FIELD_BITS / 8 + GROUP * 4;

/// Where a segment stops in its last group, and whether the stream does.
#[derive(Clone, Copy, Debug, Default)]
struct Trailer {
    samples: usize,
    /// The bytes of a sample that is not whole.
    tail: usize,
    is_end: bool,
}

impl Trailer {
    fn bits(self) -> u32 {
        self.samples as u32 | (self.tail as u32) << 2 | u32::from(self.is_end) << 4
    }

    fn of(bits: u32) -> Self {
        Self { samples: bits as usize & 3, tail: bits as usize >> 2 & 3, is_end: bits >> 4 == 1 }
    }

    /// The places of the last group that have a sample or a tail; 0 if the group is whole.
    fn places(self) -> usize {
        self.samples + usize::from(self.tail > 0)
    }
}

/// What is sent of one sample. It is one word, so that several can be made at once.
#[derive(Clone, Copy, Debug, Default)]
struct Split(u64);

impl Split {
    #[inline(always)]
    fn new(class: u32, field: u32, width: u32) -> Self {
        Self(u64::from(field) | u64::from(width | class << 8) << 32)
    }

    fn field(self) -> u64 {
        (self.0 as u32).into()
    }

    fn width(self) -> u8 {
        (self.0 >> 32) as u8
    }

    fn class(self) -> u8 {
        (self.0 >> 40) as u8
    }
}

/// A power of two above the bytes of any segment's fields, so that a mask can stand for a bounds check.
const FIELD_WINDOW: usize = MOST_FIELD_BYTES.next_power_of_two();

/// The fields of a segment, which have come up to the bit `end`.
struct Fields<'a> {
    bytes: &'a [u8; FIELD_WINDOW + 8],
    at: usize,
    end: usize,
}

impl Fields<'_> {
    #[inline(always)]
    fn take(&mut self, width: u32) -> Option<u32> {
        let next = Some(self.at + width as usize).filter(|&it| it <= self.end)?;
        let bytes = self.bytes[self.at / 8 % FIELD_WINDOW..].first_chunk()?;
        let field = u64::from_le_bytes(*bytes) >> (self.at % 8) & !(u64::MAX << (width % 64));
        self.at = next;
        Some(field as u32)
    }
}

/// The predictor and the levels, which both ends keep alike.
trait Splitter: Clone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {
    fn new(signal: Signal) -> Self;

    /// Appends the split of each of these whole samples.
    fn split(&mut self, samples: &[u8], splits: &mut Vec<Split>);

    /// Appends the sample of each class, up to the first whose field has not come.
    fn join(&mut self, classes: &[u8], fields: &mut Fields<'_>, samples: &mut Vec<u8>);
}

/// Has `work`, and all that is inlined in it, use the processor's vector and bit instructions where it has them.
#[multiversion::multiversion(targets("x86_64+avx2+bmi1+bmi2+lzcnt"))]
fn quickly<T>(work: impl FnOnce() -> T) -> T {
    work()
}

/// The k of a level, for samples of so many bits.
#[inline(always)]
pub fn k_of(level: u32, width: u32) -> u32 {
    std::hint::select_unpredictable(level < 4, 0, ((level + 24) >> 4).min(width - 2))
}
