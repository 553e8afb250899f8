//! What a recorder is asked for, and the sizes that follow from that.

use super::{admitter::AFTER_UNIT, marker::MARK_CLOCKS, outlet::Outlet};
use crate::blocks::{counter::Counter, crossing::CrossingFifo, fifo::SLACK, ram::ice40_rams};
use crate::constants::{BYTE_BITS, WIDE_BITS};
use crate::design::{Design, DesignError};
use lzwcam_model::{Mark, SampleRate};
use lzwcam_protocol::Direction;
use std::time::Duration;

/// A stream is the whole units nearest to so many bytes, unless another size is given.
const USUAL_RESTART: u64 = 256 << 10;
/// A block RAM has so many words anyway.
const LEAST_DEPTH: usize = 256;
/// The sensor's clocks from a beat that leaves the input FIFO until the admitter knows of it, and from one that comes until it is published.
const CROSSING_BEATS: usize = 10;
/// A mark, the longest header, and the end of a stream.
const FRAMING_BYTES: f64 = (2 * Mark::BYTES + 32) as f64;
/// The output FIFO holds what the link carries in so many seconds, if that is no more than so many bytes.
const CUSHION: (f64, f64) = (0.005, 1900.0);

/// The options of a recorder.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recorder {
    /// The sensor's frames a second.
    pub sample_rate: SampleRate,
    /// The link's bytes a second.
    pub link_rate: u64,
    /// The compressor's clock; by default, the one that it has on a board with its part.
    pub clock_hz: Option<u64>,
    /// The bytes of a stream.
    pub restart: Option<u64>,
    /// It flushes after every so many bytes.
    pub block: Option<u64>,
    /// It flushes when a sample has waited so long.
    pub latency: Option<Duration>,
    /// The width of its output.
    pub out_bytes: usize,
}

/// Rates or sizes that no recorder can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RecorderError {
    #[error("--out-bytes is 1, 2, 4, 8 or 16")]
    OutBytes,
    #[error(
        "this recorder takes {0} bytes at a time, so --{1} is a multiple of {0}, and at most 4G of those"
    )]
    Unit(u64, &'static str),
    #[error("--latency is from {0} ns, which a flush takes at this clock, to {1} s")]
    Latency(u64, u64),
    /// With the least clock, in kHz.
    #[error("the clock is too slow for this sample rate; give --clock {} or more{}", *.0 as f64 / 1e3, .1)]
    TooSlow(u64, &'static str),
    #[error("a FIFO would need more than {most} words; give a faster --clock", most = CrossingFifo::MOST)]
    TooDeep,
}

/// A recorder's sizes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The bytes of a frame, of the sensor's beat, of the compressor's output, and of the link's beat.
    pub frame_bytes: usize,
    pub beat_bytes: usize,
    pub word_bytes: usize,
    pub out_bytes: usize,
    /// The beats that are taken or dropped together.
    pub unit_beats: usize,
    pub restart_beats: u64,
    pub block_beats: Option<u64>,
    pub latency_clocks: Option<u64>,
    pub clock_hz: u64,
    /// Bytes a second: the sensor's; the most that the compressor makes of them; and the link's, as far as the port can give them.
    pub sensor_rate: f64,
    pub noise_rate: f64,
    pub link_rate: f64,
    /// The most clocks that a beat takes, with its share of the restarts and the flushes.
    pub beat_clocks: f64,
    /// The most clocks by which the compressor falls behind the sensor.
    pub backlog_clocks: u64,
    /// In entries, and in words.
    pub input_depth: usize,
    pub output_depth: usize,
    /// The output that the compressor holds back in mid-stream.
    pub burst_bytes: usize,
    /// What the output FIFO holds beside the compressor's own bursts.
    pub spare_bytes: u64,
}

impl Recorder {
    pub fn new(sample_rate: SampleRate, link_rate: u64) -> Self {
        Self {
            sample_rate,
            link_rate,
            clock_hz: None,
            restart: None,
            block: None,
            latency: None,
            out_bytes: 1,
        }
    }

