//! The payloads. Numbers are little-endian, and a reader ignores bytes past those that it knows.

use lzwcam_model::cam::Cam;
use lzwcam_model::{CODE_BITS, Config, rules};
use std::ops::Range;

/// The version of the protocol.
pub const VERSION: u8 = 1;

fn number(payload: &[u8], field: Range<usize>) -> Option<u64> {
    Some(payload.get(field)?.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
}

/// The board's answer to a hello.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Greeting {
    /// The two bytes of the host's hello, which tell this answer from an old one.
    pub nonce: u16,
    /// The board's [`VERSION`].
    pub version: u8,
    /// The clock of its core.
    pub clock_hz: u32,
    /// The release of lzwcam that built it: major, minor, patch.
    pub build: [u8; 3],
    /// The width of its codes.
    pub bits: u8,
    /// Its CAM; `None` for one that is newer than this host.
    pub cam: Option<Cam>,
    /// Whether it heeds a job's [`Segment`].
    pub segments: bool,
}

impl Greeting {
    /// Where the nonce is. It and the version keep their places in every version.
    pub const NONCE: Range<usize> = 0..2;

    /// The payload.
    pub fn encode(&self) -> Vec<u8> {
        let cam =
            Cam::ALL.iter().position(|&cam| Some(cam) == self.cam).map_or(u8::MAX, |at| at as u8);
        [
            &self.nonce.to_le_bytes()[..],
            &[self.version],
            &self.clock_hz.to_le_bytes(),
            &self.build,
            &[self.bits, cam, self.segments.into()],
        ]
        .concat()
    }

    /// Reads a payload.
    pub fn decode(payload: &[u8]) -> Option<Self> {
        Some(Self {
            nonce: number(payload, Self::NONCE)? as u16,
            version: *payload.get(2)?,
            clock_hz: number(payload, 3..7)? as u32,
            build: *payload.get(7..)?.first_chunk()?,
            // A board of release 0.1.0 stops here.
            bits: Some(payload.get(10).map_or(CODE_BITS as u8, |&bits| bits))
                .filter(|bits| rules::BITS.contains(bits))?,
            cam: Cam::ALL.get(payload.get(11).map_or(0, |&at| at.into())).copied(),
            segments: payload.get(12).is_some_and(|abilities| abilities & 1 == 1),
        })
    }
}

/// Which way a core turns its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Plain bytes to a stream.
    Compress,
    /// A stream to plain bytes.
    Decompress,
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
    /// The bit of `cfg_decompress`.
    pub const DECOMPRESS: usize = 15;

    /// The payload.
    pub fn encode(&self, segment: Segment) -> Vec<u8> {
        let word = (self.config.format() as u16) << Self::FORMAT
            | u16::from(self.config.min_code_size()) << Self::MIN_CODE_SIZE
            | u16::from(self.config.early_change()) << Self::EARLY_CHANGE
            | (self.config.when_full() as u16) << Self::WHEN_FULL
            | u16::from(segment.resumed) << Segment::RESUMED
            | u16::from(segment.goes_on) << Segment::GOES_ON
            | u16::from(self.direction == Direction::Decompress) << Self::DECOMPRESS;
        word.to_le_bytes().into()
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

    /// Reads a payload.
    pub fn decode(payload: &[u8]) -> Option<Self> {
        Some(Self {
            error_code: number(payload, Self::ERROR_CODE)? as u8,
            cam_dropped: number(payload, Self::CAM_DROPPED)? as u16,
            bytes_in: number(payload, Self::BYTES_IN)? as u32,
            bytes_out: number(payload, Self::BYTES_OUT)? as u32,
            cycles: number(payload, Self::CYCLES)?,
        })
    }
}
