//! A sensor and a link on a recorder.

use super::{Edge, Rig, Seen};
use crate::error::Difference;
use crate::{Pin, SimError};
use lzwcam_model::Mark;
use std::io::{Read, Write};

/// After so many clocks in which nothing has moved, a recorder that waits for its sensor is at rest.
const QUIET_CLOCKS: u64 = 96;
/// With its link ready, it gives a byte within so many clocks, if it has any to give.
const PATIENCE: u64 = 100_000;

/// What came of a recording.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Recorded {
    /// The bytes that the sensor gave, which are whole units.
    pub bytes_in: u64,
    /// The bytes that the link took.
    pub bytes_out: u64,
    /// The clocks of `clk` from `ready` to the last of those.
    pub cycles: u64,
    /// The most that the input FIFO and the output FIFO held.
    pub peaks: [u64; 2],
    /// The port of that name, at the end.
    pub overflow: bool,
}

/// Gives the sensor's beats at its rate, and takes bytes at the link's.
pub struct Session<'a> {
    /// The recorder.
    pub rig: Rig,
    /// The frames come at this share of their rate.
    pub pace: f64,
    /// The link's bytes a second.
    pub link_rate: f64,
    /// Given the time of each beat that the link takes: for how many seconds it then stops.
    pub pause: Box<dyn FnMut(f64) -> f64 + 'a>,
    /// It leaves out the clocks on which the recorder is at rest, which changes nothing but the time that it takes.
    pub skips_rest: bool,
    /// When the next beat is due, and when the link is next ready.
    beat_due: f64,
    link_due: f64,
    seen: Seen,
    quiet: u64,
    /// The last bytes that the link took.
    tail: [u8; Mark::BYTES],
    recorded: Recorded,
}

impl Session<'_> {
    /// At the design's own rates.
    pub fn new(rig: Rig) -> Self {
        Self {
            pace: 1.0,
            link_rate: rig.plan.link_rate,
            pause: Box::new(|_| 0.0),
            skips_rest: true,
            rig,
            beat_due: 0.0,
            link_due: 0.0,
            seen: Seen::default(),
            quiet: 0,
            tail: Default::default(),
            recorded: Recorded::default(),
        }
    }

    /// One edge, with the link at work.
    fn step(&mut self, output: &mut dyn Write) -> Result<Edge, SimError> {
        let (now, edge, period) = (self.rig.now(), self.rig.edge(), self.rig.periods[1]);
        let is_ready =
            self.link_due <= now + period / 2.0 && self.seen.ready && !self.rig.wires.rst;
        self.rig.wires.m_axis_tready = is_ready;
        let (before, seen) = (self.seen, self.rig.step());
        self.quiet = if seen == before && !edge.sensor { self.quiet + 1 } else { 0 };
        self.seen = seen;
        if seen.ready && !self.rig.wires.rst {
            self.recorded.peaks = [0, 1].map(|at| self.recorded.peaks[at].max(seen.levels[at]));
        }
        if edge.core && is_ready && seen.m_axis_tvalid {
            let count = seen.m_axis_tkeep.count_ones() as usize;
            let bytes = &seen.m_axis_tdata.to_le_bytes()[..count];
            output.write_all(bytes)?;
            for &byte in bytes {
                self.tail.rotate_left(1);
                self.tail[Mark::BYTES - 1] = byte;
            }
            self.link_due =
                self.link_due.max(now - period) + count as f64 / self.link_rate + (self.pause)(now);
            (self.recorded.bytes_out, self.quiet) = (self.recorded.bytes_out + count as u64, 0);
        }
        if self.skips_rest && self.quiet >= QUIET_CLOCKS && seen.waits {
            let link_due = if seen.m_axis_tvalid { self.link_due } else { f64::MAX };
            let clocks = (self.rig.next[0].min(link_due) - self.rig.next[1]) / period - 1.0;
            self.rig.next[1] += clocks.floor().max(0.0) * period;
        }
        Ok(edge)
    }

    /// Runs until something is so.
    fn wait(
        &mut self,
        what: &'static str,
        output: &mut dyn Write,
        is_so: impl Fn(&Self) -> bool,
    ) -> Result<(), SimError> {
        let mut edges = [0; 2];
        while !is_so(self) {
            let (given, is_stalled) = (self.recorded.bytes_out, self.link_due > self.rig.now());
            let Edge { sensor, core } = self.step(output)?;
            let has_moved = is_stalled || self.recorded.bytes_out > given;
            edges = if has_moved {
                [0; 2]
            } else {
                [edges[0] + u64::from(sensor), edges[1] + u64::from(core)]
            };
            if edges[0] > QUIET_CLOCKS && edges[1] > PATIENCE {
                let clock = (self.rig.now() / self.rig.periods[1]) as u64;
                return Err(Difference::new("the recorder", what, "nothing")
                    .at(clock, self.recorded.bytes_in)
                    .into());
            }
        }
        Ok(())
    }

    /// Gives one clock of reset, and waits for `ready`.
    pub fn reset(&mut self) -> Result<(), SimError> {
        let nowhere = &mut std::io::sink();
        self.rig.wires.rst = true;
        while !self.step(nowhere)?.core {}
        (self.rig.wires.rst, self.seen, self.recorded) =
            (false, Seen::default(), Recorded::default());
        self.wait("ready", nowhere, |it| it.seen.ready)?;
        self.beat_due = self.rig.next[0];
        Ok(())
    }

    /// Has the sensor give the whole units of `input`, with `in_run` so.
    pub fn play(
        &mut self,
        input: &mut dyn Read,
        in_run: bool,
        output: &mut dyn Write,
    ) -> Result<(), SimError> {
        let (plan, mut unit) = (self.rig.plan, Vec::new());
        self.beat_due = self.beat_due.max(self.rig.next[0]);
        while input.take(plan.unit_bytes() as u64).read_to_end(&mut unit)? == plan.unit_bytes() {
            for (at, beat) in unit.chunks(plan.beat_bytes).enumerate() {
                let is_due = |it: &Self| {
                    it.rig.edge().sensor && it.rig.next[0] + it.rig.periods[0] / 2.0 >= it.beat_due
                };
                while !is_due(self) {
                    self.step(output)?;
                }
                let wires = &mut self.rig.wires;
                (wires.in_valid, wires.in_first, wires.in_run) = (true, at == 0, in_run);
                wires.in_data = beat.iter().rfold(0, |data, &byte| data << 8 | Pin::from(byte));
                self.step(output)?;
                self.rig.wires.in_valid = false;
                self.beat_due += plan.beat_bytes as f64 / plan.sensor_rate / self.pace;
            }
            self.recorded.bytes_in += unit.drain(..).len() as u64;
        }
        Ok(())
    }

    /// Lowers `in_run` after a beat that had it high, and waits for the closing mark.
    pub fn stop(&mut self, output: &mut dyn Write) -> Result<Recorded, SimError> {
        self.rig.wires.in_run = false;
        let mark = Mark::closing(self.recorded.bytes_in).bytes();
        self.wait("a closing mark that counts every byte", output, |it| {
            it.tail == mark || it.recorded.bytes_in == 0
        })?;
        Ok(Recorded { overflow: self.seen.overflow, ..self.recorded })
    }

    /// One recording, from a reset.
    pub fn record(
        &mut self,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<Recorded, SimError> {
        self.reset()?;
        let start = self.rig.now();
        self.play(input, true, output)?;
        let recorded = self.stop(output)?;
        Ok(Recorded {
            cycles: ((self.rig.now() - start) / self.rig.periods[1]).round() as u64,
            ..recorded
        })
    }
}
