//! The options that several commands share.

use crate::terminal;
use crate::usage::usage;
use anyhow::{Context, Result};
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use lzwcam_constraints::Board;
use lzwcam_engine::{Blocks, Task};
use lzwcam_hdl::{Baud, BaudError, Core, Design, Lanes, Spec};
use lzwcam_link::{DEFAULT_BAUD, Host, Job, SerialLine, usb};
use lzwcam_model::cam::Cam;
use lzwcam_model::{CODE_BITS, Config, Format, Samples, WhenFull};
use std::num::NonZeroU64;

/// Parses one of `all` by its name, in any letter case.
pub fn choice<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(|&it| name(it))).try_map(move |text| {
        all.iter().copied().find(|&it| name(it).eq_ignore_ascii_case(&text)).ok_or("unknown")
    })
}

pub fn board() -> impl TypedValueParser<Value = Board> {
    choice(Board::ALL, |board| board.name)
}

#[derive(Clone, Copy)]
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

/// A count of bytes, with the suffixes of `head -c`.
pub fn size(text: &str) -> Result<u64> {
    let (digits, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit =
        |(power, letter): (u32, char)| match suffix.to_ascii_uppercase().strip_prefix(letter)? {
            "" | "IB" => Some(1024u64.pow(power)),
            "B" => Some(1000u64.pow(power)),
            _ => None,
        };
    let unit = if suffix.is_empty() { Some(1) } else { (1..).zip("KMGT".chars()).find_map(unit) };
    let size =
        digits.parse::<u64>().ok().zip(unit).and_then(|(count, unit)| count.checked_mul(unit));
    size.context("a size is a whole number, with K, M, G or T for powers of 1024, or kB, MB, GB or TB for 1000")
}

fn row(text: &str) -> Result<u32> {
    size(text)?.try_into().context("a row is under 4G")
}

#[derive(Args, Clone, Copy, Default)]
pub struct BlockOptions {
    /// End a segment after every so many bytes, as a flush does: a reader gets each block as soon
    /// as it is complete, Ctrl-C keeps what has come, and the model uses every processor
    #[arg(long, value_name = "BYTES", value_parser = block)]
    block: Option<NonZeroU64>,
    /// So many compressors in one core, which take the blocks in turn. --block is then 8192, unless
    /// it is given
    #[arg(long, value_name = "2|4|8")]
    lanes: Option<usize>,
}

impl BlockOptions {
    pub fn blocks(self) -> Result<Blocks> {
        let block = self.block.map_or(Lanes::BLOCK, NonZeroU64::get);
        let lanes = self.lanes.map(|count| Lanes::new(count, block)).transpose().map_err(usage)?;
        Ok(Blocks {
            size: lanes.map_or(self.block, |_| NonZeroU64::new(block)),
            lanes,
            restart: None,
        })
    }
}

/// For a command that makes streams.
#[derive(Args, Clone, Copy, Default)]
pub struct CutOptions {
    #[command(flatten)]
    blocks: BlockOptions,
    /// For recycle: end the stream after every so many bytes, and begin another. A lost byte then costs one
    /// stream, and `decompress --recover` can start at any
    #[arg(long, value_name = "BYTES", value_parser = block)]
    restart: Option<NonZeroU64>,
}

impl CutOptions {
    pub fn blocks(self) -> Result<Blocks> {
        Ok(Blocks { restart: self.restart, ..self.blocks.blocks()? })
    }
}

fn block(text: &str) -> Result<NonZeroU64> {
    NonZeroU64::new(size(text)?).context("a block or a stream has at least one byte")
}

/// A rate that some board can make.
pub fn baud(text: &str) -> Result<u32> {
    let rate = text.parse()?;
    Ok(Board::ALL.iter().find_map(|&board| Baud::new(rate, board).ok()).ok_or(BaudError)?.rate())
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Dictionary")]
pub struct DictionaryOptions {
    /// The dictionary has 2^BITS entries; each bit less halves its RAMs [default: 12, or 11 for
    /// an iCEBreaker]
    #[arg(short, long, value_name = "10|11|12", value_parser = clap::value_parser!(u8).range(10..=12))]
    pub bits: Option<u8>,
    /// The kind of CAM: split is the fastest, banked the first release's, and parallel has registers
    /// in place of RAMs. Their streams differ a little, but for recycle, and any reader takes each [default: banked]
    #[arg(long, value_parser = choice(Cam::ALL, Cam::name))]
    pub cam: Option<Cam>,
}

impl DictionaryOptions {
    pub fn bits(self) -> u8 {
        self.bits.unwrap_or(CODE_BITS as u8)
    }

    pub fn cam(self) -> Cam {
        self.cam.unwrap_or_default()
    }

    /// The core that `spec` asks for, with this dictionary.
    pub fn design(self, spec: Spec) -> Result<Design> {
        let most = if spec.core == Core::Board { spec.board.most_bits } else { spec.bits };
        Spec { bits: self.bits.unwrap_or(most), cam: self.cam(), ..spec }.check().map_err(usage)
    }

    /// A job, with this dictionary.
    pub fn task(self, job: Job, blocks: Blocks) -> Result<Task> {
        Task::new(job, self.cam(), blocks).map_err(usage)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Format")]
pub struct FormatOptions {
    /// The stream's format; gif, tiff and pdf mean their bare LZW data. recycle is our own, which never
    /// stalls and has a CRC. Unless it is given, a file is z (or recycle, if its header says so), and
    /// an exported core has live cfg_ ports
    #[arg(long, value_parser = choice(Format::ALL, Format::name))]
    pub format: Option<Format>,
    /// For gif: the bits per pixel, 2 to 8 [default: 8]
    #[arg(long, value_name = "N")]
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
    #[arg(long, value_name = "N", group = "stage")]
    delta: Option<u8>,
    /// What the input is made of: numbers of so many bits, little- or big-endian, or logic lines. A core then
    /// takes a whole sample on each clock. Decompress with the same, unless it is recycle
    #[arg(long, value_name = "TYPE", group = "stage", value_parser = samples())]
    samples: Option<SampleType>,
    /// The channels whose samples take turns; one of each is 64 bytes at most [default: 1]
    #[arg(long, value_name = "N", requires = "samples")]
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
                "without --format the cfg_ ports are live, so no other format option applies",
            ));
        }
        Ok(None)
    }
}

#[derive(Args)]
#[command(next_help_heading = "Board")]
pub struct LineOptions {
    /// The board's serial device [default: found by its USB identity]
    #[arg(long, value_name = "DEVICE")]
    pub port: Option<String>,
    /// The baud rate that the board is built for, up to 12000000 [default: 1000000]
    #[arg(long, value_parser = baud)]
    pub baud: Option<u32>,
}

impl LineOptions {
    pub fn open(&self) -> Result<Host<SerialLine>> {
        self.open_at(&self.port.clone().map_or_else(|| usb::find_port(&usb::bridges()), Ok)?)
    }

    pub fn open_at(&self, device: &str) -> Result<Host<SerialLine>> {
        let line = SerialLine::open(device, self.baud.unwrap_or(DEFAULT_BAUD))?;
        if let Some(advice) = line.advice() {
            terminal::note(format_args!("lzwcam: note: {advice}"));
        }
        Ok(Host::new(line))
    }
}