    /// Its compressor has a flush input.
    pub(crate) fn flushes(self) -> bool {
        self.block.is_some() || self.latency.is_some()
    }

    /// Each by its name on the command line.
    pub(crate) fn options(self) -> impl Iterator<Item = (&'static str, String)> {
        let time = |it: Duration| {
            let units = [(1_000_000_000, "s"), (1_000_000, "ms"), (1000, "us"), (1, "ns")];
            let unit = units.into_iter().find(|unit| it.as_nanos().is_multiple_of(unit.0));
            unit.map(|(nanoseconds, name)| format!("{}{name}", it.as_nanos() / nanoseconds))
        };
        let all = [
            ("sample-rate", Some(self.sample_rate.to_string())),
            ("link-rate", Some(self.link_rate.to_string())),
            ("clock", self.clock_hz.map(|hertz| (hertz as f64 / 1e6).to_string())),
            ("restart", self.restart.map(|it| it.to_string())),
            ("block", self.block.map(|it| it.to_string())),
            ("latency", self.latency.and_then(time)),
            ("out-bytes", (self.out_bytes > 1).then(|| self.out_bytes.to_string())),
        ];
        all.into_iter().filter_map(|(name, value)| Some((name, value?)))
    }

    /// Round this compressor.
    pub(crate) fn plan(self, core: &Design) -> Result<Plan, DesignError> {
        let (config, timing) = (core.tied.unwrap_or_default(), core.timing(Direction::Compress));
        config.check_marks()?;
        if !self.out_bytes.is_power_of_two() || self.out_bytes > WIDE_BITS / BYTE_BITS {
            return Err(RecorderError::OutBytes.into());
        }
        let ([beat_bytes, word_bytes], frame_bytes) = (core.beat_bytes(), config.frame_bytes());
        let unit_beats = (1..).find(|beats| beats * beat_bytes % frame_bytes == 0).unwrap_or(1);
        let (beat, unit) = (beat_bytes as u64, (unit_beats * beat_bytes) as u64);
        let beats = |bytes: u64, step: u64, option| {
            let fits = bytes.is_multiple_of(step) && (1..=Counter::MOST).contains(&(bytes / beat));
            fits.then_some(bytes / beat).ok_or(RecorderError::Unit(step, option))
        };
        let restart = self.restart.unwrap_or((USUAL_RESTART + unit / 2) / unit * unit);
        let restart_beats = beats(restart, unit, "restart")?;
        let block_beats = self.block.map(|bytes| beats(bytes, beat, "block")).transpose()?;

        let clock_hz = self.clock_hz.unwrap_or(core.part_mhz() * 1_000_000);
        let (clock, sensor_rate) = (clock_hz as f64, self.sample_rate.hertz() * frame_bytes as f64);
        let beat_rate = sensor_rate / beat as f64;
        // A flush may need a beat of its own.
        let (flush, restart_clocks) = (timing.flush + 1, timing.packet + MARK_CLOCKS);
        let beat_clocks = timing.beat()
            + restart_clocks as f64 / restart_beats as f64
            + block_beats.map_or(0.0, |beats| flush as f64 / beats as f64);
        let timed_flushes = self.latency.map_or(0.0, |it| beat_rate.min(1.0 / it.as_secs_f64()));
        let least_hz = beat_rate * beat_clocks + timed_flushes * flush as f64;
        if least_hz > clock {
            let wider =
                core.with(|it| it.per_clock *= 2).map_or("", |_| ", or a larger --per-clock");
            return Err(RecorderError::TooSlow((least_hz / 1e3).ceil() as u64, wider).into());
        }
        let latency_clocks = self.latency.map(|it| (it.as_secs_f64() * clock).round() as u64);
        if latency_clocks.is_some_and(|it| !(flush..=Counter::MOST).contains(&it)) {
            let least = (flush as f64 * 1e9 / clock).ceil() as u64;
            return Err(RecorderError::Latency(least, Counter::MOST / clock_hz).into());
        }

        let backlog_clocks = timing.backlog() + MARK_CLOCKS;
        let backlog = backlog_clocks as f64 * beat_rate / clock;
        // A sensor may give a whole unit at once, and room for another is kept free.
        let entries = backlog.ceil() as usize + 2 * unit_beats + AFTER_UNIT + CROSSING_BEATS;

        let seconds = restart as f64 / sensor_rate;
        let flushes = block_beats.map_or(0, |it| restart_beats / it)
            + (timed_flushes * seconds).ceil() as u64;
        let noise_rate =
            (config.compress_bound(restart, flushes) + Mark::BYTES as u64) as f64 / seconds;
        let link_rate = (self.link_rate as f64).min(self.out_bytes as f64 * clock);
        // The compressor gives a segment at once, and after a restart all that has waited. The link takes some of that meanwhile.
        let at_once =
            core.family().burst_bytes as f64 + backlog / beat_rate * link_rate.min(noise_rate);
        let bursts =
            at_once * (1.0 - link_rate / (word_bytes as f64 * clock)).max(0.0) + FRAMING_BYTES;
        let cushion = (CUSHION.0 * link_rate).min(CUSHION.1);
        let words = (bursts.max(cushion) / word_bytes as f64).ceil() as usize + SLACK;
        let [input_depth, output_depth] =
            [entries, words].map(|it| it.next_power_of_two().max(LEAST_DEPTH));
        if input_depth.max(output_depth) > CrossingFifo::MOST {
            return Err(RecorderError::TooDeep.into());
        }
        Ok(Plan {
            frame_bytes,
            beat_bytes,
            word_bytes,
            out_bytes: self.out_bytes,
            unit_beats,
            restart_beats,
            block_beats,
            latency_clocks,
            clock_hz,
            sensor_rate,
            noise_rate,
            link_rate,
            beat_clocks,
            backlog_clocks,
            input_depth,
            output_depth,
            burst_bytes: core.family().burst_bytes,
            spare_bytes: (((output_depth - SLACK) * word_bytes) as f64 - bursts) as u64,
        })
    }
}

