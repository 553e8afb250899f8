//! What a recovery reports.

use std::ops::Range;

/// Why there is a [`Gap`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GapKind {
    /// The input was in no stream with a right CRC.
    Skipped,
    /// The same, but it was written: see [`Gap::is_unchecked`].
    Unchecked,
    /// The input is whole, and a [mark](crate::Mark) shows that the recorder dropped samples.
    Dropped,
    /// A recording ended, and another began. It is no loss.
    Paused,
}

impl GapKind {
    /// Its name in a report.
    pub fn name(self) -> &'static str {
        match self {
            Self::Skipped => "skipped",
            Self::Unchecked => "unchecked",
            Self::Dropped => "dropped",
            Self::Paused => "paused",
        }
    }
}

/// A part of the input that was in no stream with a right CRC, or a part of the sensor's data that is not in the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// Why.
    pub kind: GapKind,
    /// Its offsets in the input.
    pub input: Range<u64>,
    /// Its offsets in the output, which are equal unless it [`is_unchecked`](Self::is_unchecked), or has been
    /// [filled](crate::Recovery::with_fill).
    pub output: Range<u64>,
    /// The sensor's bytes that are missing, if the marks on both sides say.
    pub lost_bytes: Option<u64>,
    /// It was written all the same: a last stream that is only cut short, or one that was salvaged, up to its last
    /// flush; or one whose samples are broken, up to there.
    pub is_unchecked: bool,
    /// It was skipped, and [salvage](crate::Recovery::with_salvage) would give some bytes of it.
    pub can_be_salvaged: bool,
}
