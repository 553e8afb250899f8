//! What a user chooses: the format and its options.

use crate::rules::{self, Rules};
use crate::{Error, Fault, Format, MOST_DELTA, Number, SampleRate, Samples, Signal, WhenFull};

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
    #[error("a restart is for --format recycle or signal, whose streams can be joined")]
    NoRestart,
    /// Nor can anything stand between them.
    #[error(
        "marks and the recorder are for --format recycle or signal, whose streams can be joined"
    )]
    NoMarks,
    /// A stream would start with another channel than the first.
    #[error("a restart comes after whole frames: a multiple of {0} bytes")]
    PartOfFrame(u64),
    /// A row or a block ends inside a sample.
    #[error("a row or a block is whole samples: for {0}, a multiple of {width} bytes", width = _0.width())]
    PartOfSample(Samples),
    /// The format has no CLEAR code, or one that cannot reach a byte boundary.
    #[error(
        "--flush, --block and --lanes cut a stream into segments, which are for z, recycle, signal, tiff, pdf, and gif with a minimum code size of 8"
    )]
    NoSegments,
    /// An option of `signal` was given for another format.
    #[error("{0} is an option of --format signal, not of {1}")]
    NotSignal(&'static str, Format),
    /// A delta, logic or a row was given for `signal`.
    #[error(
        "signal takes --samples with a type of number, and no --delta or --row; for those, or for logic, use --format recycle"
    )]
    OnlyNumbers,
    /// The channels of `signal` are out of range.
    #[error("signal has 1 to 1024 channels, not {0}")]
    SignalChannels(u16),
    /// The format cannot keep so many channels.
    #[error("{0} takes 1 to {most} channels of {1}; --format signal takes up to 1024", most = usize::from(MOST_DELTA) / _1.width())]
    WideFrame(Format, Number),
    /// The zero bits leave under two.
    #[error("{0} has {most} zero bits at most, since two bits must remain", most = 8 * _0.width() - 2)]
    ZeroBits(Number),
    /// A weight is out of range.
    #[error("each of the predictor's four weights is from -16 to 16")]
    Weight,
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
    signal: Option<Signal>,
}

impl Default for Config {
    fn default() -> Self {
        Self::new(Format::default())
    }
}

impl Config {
    /// The format with its default options.
    pub fn new(format: Format) -> Self {
        let (bits, signal) = format.family().defaults();
        let row = rules::row(format, bits);
        Self {
            format,
            min_code_size: row.literal_bits,
            early_change: row.early_change,
            when_full: row.policies[0],
            bits: row.bits,
            delta: None,
            samples: None,
            row: None,
            signal,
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

    /// Sets the size of the dictionary to `2^bits` entries: 10, 11, or by default 12, but 11 for `signal`. An encoder writes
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
        if let Some(number) = samples.number().filter(|_| self.signal.is_some()) {
            return self.with_numbers(number, channels.into());
        } else if !(1..=samples.most_channels()).contains(&channels) {
            return Err(ConfigError::Channels(samples, channels));
        }
        Self { samples: Some((samples, channels)), ..self }.checked()
    }

    /// Takes the input as numbers of this type, with so many channels taking turns. `signal` takes up to 1024, and starts as
    /// one of `s16le`. For another format this is [`with_samples`](Self::with_samples), or for bytes a [delta](Self::with_delta).
    ///
    /// ```
    /// use lzwcam_model::{Config, Format, Number, compress, decompress};
    ///
    /// let config = Config::new(Format::Signal).with_numbers(Number::S16LE, 2)?.with_predictor([8, 0, 0, 0])?;
    /// let ramps: Vec<u8> = (0..20_000i16).flat_map(|at| [at, -at]).flat_map(i16::to_le_bytes).collect();
    /// let stream = compress(config, &ramps)?;
    /// assert!(stream.len() < ramps.len() / 100);
    /// assert_eq!(decompress(Config::new(Format::Signal), &stream)?, ramps);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_numbers(self, number: Number, channels: u16) -> Result<Self, ConfigError> {
        if self.signal.is_some() {
            return self.with_signal("--samples", |it| Signal { number, channels, ..it });
        } else if usize::from(channels) * number.width() > MOST_DELTA.into() {
            return Err(ConfigError::WideFrame(self.format, number));
        }
        match Samples::of(number) {
            Some(samples) => self.with_samples(samples, channels as u8),
            None => self.with_delta(channels as u8),
        }
    }

    /// For `signal`: the low bits of each sample that are always 0, and so are not sent. At least two bits must remain.
    pub fn with_zero_bits(self, zero_bits: u8) -> Result<Self, ConfigError> {
        self.with_signal("--zero-bits", |it| Signal { zero_bits, ..it })
    }

    /// For `signal`: the [weights](Signal::predictor), each from -16 to 16.
    pub fn with_predictor(self, predictor: [i8; 4]) -> Result<Self, ConfigError> {
        self.with_signal("--predictor", |it| Signal { predictor, ..it })
    }

