use super::{choice, size};
use crate::usage::usage;
use anyhow::{Context, Result};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lzwcam_model::{Config, ConfigError, Format, MOST_DELTA, Samples, WhenFull};

#[derive(Clone, Copy, PartialEq)]
enum SampleType {
    /// A delta does for these.
    Bytes,
    Wide(Samples),
}

fn samples() -> impl TypedValueParser<Value = SampleType> {
    let names = Samples::ALL.iter().flat_map(|samples| samples.names());
    PossibleValuesParser::new(["s8", "u8"].iter().chain(names).copied()).map(|text| {
        let is_named = |it: &&Samples| it.names().contains(&&text.to_ascii_lowercase()[..]);
        Samples::ALL.iter().find(is_named).map_or(SampleType::Bytes, |&it| SampleType::Wide(it))
    })
}

/// A small number that the model takes for some format.
fn checked(text: &str, check: fn(u8) -> Result<Config, ConfigError>) -> Result<u8> {
    let number = text.parse()?;
    Ok(check(number).map(|_| number)?)
}

fn row(text: &str) -> Result<u32> {
    size(text)?.try_into().context("a row is under 4G")
}

#[derive(Args, Clone, Copy, PartialEq, Default)]
#[command(next_help_heading = "Format")]
pub struct FormatOptions {
    /// The stream's format. gzip reads z; gif, tiff and pdf are the bare LZW data of those files; recycle is our own, which
    /// never stalls and has a CRC [default: z; an exported core gets cfg_ ports to choose with]
    #[arg(long, value_parser = choice(Format::ALL, Format::name))]
    pub format: Option<Format>,
    /// For gif: the bits per pixel, 2 to 8 [default: 8]
    #[arg(long, value_name = "N", value_parser = |it: &str| checked(it, |it| Config::new(Format::Gif).with_min_code_size(it)))]
    min_code_size: Option<u8>,
    /// For pdf: its EarlyChange [default: 1]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    early_change: Option<u8>,
    /// What to do with a full dictionary [default: adaptive for z, freeze for raw, replace for
    /// recycle, else reset]
    #[arg(long, value_parser = choice(WhenFull::ALL, WhenFull::name))]
    when_full: Option<WhenFull>,
    /// Compress each byte's difference from the one N before it, where N is the bytes of a sample
    /// (1 to 64). Decompress with the same, unless it is recycle
    #[arg(long, value_name = "N", group = "stage", value_parser = |it: &str| checked(it, |it| Config::default().with_delta(it)))]
    delta: Option<u8>,
    /// The type of the input's samples: signed or unsigned numbers, little- or big-endian, or logic lines. A core then
    /// takes a whole sample on each clock. Decompress with the same, unless it is recycle
    #[arg(long, value_name = "TYPE", group = "stage", value_parser = samples())]
    samples: Option<SampleType>,
    /// The number of interleaved channels; one sample of each makes 64 bytes at most [default: 1]
    #[arg(long, value_name = "N", requires = "samples", value_parser = clap::value_parser!(u8).range(1..=i64::from(MOST_DELTA)))]
    channels: Option<u8>,
    /// Start the differences afresh on every row of so many bytes: predictor 2 of TIFF and PDF
    #[arg(long, value_name = "BYTES", requires = "stage", value_parser = row)]
    row: Option<u32>,
}

impl FormatOptions {
    /// The configuration of a file. `writes` is for a command that makes streams.
    pub fn config(&self, bits: u8, writes: bool) -> Result<Config> {
        let mut config =
            Config::new(self.format.unwrap_or_default()).with_bits(bits).map_err(usage)?;
        if let Some(size) = self.min_code_size {
            config = config.with_min_code_size(size).map_err(usage)?;
            if writes && size == 1 {
                return Err(usage("a minimum code size of 1 is only for reading; write with 2"));
            }
        }
        if let Some(early_change) = self.early_change {
            config = config.with_early_change(early_change == 1).map_err(usage)?;
        }
        if let Some(distance) = self.delta {
            config = config.with_delta(distance).map_err(usage)?;
        }
        let channels = self.channels.unwrap_or(1);
        config = match self.samples {
            Some(SampleType::Wide(samples)) => {
                config.with_samples(samples, channels).map_err(usage)?
            }
            Some(SampleType::Bytes) => config.with_delta(channels).map_err(usage)?,
            None => config,
        };
        if let Some(bytes) = self.row {
            config = config.with_row(bytes).map_err(usage)?;
        }
        self.when_full.map_or(Ok(config), |policy| config.with_when_full(policy).map_err(usage))
    }

    /// These, with those of `config` for what is not given.
    pub fn or(self, config: Config) -> Self {
        let format = config.format();
        if self.format.is_some_and(|it| it != format) {
            return self;
        }
        let (samples, channels) = config.samples().unzip();
        let has_stage = self.delta.is_some() || self.samples.is_some();
        Self {
            format: Some(format),
            min_code_size: self
                .min_code_size
                .or((format == Format::Gif).then_some(config.min_code_size())),
            early_change: self
                .early_change
                .or((format == Format::Pdf).then_some(config.early_change().into())),
            when_full: self.when_full.or(Some(config.when_full())),
            delta: if has_stage { self.delta } else { config.delta() },
            samples: if has_stage { self.samples } else { samples.map(SampleType::Wide) },
            channels: self.channels.or(channels),
            row: self.row.or(config.row()),
        }
    }

    /// What a core's `cfg_` ports are tied to, if anything.
    pub fn tied(&self, bits: u8, writes: bool) -> Result<Option<Config>> {
        if self.format.is_some() {
            return self.config(bits, writes).map(Some);
        }
        if let Some(stage) = self.delta.map(|_| "delta").or(self.samples.map(|_| "samples")) {
            return Err(usage(format!("--{stage} needs --format, such as --format z")));
        }
        if self.min_code_size.is_some() || self.early_change.is_some() || self.when_full.is_some() {
            return Err(usage(
                "without --format the core's cfg_ ports choose the format, so no other format option applies; give --format",
            ));
        }
        Ok(None)
    }
}