impl Plan {
    /// The bytes of a stream.
    pub fn restart(&self) -> u64 {
        self.restart_beats * self.beat_bytes as u64
    }

    /// The bytes of a unit.
    pub fn unit_bytes(&self) -> usize {
        self.unit_beats * self.beat_bytes
    }

    /// The bytes that the output FIFO holds before the compressor must wait.
    pub fn output_bytes(&self) -> usize {
        (self.output_depth - SLACK) * self.word_bytes
    }

    /// The entries of the input FIFO that are for a backlog.
    pub fn backlog_entries(&self) -> usize {
        self.input_depth - 2 * self.unit_beats - AFTER_UNIT - CROSSING_BEATS
    }

    /// The seconds for which the compressor may wait for its output, beside its own pauses.
    pub fn slack_seconds(&self) -> f64 {
        let held = (self.backlog_entries() * self.beat_bytes) as f64 / self.sensor_rate;
        held - self.backlog_clocks as f64 / self.clock_hz as f64
    }

    /// The seconds of noise that it rides out, if the link had caught up before; `None` if the link carries noise.
    pub fn noise_seconds(&self) -> Option<f64> {
        let excess = self.noise_rate - self.link_rate;
        (excess > 0.0).then(|| self.spare_bytes as f64 / excess)
    }

    /// The seconds for which the link may then stop instead, under any data.
    pub fn pause_seconds(&self) -> f64 {
        self.spare_bytes as f64 / self.noise_rate
    }

    /// Beside the compressor's.
    pub fn ice40_rams(&self) -> u64 {
        let output = Outlet::widths(self).map(|bits| ice40_rams(self.output_depth, bits));
        CrossingFifo::ice40_rams(self.input_depth, BYTE_BITS * self.beat_bytes)
            + output[0]
            + output[1]
    }

    /// The logic cells that it has beside the compressor's, at most.
    pub fn cells(&self) -> u64 {
        let timers = 50
            * (usize::from(self.block_beats.is_some())
                + usize::from(self.latency_clocks.is_some()));
        (930 + 36 * self.beat_bytes + 35 * self.word_bytes + 35 * self.out_bytes + timers) as u64
    }
}
