//! What a board says of itself, and so which jobs it can do.

use crate::frame::{LEAST_WINDOW, MAX_PAYLOAD, MOST_WINDOW};
use crate::message::{Direction, Job, Segment, number};
use lzwcam_model::cam::Cam;
use lzwcam_model::{CODE_BITS, Config, family, rules, stages};
use std::fmt;
use std::ops::{Range, RangeInclusive};

/// The versions of the protocol. A board says 1 if it carries the codec with `cfg_` ports, which is all
/// that a host of version 1 knows; 3 if its format's options are more than a stage; and else 2.
pub const VERSIONS: RangeInclusive<u8> = 1..=3;

/// The core that a board carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Carried {
    /// Its direction; `None` for the codec, which has both.
    pub only: Option<Direction>,
    /// The width of its codes.
    pub bits: u8,
    /// Its CAM; `None` for one that is newer than this host.
    pub cam: Option<Cam>,
    /// The one format that it has; `None` if each job chooses.
    pub format: Option<Config>,
    /// Whether it can be flushed.
    pub flush: bool,
    /// The samples in a beat of its input.
    pub per_clock: usize,
}

impl Carried {
    /// Whether it can turn its input that way.
    pub fn has(&self, direction: Direction) -> bool {
        self.only.is_none_or(|only| only == direction)
    }

    /// Whether it can do a job.
    pub fn can(&self, Job { direction, config }: Job) -> bool {
        let reads = |format: Config| {
            // A decoder has no policy, and that of a standard format reads smaller dictionaries too.
            let bits = if format.format().family().checks_itself() {
                config.bits()
            } else {
                format.bits()
            };
            config.with_bits(bits).and_then(|it| it.with_when_full(format.when_full()))
                == Ok(format)
        };
        self.has(direction)
            && match self.format {
                None => is_selectable(config),
                Some(format) => {
                    format == config || direction == Direction::Decompress && reads(format)
                }
            }
    }

    /// The core that is most like it, and can do a job.
    pub fn changed_for(self, job: Job) -> Self {
        let is_codec = self.only.is_none() && is_selectable(job.config);
        let (only, format) = (!is_codec).then_some((job.direction, job.config)).unzip();
        Self { only, format, bits: job.config.bits(), flush: false, per_clock: 1, ..self }
    }
}

/// Whether `cfg_` ports can choose all of it.
fn is_selectable(config: Config) -> bool {
    Config::all_with(config.bits()).contains(&config)
}

/// The options of `lzwcam flash` that give it.
impl fmt::Display for Carried {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.only.map_or(Ok(()), |only| write!(f, "--core {}or ", only.verb()))?;
        for (name, value) in self.format.map_or(Vec::new(), Config::options) {
            write!(f, "--{name} {value} ")?;
        }
        write!(f, "--bits {}", self.bits)?;
        if let Some(cam) = self.cam.filter(|_| self.has(Direction::Compress)) {
            write!(f, " --cam {}", cam.name())?;
        }
        if self.per_clock > 1 {
            write!(f, " --per-clock {}", self.per_clock)?;
        }
        f.write_str(if self.flush { " --flush" } else { "" })
    }
}

/// The board's answer to a hello.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Greeting {
    /// The two bytes of the host's hello, which tell this answer from an old one.
    pub nonce: u16,
    /// The clock of its core.
    pub clock_hz: u32,
    /// The release of lzwcam that built it: major, minor, patch.
    pub build: [u8; 3],
    /// Its core.
    pub core: Carried,
    /// Whether it heeds a job's [`Segment`].
    pub segments: bool,
    /// Whether it has the [`pattern`](crate::pattern).
    pub measures: bool,
    /// The bytes of its input buffer.
    pub window: usize,
}

const DIRECTIONS: [Option<Direction>; 3] =
    [None, Some(Direction::Compress), Some(Direction::Decompress)];

impl Greeting {
    /// Where the nonce is. It and the version keep their places in every version.
    pub const NONCE: Range<usize> = 0..2;
    /// Where the version is.
    pub const VERSION: usize = 2;

