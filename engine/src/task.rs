//! What every engine is asked, and what it answers.

use anyhow::Result;
use lzwcam_hdl::{Core, Design, DesignError, Feature, Hardware, Lanes, Spec};
use lzwcam_model::{Fault, cam::Cam};
use lzwcam_protocol::{Direction, Job};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::num::NonZeroU64;

/// How the input is cut up.
#[derive(Clone, Copy, Default)]
pub struct Blocks {
    /// A segment ends after every so many bytes.
    pub size: Option<NonZeroU64>,
    /// They take the blocks in turn, and need no flush.
    pub lanes: Option<Lanes>,
    /// A stream ends after every so many bytes, and another begins.
    pub restart: Option<NonZeroU64>,
}

/// One input's worth of work.
pub struct Task {
    /// The direction and the format.
    pub job: Job,
    /// The core that does it. It has `cfg_` ports, unless it needs more hardware.
    pub design: Design,
    /// The bytes of a segment.
    pub block: Option<NonZeroU64>,
    /// The plain bytes of a stream, if there are several.
    pub restart: Option<NonZeroU64>,
}

impl Task {
    /// Checks that a core can do it.
    pub fn new(
        job: Job,
        cam: Cam,
        Blocks { size, lanes, restart }: Blocks,
    ) -> Result<Self, DesignError> {
        restart.map(|bytes| job.config.check_restart(bytes.get())).transpose()?;
        let is_selectable = Hardware::of(job.config.format()).has(Feature::FormatPorts)
            && Feature::of(job.config).all(|feature| feature == Feature::NoSegments);
        job.config.check_whole(size.map_or(0, NonZeroU64::get))?;
        let tied = (size.is_some() || !is_selectable).then_some(job.config);
        let (flush, bits) = (size.is_some() && lanes.is_none(), job.config.bits());
        let spec = Spec { tied, flush, lanes, bits, cam, ..Spec::new(Core::only(job.direction)) };
        Ok(Self { job, design: spec.check()?, block: size, restart })
    }
}

/// What an engine made of one stream.
#[derive(Default)]
#[non_exhaustive]
pub struct Run {
    /// The bytes that it read.
    pub bytes_in: u64,
    /// The bytes that it wrote.
    pub bytes_out: u64,
    /// For hardware: its clocks.
    pub cycles: Option<u64>,
    /// For hardware that compresses: the strings that its CAM dropped.
    pub cam_dropped: Option<u64>,
    /// The length of the stream up to its EOI, which only the model knows.
    pub stream_len: Option<u64>,
    /// With its place in the input, which only the model knows.
    pub fault: Option<(Fault, Option<u64>)>,
}

impl Run {
    /// Adds the counts of one packet through some hardware.
    pub(crate) fn add(&mut self, job: Job, cycles: u64, dropped: u64, fault: Option<Fault>) {
        *self.cycles.get_or_insert(0) += cycles;
        let dropped = (self.cam_dropped.unwrap_or(0) + dropped).min(u16::MAX.into());
        self.cam_dropped = (job.direction == Direction::Compress).then_some(dropped);
        self.fault = fault.map(|fault| (fault, None));
    }

    /// The fault, and its place in words.
    pub fn complaint(&self) -> Option<(Fault, String)> {
        let (fault, offset) = self.fault?;
        let after = format!("after {} output bytes", self.bytes_out);
        Some((fault, offset.map_or(after, |at| format!("byte {at}"))))
    }
}

/// An input and an output.
pub type Ends<'a> = (&'a mut dyn Read, &'a mut dyn Write);

/// Every engine writes the same bytes for a task. A fault in the data is no error here: see [`Run::fault`].
pub trait Engine {
    /// Does the work, and notes in `run` all but the counts of bytes.
    fn turn(&mut self, task: &Task, ends: Ends<'_>, run: &mut Run) -> Result<()>;

    /// Turns a reader into a writer.
    fn run(&mut self, task: &Task, input: &mut dyn Read, output: &mut dyn Write) -> Result<Run> {
        let (mut input, mut output) = (input.take(u64::MAX), Counted(output, 0));
        let mut run = Run::default();
        if let Some(piece) = task.restart.filter(|_| task.job.direction == Direction::Compress) {
            let mut input = BufReader::new(&mut input);
            // No input is one stream too.
            loop {
                self.turn(task, (&mut input.by_ref().take(piece.get()), &mut output), &mut run)?;
                output.flush()?;
                if input.fill_buf()?.is_empty() {
                    break;
                }
            }
        } else {
            self.turn(task, (&mut input, &mut output), &mut run)?;
        }
        Ok(Run { bytes_in: u64::MAX - input.limit(), bytes_out: output.1, ..run })
    }
}

/// A writer, and the count of the bytes that it has taken.
pub struct Counted<'a>(pub &'a mut dyn Write, pub u64);

impl Write for Counted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).inspect(|&written| self.1 += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
