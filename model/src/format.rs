//! The formats and the policies, by name.

use std::fmt;

/// A stream format. The discriminant is the value of the cores' `cfg_format` port, for those that it
/// can choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A `.Z` file, as `compress -b12` writes it and `gzip -d` reads it.
    #[default]
    Z = 0,
    /// A GIF image's LZW data, without the code-size byte and the sub-block framing.
    Gif = 1,
    /// One LZW strip of a TIFF.
    Tiff = 2,
    /// A PDF `LZWDecode` stream.
    Pdf = 3,
    /// The textbook's LZW: 12-bit codes, and no control codes.
    Raw = 4,
    /// Our own, which replaces one entry at a time and ends with a CRC. It has cores of its own, so
    /// `cfg_format` cannot choose it.
    Recycle = 5,
    /// Our own for samples that are numbers. It predicts each, and sends only the size of the error through `recycle`'s
    /// dictionary. It checks each segment before it gives a byte of it. See [`Config::with_numbers`](crate::Config::with_numbers).
    Signal = 6,
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] =
        &[Self::Z, Self::Gif, Self::Tiff, Self::Pdf, Self::Raw, Self::Recycle, Self::Signal];

    /// Those that `cfg_format` can choose.
    #[doc(hidden)]
    pub const SELECTABLE: &[Format] = &[Self::Z, Self::Gif, Self::Tiff, Self::Pdf, Self::Raw];
}

/// What the encoder does with a full dictionary. The discriminant is the value of `cfg_when_full`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WhenFull {
    /// Keep it while it does about as well as it did while filling, then clear it.
    Adaptive = 1,
    /// Clear it.
    Reset = 2,
    /// Keep it to the end.
    Freeze = 3,
    /// Replace its entries one at a time, which only [`Format::Recycle`] and [`Format::Signal`] do.
    Replace = 4,
}

impl WhenFull {
    /// Every policy.
    pub const ALL: &[WhenFull] = &[Self::Adaptive, Self::Reset, Self::Freeze, Self::Replace];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Adaptive => "adaptive",
            Self::Reset => "reset",
            Self::Freeze => "freeze",
            Self::Replace => "replace",
        }
    }
}

impl fmt::Display for WhenFull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
