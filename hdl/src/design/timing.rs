//! The clocks that a core takes at worst. The data sheet prints these, and the tests attack them.

use super::{Core, Design};
use crate::blocks::fifo::{SAMPLE_FIFO_DEPTH, SKID_DEPTH, ram_depth};
use lzwcam_protocol::Direction;

/// An iCE40's block RAMs do not work for the first 3 µs or so after configuration. So the first reset must last this long.
pub const POWER_UP_MICROSECONDS: u64 = 15;
/// That long, at up to 270 MHz.
pub const POWER_UP_CLOCKS: u64 = 4096;

/// From an input beat to the last output that it makes, in a compressor with no stage.
const PIPELINE: u64 = 34;
/// What a sweep takes beside a clock for each row.
const AROUND_SWEEP: u64 = 4;
/// The registers of the samples stage, beside its FIFO.
const SAMPLE_REGISTERS: u64 = 7;

/// One direction of a core, with its input always there and its output always ready. A packet takes at most the sum of
/// its bytes, its end, its CLEARs and its flushes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Timing {
    /// The most bytes that the engine has for one beat of the plain side: 1, unless there are samples.
    pub coded_bytes: u64,
    /// For each of those.
    pub byte: f64,
    /// For the end of a packet, up to the first beat of the next.
    pub packet: u64,
    /// For a CLEAR; 0 if there are none.
    pub clear: u64,
    /// The fewest bytes from one of a compressor's CLEARs to the next.
    pub between_clears: u64,
    /// For a flush.
    pub flush: u64,
    /// For what waits in an engine's own FIFOs to come out. It is a part of `packet`.
    pub drain: u64,
}

impl Timing {
    /// For an engine with no CLEAR.
    pub(crate) fn new(byte: f64, packet: u64, flush: u64) -> Self {
        Self { coded_bytes: 1, byte, packet, clear: 0, between_clears: u64::MAX, flush, drain: 0 }
    }

    pub(crate) fn with_drain(self, drain: u64) -> Self {
        Self { drain, ..self }
    }

    pub(crate) fn with_clears(self, clear: u64, between_clears: u64) -> Self {
        Self { clear, between_clears, ..self }
    }

    /// For each beat of a long packet, with its share of the CLEARs.
    pub fn beat(self) -> f64 {
        self.coded_bytes as f64 * (self.byte + self.clear as f64 / self.between_clears as f64)
    }

    /// The most clocks by which a compressor falls behind a source that it keeps up with in the long run. A FIFO
    /// before it must hold the beats of so many.
    pub fn backlog(self) -> u64 {
        self.packet + self.clear + self.flush + 2 * self.coded_bytes
    }
}

impl Design {
    /// The clocks for which it takes no input while it erases its dictionary.
    pub(crate) fn sweep_clocks(&self) -> u64 {
        (self.family().swept_rows)(self) as u64 + AROUND_SWEEP
    }

    /// The most clocks from a reset until it takes input.
    pub fn ready_clocks(&self) -> u64 {
        self.sweep_clocks() + 4
    }

    /// Of one of its directions. With lanes, it is that of one lane.
    pub fn timing(&self, direction: Direction) -> Timing {
        let coded_bytes = self.tied.map_or(1, |config| config.most_coded_bytes()) as u64;
        let has_delta = self.tied.is_some_and(|config| config.delta().is_some());
        let stages =
            u64::from(has_delta) + self.samples().map_or(0, |_| SAMPLE_REGISTERS + coded_bytes);
        let bare = (self.family().timing)(self, direction);
        let flushes = direction == Direction::Decompress || self.flush || self.lanes.is_some();
        let flush = if flushes { bare.flush + u64::from(self.samples().is_some()) } else { 0 };
        Timing { coded_bytes, packet: bare.packet + stages, flush, ..bare }
    }

    /// With the output ready, the most clocks from a flush beat or a last beat to the last output that it makes:
    /// usually, during a CLEAR, and when each beat that waits in the core is a flush too.
    pub fn latencies(&self) -> [u64; 3] {
        let sweep = if self.family().keeps_dictionary { AROUND_SWEEP } else { self.sweep_clocks() };
        let has_delta = self.tied.is_some_and(|config| config.delta().is_some());
        // The samples stage has so many places for a sample, each of which may make this many bytes.
        let (samples, bytes) = self.samples().map_or((0, 0), |it| {
            (SAMPLE_FIFO_DEPTH as u64 + SAMPLE_REGISTERS, it.width() as u64 + 2)
        });
        let waiting = SKID_DEPTH as u64 * (1 + u64::from(has_delta)) + samples;
        let usual = PIPELINE
            + waiting * bytes
            + (self.family().timing)(self, Direction::Compress).drain
            + if self.core == Core::Codec { 2 * u64::from(self.bits) } else { 0 };
        [usual, usual + sweep, (PIPELINE + sweep) * waiting + usual]
    }

    /// For a core with lanes: the most clocks that a lane needs for a block.
    pub fn block_clocks(&self) -> u64 {
        let (block, timing) =
            (self.lanes.map_or(0, |it| it.block()), self.timing(Direction::Compress));
        block + block / timing.between_clears * timing.clear + timing.flush
    }

    /// For a core with lanes: the most clocks from the last input beat to the last output beat. Each lane may have a FIFO
    /// full of blocks behind the one that it works on.
    pub fn lanes_latency(&self) -> u64 {
        let waiting = self.lanes.map_or(0, |it| ram_depth(it.words()).div_ceil(it.words()));
        (1 + waiting as u64) * self.block_clocks() + self.latencies()[0]
    }
}