    /// The payload.
    pub fn encode(&self) -> Vec<u8> {
        let Carried { only, bits, cam, format, flush, per_clock } = self.core;
        let has_header = format.is_some_and(|it| it.signal().is_some());
        let version = if (only, format) == (None, None) { 1 } else { 2 + u8::from(has_header) };
        let cam = Cam::ALL.iter().position(|&it| Some(it) == cam).map_or(u8::MAX, |at| at as u8);
        let features = [self.segments, self.measures, flush, format.is_some()];
        let features = features.iter().rfold(0, |all, &it| all << 1 | u8::from(it));
        let direction = DIRECTIONS.iter().position(|&it| it == only).unwrap_or(0) as u8;
        let described = format.map_or(Vec::new(), |config| {
            let word = Job { direction: Direction::Compress, config }.word(Segment::default());
            if has_header {
                return [vec![per_clock as u8], config.format().family().header(config)].concat();
            }
            [&word.to_le_bytes(), &stages::header::write(config)[..]].concat()
        });
        [
            &self.nonce.to_le_bytes()[..],
            &[version],
            &self.clock_hz.to_le_bytes(),
            &self.build,
            &[bits, cam, features, (self.window / MAX_PAYLOAD) as u8, direction],
            &described,
        ]
        .concat()
    }

    /// Reads a payload. That of an older board ends early.
    pub fn decode(payload: &[u8]) -> Option<Self> {
        let byte = |at: usize, absent: u8| payload.get(at).copied().unwrap_or(absent);
        let has = |feature: u8| byte(12, 0) >> feature & 1 == 1;
        let bits = Some(byte(10, CODE_BITS as u8)).filter(|bits| rules::BITS.contains(bits))?;
        let (format, per_clock) = match (has(3), byte(Self::VERSION, 0)) {
            (false, _) => (None, 1),
            (true, ..3) => (Some(fixed_format(payload.get(15..)?)?), 1),
            (true, _) => (Some(family::read_header(payload.get(16..)?).ok()??), byte(15, 1).into()),
        };
        let core = Carried {
            only: *DIRECTIONS.get(usize::from(byte(14, 0)))?,
            bits,
            cam: Cam::ALL.get(usize::from(byte(11, 0))).copied(),
            format,
            per_clock,
            flush: has(2),
        };
        Some(Self {
            nonce: number(payload, Self::NONCE)? as u16,
            clock_hz: number(payload, 3..7).filter(|&hertz| hertz > 0)? as u32,
            build: *payload.get(7..)?.first_chunk()?,
            core,
            segments: has(0),
            measures: has(1),
            window: (usize::from(byte(13, 0)) * MAX_PAYLOAD).clamp(LEAST_WINDOW, MOST_WINDOW),
        })
    }
}

/// A job's settings, and then the size and the stage as a stream's header has them.
fn fixed_format(bytes: &[u8]) -> Option<Config> {
    let (&word, rest) = bytes.split_first_chunk()?;
    stages::header::read(Job::config_of(u16::from_le_bytes(word))?, rest).ok()?
}

#[cfg(test)]
mod tests {
    use super::*;
    use lzwcam_model::{Format, Samples};

    #[test]
    fn a_greeting_gives_back_any_core() {
        let mut configs = [Config::all_with(10), Config::all()].concat();
        for plain in [Format::Recycle, Format::Tiff].map(Config::new) {
            configs.extend([plain, plain.with_delta(64).and_then(|it| it.with_row(99)).unwrap()]);
            configs.extend(Samples::ALL.iter().flat_map(|&it| plain.with_samples(it, 1)));
        }
        let signal = Config::new(Format::Signal).with_predictor([-16, 0, 3, 16]).unwrap();
        configs.extend([signal, signal.with_sample_rate("1000/3".parse().unwrap()).unwrap()]);
        for (at, format) in [None].into_iter().chain(configs.into_iter().map(Some)).enumerate() {
            let (bits, only) = (format.unwrap_or_default().bits(), DIRECTIONS[at % 3]);
            let per_clock = format.and_then(Config::signal).map_or(1, |_| 4);
            let core = Carried {
                only,
                bits,
                cam: Some(Cam::Split),
                format,
                flush: at % 2 == 1,
                per_clock,
            };
            let greeting = Greeting {
                nonce: 7,
                clock_hz: 95_833_333,
                build: [1, 2, 3],
                core,
                segments: at % 5 == 0,
                measures: at % 7 == 0,
                window: 2560,
            };
            assert_eq!(Greeting::decode(&greeting.encode()), Some(greeting));
            assert_eq!(greeting.encode()[Greeting::VERSION] == 1, at == 0);
        }
    }
}
