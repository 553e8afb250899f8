//! What a user chooses: the format and its options.

use crate::rules::{self, Rules};
use std::fmt;

/// A stream format. The discriminant is the value of the cores' `cfg_format` port.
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
}

impl Format {
    /// Every format.
    pub const ALL: &[Format] = &[Self::Z, Self::Gif, Self::Tiff, Self::Pdf, Self::Raw];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        rules::row(self).name
    }

    /// The policies that this format's decoders accept, the default first.
    pub fn policies(self) -> &'static [WhenFull] {
        rules::row(self).policies
    }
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
}

impl WhenFull {
    /// Every policy.
    pub const ALL: &[WhenFull] = &[Self::Adaptive, Self::Reset, Self::Freeze];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Adaptive => "adaptive",
            Self::Reset => "reset",
            Self::Freeze => "freeze",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Display for WhenFull {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// An option that its format does not take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// A code size was given for another format than GIF.
    #[error("a minimum code size is for gif, not for {0}")]
    NoCodeSize(Format),
    /// The code size is out of range.
    #[error("a minimum code size is 2 to 8 (or 1, to read), not {0}")]
    CodeSize(u8),
    /// Early change was set for another format than PDF.
    #[error("early change is an option of pdf, not of {0}")]
    NoEarlyChange(Format),
    /// The format's decoders would not accept the policy.
    #[error("{0} cannot use {1} when full; it can only {only}", only = _0.policies()[0])]
    Policy(Format, WhenFull),
}

/// A format with its options. Every value of this type is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Config {
    format: Format,
    min_code_size: u8,
    early_change: bool,
    when_full: WhenFull,
}

impl Default for Config {
    fn default() -> Self {
        Self::new(Format::default())
    }
}

impl Config {
    /// The format with its default options.
    pub fn new(format: Format) -> Self {
        let row = rules::row(format);
        Self {
            format,
            min_code_size: row.literal_bits,
            early_change: row.early_change,
            when_full: row.policies[0],
        }
    }

    /// Sets the bits per GIF pixel. The standard allows 2 to 8; some files use 1.
    pub fn with_min_code_size(self, min_code_size: u8) -> Result<Self, ConfigError> {
        if self.format != Format::Gif {
            return Err(ConfigError::NoCodeSize(self.format));
        }
        if !rules::GIF_CODE_SIZES.contains(&min_code_size) {
            return Err(ConfigError::CodeSize(min_code_size));
        }
        Ok(Self { min_code_size, ..self })
    }

    /// Sets PDF's `EarlyChange`.
    pub fn with_early_change(self, early_change: bool) -> Result<Self, ConfigError> {
        if self.format != Format::Pdf {
            return Err(ConfigError::NoEarlyChange(self.format));
        }
        Ok(Self { early_change, ..self })
    }

    /// Sets the encoder's policy. A decoder reads them all.
    pub fn with_when_full(self, when_full: WhenFull) -> Result<Self, ConfigError> {
        if !self.format.policies().contains(&when_full) {
            return Err(ConfigError::Policy(self.format, when_full));
        }
        Ok(Self { when_full, ..self })
    }

    /// The format.
    pub fn format(self) -> Format {
        self.format
    }

    /// The bits in a plain byte: 8, but for GIF.
    pub fn min_code_size(self) -> u8 {
        self.min_code_size
    }

    /// Whether codes widen one code before they must.
    pub fn early_change(self) -> bool {
        self.early_change
    }

    /// The encoder's policy.
    pub fn when_full(self) -> WhenFull {
        self.when_full
    }

    /// The format's row of rules, with the options applied.
    #[doc(hidden)]
    pub fn rules(self) -> Rules {
        Rules {
            literal_bits: self.min_code_size,
            early_change: self.early_change,
            ..rules::row(self.format)
        }
    }

    /// Every distinct configuration.
    #[doc(hidden)]
    pub fn all() -> Vec<Config> {
        let mut all = Vec::new();
        for &format in Format::ALL {
            for &when_full in format.policies() {
                let base = Config { when_full, ..Config::new(format) };
                all.push(base);
                all.extend(base.with_early_change(false));
                let smaller = rules::GIF_CODE_SIZES.filter(|&size| size != base.min_code_size);
                all.extend(smaller.flat_map(|size| base.with_min_code_size(size)));
            }
        }
        all
    }
}
