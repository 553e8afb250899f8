//! What a user chooses: the format and its options.

use crate::rules::{self, Rules};
use crate::{CODE_BITS, Format, MOST_DELTA, Samples, WhenFull};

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
    /// The dictionary's size is out of range.
    #[error("a dictionary has 10, 11 or 12 bits, not {0}")]
    Bits(u8),
    /// The format cannot tell a decoder that the dictionary is small, so it must not stay on a full one.
    #[error("below 12 bits {0} can only reset when full; z can do more")]
    OnlyResets(Format),
    /// The delta's distance is out of range.
    #[error("a delta is 1 to 64, not {0}")]
    Delta(u8),
    /// A difference needs all eight bits of a byte.
    #[error("a delta or samples need bytes of 8 bits; use a minimum code size of 8")]
    NarrowDelta,
    /// A row was given with no delta, or has no bytes.
    #[error("a row has at least one byte, and needs a delta, or samples that are numbers")]
    Row,
    /// The channels are out of range.
    #[error("{0} has 1 to {most} channels, not {1}", most = _0.most_channels())]
    Channels(Samples, u8),
    /// Both were given.
    #[error("samples have differences of their own; leave out the delta, and give the channels")]
    DeltaAndSamples,
    /// Streams of the other formats cannot be joined.
    #[error("a restart is for --format recycle, whose streams can be joined")]
    NoRestart,
    /// A stream would start with another channel than the first.
    #[error("a restart comes after whole frames: a multiple of {0} bytes")]
    PartOfFrame(u64),
    /// A row or a block ends inside a sample.
    #[error("a row or a block is whole samples: for {0}, a multiple of {width} bytes", width = _0.width())]
    PartOfSample(Samples),
    /// The format has no CLEAR code, or one that cannot reach a byte boundary.
    #[error(
        "--flush, --block and --lanes cut a stream into segments, which are for z, recycle, tiff, pdf, and gif with a minimum code size of 8"
    )]
    NoSegments,
}

/// A format with its options. Every value of this type is valid.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Config {
    format: Format,
    min_code_size: u8,
    early_change: bool,
    when_full: WhenFull,
    bits: u8,
    delta: Option<u8>,
    samples: Option<(Samples, u8)>,
    row: Option<u32>,
}

impl Default for Config {
    fn default() -> Self {
        Self::new(Format::default())
    }
}