    /// For `signal`: the frames a second, which its header then records.
    pub fn with_sample_rate(self, rate: SampleRate) -> Result<Self, ConfigError> {
        self.with_signal("--sample-rate", |it| Signal { sample_rate: Some(rate), ..it })
    }

    fn with_signal(
        self,
        option: &'static str,
        change: impl FnOnce(Signal) -> Signal,
    ) -> Result<Self, ConfigError> {
        let signal = self.signal.ok_or(ConfigError::NotSignal(option, self.format))?;
        Self { signal: Some(change(signal)), ..self }.checked()
    }

    /// Starts the differences afresh after every so many bytes, and keeps each at its sample's width: TIFF's
    /// and PDF's predictor 2. It comes after the delta or the samples.
    pub fn with_row(self, bytes: u32) -> Result<Self, ConfigError> {
        Self { row: Some(bytes), ..self }.checked()
    }

    /// Whether so many bytes are whole samples, as a row and a block must be.
    pub fn check_whole(self, bytes: u64) -> Result<(), ConfigError> {
        let samples = self.samples.map(|it| it.0).or_else(|| Samples::of(self.signal?.number));
        let cut = samples.filter(|it| !bytes.is_multiple_of(it.width() as u64));
        cut.map_or(Ok(()), |samples| Err(ConfigError::PartOfSample(samples)))
    }

    /// Whether an input can be cut into joined streams of so many bytes each.
    #[doc(hidden)]
    pub fn check_restart(self, bytes: u64) -> Result<(), ConfigError> {
        let frame = self.frame_bytes() as u64;
        if !self.format.family().checks_itself() {
            return Err(ConfigError::NoRestart);
        }
        bytes.is_multiple_of(frame).then_some(()).ok_or(ConfigError::PartOfFrame(frame))
    }

    /// Whether [marks](crate::Mark) can stand between its streams.
    #[doc(hidden)]
    pub fn check_marks(self) -> Result<(), ConfigError> {
        self.format.family().checks_itself().then_some(()).ok_or(ConfigError::NoMarks)
    }

    /// Whether its streams can have [segments](crate::Encoder::end_segment).
    pub fn check_segments(self) -> Result<(), ConfigError> {
        self.format.family().has_segments(self).then_some(()).ok_or(ConfigError::NoSegments)
    }

    pub(crate) fn has_whole_bytes(self) -> bool {
        u32::from(self.min_code_size) == u8::BITS
    }

    fn checked(self) -> Result<Self, ConfigError> {
        self.format.family().check(self)?;
        let has_differences = self.samples.map_or(self.delta.is_some(), |it| !it.0.is_logic());
        if self.delta.is_some() && self.samples.is_some() {
            return Err(ConfigError::DeltaAndSamples);
        } else if (self.delta.is_some() || self.samples.is_some()) && !self.has_whole_bytes() {
            return Err(ConfigError::NarrowDelta);
        } else if self.row.is_some_and(|row| row == 0 || !has_differences) {
            return Err(ConfigError::Row);
        }
        self.check_whole(self.row.unwrap_or(0).into()).map(|()| self)
    }

    /// The widest code, which gives the size of the dictionary.
    pub fn bits(self) -> u8 {
        self.bits
    }

    /// The distance of the delta, if there is one.
    pub fn delta(self) -> Option<u8> {
        self.delta
    }

    /// For `signal`: its samples, and how they are predicted.
    pub fn signal(self) -> Option<Signal> {
        self.signal
    }

    /// The bytes of a sample; 1 if the input is plain bytes.
    pub fn sample_bytes(self) -> usize {
        self.signal.map(|it| it.number.width()).or(self.samples.map(|it| it.0.width())).unwrap_or(1)
    }

    /// The bytes of a *frame*, which is one sample of each channel.
    pub fn frame_bytes(self) -> usize {
        let channels = self.signal.map(|it| it.channels).or(self.samples.map(|it| it.1.into()));
        self.sample_bytes() * usize::from(channels.unwrap_or(1))
    }

    /// Whether a core takes whole samples, and refuses a beat that has a part of one.
    #[doc(hidden)]
    pub fn has_samples(self) -> bool {
        self.samples.is_some() || self.signal.is_some()
    }

    /// The first of these bytes that an encoder refuses, if so many came before them, with its error.
    #[doc(hidden)]
    pub fn find_refused(self, before: u64, plain: &[u8]) -> Option<(usize, Error)> {
        let too_large = u8::try_from(self.rules().literals()).ok();
        let (at, fault) = match too_large {
            Some(limit) => (plain.iter().position(|&byte| byte >= limit)?, Fault::ByteTooLarge),
            None => (self.signal?.find_set_zero_bit(before, plain)?, Fault::ZeroBitSet),
        };
        let offset = before + at as u64;
        Some((at, Error { fault, offset: offset - offset % self.sample_bytes() as u64 }))
    }

    /// The type of the samples and their channels, if the input is samples and the format is not [`signal`](Self::signal).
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
        let all = all.into_iter().chain(self.signal.into_iter().flat_map(Signal::options));
        all.filter_map(|(name, value)| Some((name, value?))).collect()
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
