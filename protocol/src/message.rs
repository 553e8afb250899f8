//! The payloads of a job. Numbers are little-endian, and a reader ignores bytes past those that it knows.

use lzwcam_model::{Config, Format, WhenFull};
use std::ops::Range;

pub(crate) fn number(payload: &[u8], field: Range<usize>) -> Option<u64> {
    Some(payload.get(field)?.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
}

/// Which way a core turns its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Plain bytes to a stream.
    Compress,
    /// A stream to plain bytes.
    Decompress,
}

impl Direction {
    /// What it does, in a word.
    pub fn verb(self) -> &'static str {
        if self == Self::Compress { "compress" } else { "decompress" }
    }
}

/// What the board is to do with the input that follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    /// Which way.
    pub direction: Direction,
    /// The format.
    pub config: Config,
}

impl Job {
    /// The lowest bit of `cfg_format` in the payload's 16.
    pub const FORMAT: usize = 0;
    /// The lowest bit of `cfg_min_code_size`.
    pub const MIN_CODE_SIZE: usize = 4;
    /// The bit of `cfg_early_change`.
    pub const EARLY_CHANGE: usize = 8;
    /// The lowest bit of `cfg_when_full`.
    pub const WHEN_FULL: usize = 9;
    /// The bit that has the board's [`pattern`](crate::pattern) take the place of the input.
    pub const MEASURE: usize = 13;
    /// The bit that asks for [coarse grants](crate::frame::COARSE_GRANT_UNIT).
    pub const COARSE_GRANTS: usize = 14;
    /// The bit of `cfg_decompress`.
    pub const DECOMPRESS: usize = 15;

    /// The payload, as a number.
    pub fn word(&self, segment: Segment) -> u16 {
        // The port has two bits, and 0 is the format's own policy.
        (self.config.format() as u16) << Self::FORMAT
            | u16::from(self.config.min_code_size()) << Self::MIN_CODE_SIZE
            | u16::from(self.config.early_change()) << Self::EARLY_CHANGE
            | (self.config.when_full() as u16 & 3) << Self::WHEN_FULL
            | u16::from(segment.resumed) << Segment::RESUMED
            | u16::from(segment.goes_on) << Segment::GOES_ON
            | u16::from(self.direction == Direction::Decompress) << Self::DECOMPRESS
    }

    /// The format that such a number asks for.
    pub(crate) fn config_of(word: u16) -> Option<Config> {
        let field = |lowest: usize, bits: u8| (word >> lowest) as u8 & ((1 << bits) - 1);
        let format = *Format::ALL.iter().find(|&&it| it as u8 == field(Self::FORMAT, 3))?;
        let policy = WhenFull::ALL.iter().find(|&&it| it as u8 == field(Self::WHEN_FULL, 2));
        // Each format refuses the options of the others.
        let mut config = Config::new(format);
        config = config.with_min_code_size(field(Self::MIN_CODE_SIZE, 4)).unwrap_or(config);
        config = config.with_early_change(field(Self::EARLY_CHANGE, 1) == 1).unwrap_or(config);
        policy.map_or(Some(config), |&policy| config.with_when_full(policy).ok())
    }
}

/// The place of a job's output in its stream, when compressing. The default is the whole stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Segment {
    /// Another came before it.
    pub resumed: bool,
    /// Another comes after it.
    pub goes_on: bool,
}

impl Segment {
    /// The bit of `resumed` in a job's payload.
    pub const RESUMED: usize = 11;
    /// The bit of `goes_on`.
    pub const GOES_ON: usize = 12;
}

/// A job's status, and the board's own counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Done {
    /// The core's `error_code`.
    pub error_code: u8,
    /// The core's `cam_dropped`.
    pub cam_dropped: u16,
    /// The bytes that the core took before its last output beat. It wraps.
    pub bytes_in: u32,
    /// The bytes that it gave. It wraps.
    pub bytes_out: u32,
    /// From the first input beat to the last output beat, the waits for the line included.
    pub cycles: u64,
    /// For a measurement: the [`check`](crate::pattern::check) of the output.
    pub check: Option<u32>,
}

impl Done {
    /// Where `error_code` is.
    pub const ERROR_CODE: Range<usize> = 0..1;
    /// Where `cam_dropped` is.
    pub const CAM_DROPPED: Range<usize> = 1..3;
    /// Where `bytes_in` is.
    pub const BYTES_IN: Range<usize> = 3..7;
    /// Where `bytes_out` is.
    pub const BYTES_OUT: Range<usize> = 7..11;
    /// Where `cycles` is.
    pub const CYCLES: Range<usize> = 11..17;
    /// Where `check` is.
    pub const CHECK: Range<usize> = 17..21;

    /// Reads a payload.
    pub fn decode(payload: &[u8]) -> Option<Self> {
        Some(Self {
            error_code: number(payload, Self::ERROR_CODE)? as u8,
            cam_dropped: number(payload, Self::CAM_DROPPED)? as u16,
            bytes_in: number(payload, Self::BYTES_IN)? as u32,
            bytes_out: number(payload, Self::BYTES_OUT)? as u32,
            cycles: number(payload, Self::CYCLES)?,
            check: number(payload, Self::CHECK).map(|check| check as u32),
        })
    }
}