impl Config {
    /// The format with its default options.
    pub fn new(format: Format) -> Self {
        let row = rules::row(format, CODE_BITS as u8);
        Self {
            format,
            min_code_size: row.literal_bits,
            early_change: row.early_change,
            when_full: row.policies[0],
            bits: row.bits,
            delta: None,
            samples: None,
            row: None,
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
        Self { min_code_size, ..self }.checked()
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
        Self { when_full, ..self }.checked()
    }

    /// Sets the size of the dictionary to `2^bits` entries: 10, 11, or by default 12. An encoder writes
    /// no wider code, and a decoder refuses one.
    pub fn with_bits(self, bits: u8) -> Result<Self, ConfigError> {
        if !rules::BITS.contains(&bits) {
            return Err(ConfigError::Bits(bits));
        }
        Self { bits, ..self }.checked()
    }

    /// Replaces each byte by its difference, modulo 256, from the byte `distance` before it: 1 to 64.
    /// Bytes before the start count as 0. Only `recycle` records this, so another's decoder needs the same.
    pub fn with_delta(self, distance: u8) -> Result<Self, ConfigError> {
        if !(1..=MOST_DELTA).contains(&distance) {
            return Err(ConfigError::Delta(distance));
        }
        Self { delta: Some(distance), ..self }.checked()
    }

    /// Takes the input as samples of this type, with so many channels taking turns. A number is coded as its
    /// difference from the last of its channel, and logic as its changes. Only `recycle` records this, so
    /// another's decoder needs the same.
    pub fn with_samples(self, samples: Samples, channels: u8) -> Result<Self, ConfigError> {
        if !(1..=samples.most_channels()).contains(&channels) {
            return Err(ConfigError::Channels(samples, channels));
        }
        Self { samples: Some((samples, channels)), ..self }.checked()
    }

    /// Starts the differences afresh after every so many bytes, and keeps each at its sample's width: TIFF's
    /// and PDF's predictor 2. It comes after the delta or the samples.
    pub fn with_row(self, bytes: u32) -> Result<Self, ConfigError> {
        Self { row: Some(bytes), ..self }.checked()
    }

    /// Whether so many bytes are whole samples, as a row and a block must be.
    pub fn check_whole(self, bytes: u64) -> Result<(), ConfigError> {
        let cut = self.samples.filter(|it| !bytes.is_multiple_of(it.0.width() as u64));
        cut.map_or(Ok(()), |(samples, _)| Err(ConfigError::PartOfSample(samples)))
    }

    /// Whether an input can be cut into joined streams of so many bytes each.
    #[doc(hidden)]
    pub fn check_restart(self, bytes: u64) -> Result<(), ConfigError> {
        let frame = self
            .samples
            .map_or(1, |(samples, channels)| samples.width() as u64 * u64::from(channels));
        if !self.format.family().checks_itself() {
            return Err(ConfigError::NoRestart);
        }
        bytes.is_multiple_of(frame).then_some(()).ok_or(ConfigError::PartOfFrame(frame))
    }

    /// Whether its streams can have [segments](crate::Encoder::end_segment).
    pub fn check_segments(self) -> Result<(), ConfigError> {
        self.format.family().has_segments(self).then_some(()).ok_or(ConfigError::NoSegments)
    }

    pub(crate) fn has_whole_bytes(self) -> bool {
        u32::from(self.min_code_size) == u8::BITS
    }

    fn checked(self) -> Result<Self, ConfigError> {
        let has_differences = self.samples.map_or(self.delta.is_some(), |it| !it.0.is_logic());
        if self.delta.is_some() && self.samples.is_some() {
            return Err(ConfigError::DeltaAndSamples);
        } else if (self.delta.is_some() || self.samples.is_some()) && !self.has_whole_bytes() {
            return Err(ConfigError::NarrowDelta);
        } else if self.row.is_some_and(|row| row == 0 || !has_differences) {
            return Err(ConfigError::Row);
        }
        self.check_whole(self.row.unwrap_or(0).into())?;
        self.format.family().check(self).map(|()| self)
    }

    /// The widest code, which gives the size of the dictionary.
    pub fn bits(self) -> u8 {
        self.bits
    }

    /// The distance of the delta, if there is one.
    pub fn delta(self) -> Option<u8> {
        self.delta
    }

    /// The type of the samples and their channels, if the input is samples.
    pub fn samples(self) -> Option<(Samples, u8)> {
        self.samples
    }

    /// The most bytes that LZW gets for each sample, or for each byte.
    #[doc(hidden)]
    pub fn most_coded_bytes(self) -> usize {
        self.samples.map_or(1, |(samples, _)| samples.width() + usize::from(self.row.is_none()))
    }

    /// The bytes in a row of differences, if they have rows.
    pub fn row(self) -> Option<u32> {
        self.row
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

    /// The command's options that give it, but for its bits.
    #[doc(hidden)]
    pub fn options(self) -> Vec<(&'static str, String)> {
        fn shown(value: Option<impl ToString>) -> Option<String> {
            value.as_ref().map(ToString::to_string)
        }
        let (format, (samples, channels)) = (self.format, self.samples.unzip());
        let all = [
            ("format", Some(format.to_string())),
            ("min-code-size", shown((format == Format::Gif).then_some(self.min_code_size))),
            ("early-change", shown((format == Format::Pdf).then_some(u8::from(self.early_change)))),
            ("when-full", shown(Some(self.when_full).filter(|&it| it != format.policies()[0]))),
            ("delta", shown(self.delta)),
            ("samples", shown(samples)),
            ("channels", shown(channels.filter(|&it| it > 1))),
            ("row", shown(self.row)),
        ];
        all.into_iter().filter_map(|(name, value)| Some((name, value?))).collect()
    }

    /// The format's row of rules, with the options applied.
    #[doc(hidden)]
    pub fn rules(self) -> Rules {
        Rules {
            literal_bits: self.min_code_size,
            early_change: self.early_change,
            ..rules::row(self.format, self.bits)
        }
    }

    /// Every configuration that `cfg_` ports can choose, with a dictionary of this size.
    #[doc(hidden)]
    pub fn all_with(bits: u8) -> Vec<Config> {
        Self::all().into_iter().flat_map(|config| config.with_bits(bits)).collect()
    }

    /// The same, with the largest dictionary.
    #[doc(hidden)]
    pub fn all() -> Vec<Config> {
        let mut all = Vec::new();
        for &format in Format::SELECTABLE {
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
