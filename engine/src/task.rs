//! What every engine is asked, and what it answers.

use anyhow::Result;
use lzwcam_hdl::{Core, Design, DesignError, Feature, Hardware, Lanes, Spec};
use lzwcam_model::{Config, Error, Fault, Mark, cam::Cam};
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
    /// A mark stands before each stream, and after the last.
    pub marks: bool,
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
    /// It writes marks.
    pub marks: bool,
}

impl Task {
    /// Checks that a core can do it.
    pub fn new(
        job: Job,
        cam: Cam,
        Blocks { size, lanes, restart, marks }: Blocks,
    ) -> Result<Self, DesignError> {
        restart.map(|bytes| job.config.check_restart(bytes.get())).transpose()?;
        marks.then(|| job.config.check_marks()).transpose()?;
        let is_selectable = Hardware::of(job.config.format()).has(Feature::FormatPorts)
            && Feature::of(job.config).all(|feature| feature == Feature::NoSegments);
        job.config.check_whole(size.map_or(0, NonZeroU64::get))?;
        let tied = (size.is_some() || !is_selectable).then_some(job.config);
        let (flush, bits) = (size.is_some() && lanes.is_none(), job.config.bits());
        let spec = Spec { tied, flush, lanes, bits, cam, ..Spec::new(Core::only(job.direction)) };
        Ok(Self { job, design: spec.check()?, block: size, restart, marks })
    }

    /// The same for a core that takes so many samples on a clock, if it compresses.
    pub fn at(self, per_clock: usize) -> Result<Self, DesignError> {
        let per_clock = if self.design.core.compresses() { per_clock } else { 1 };
        Ok(Self { design: self.design.with(|it| it.per_clock = per_clock)?, ..self })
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

    /// For a task with restarts: the bytes that it would like to have at once, and so the most that [`together`](Self::together) gets.
    fn appetite(&self, _: &Task) -> usize {
        1 << 13
    }

    /// Makes a stream of each of these pieces, if it can do that faster than in turn.
    fn together(&mut self, _: &Task, _pieces: &[&[u8]]) -> Option<Vec<Vec<u8>>> {
        None
    }

    /// Turns a reader into a writer.
    fn run(&mut self, task: &Task, input: &mut dyn Read, output: &mut dyn Write) -> Result<Run> {
        let compresses = task.job.direction == Direction::Compress;
        let config = Some(task.job.config).filter(|it| compresses && it.signal().is_some());
        let mut input = Screened { input, config, taken: 0, refusal: None };
        let (mut output, mut run) = (Counted(output, 0), Run::default());
        match task.restart.or(task.marks.then_some(NonZeroU64::MAX)).filter(|_| compresses) {
            Some(piece) => restart(self, task, piece.get(), (&mut input, &mut output), &mut run)?,
            None => self.turn(task, (&mut input, &mut output), &mut run)?,
        }
        let fault = input.refusal.map(|it| (it.fault, Some(it.offset))).or(run.fault);
        Ok(Run { bytes_in: input.taken, bytes_out: output.1, fault, ..run })
    }
}

/// Makes a stream of each piece of the input. No input is one stream too.
fn restart(
    engine: &mut (impl Engine + ?Sized),
    task: &Task,
    piece: u64,
    (input, output): Ends<'_>,
    run: &mut Run,
) -> Result<()> {
    let (mut input, mut position) = (BufReader::with_capacity(engine.appetite(task), input), 0);
    let mark = |output: &mut dyn Write, mark: Mark| {
        if task.marks { output.write_all(&mark.bytes()) } else { Ok(()) }
    };
    loop {
        let size = usize::try_from(piece).unwrap_or(usize::MAX);
        let whole: Vec<_> = input.fill_buf()?.chunks_exact(size).collect();
        if let Some(streams) = (whole.len() > 1).then(|| engine.together(task, &whole)).flatten() {
            input.consume(streams.len() * size);
            for stream in streams {
                mark(output, Mark::opening(position))?;
                output.write_all(&stream)?;
                position += piece;
            }
        } else {
            mark(output, Mark::opening(position))?;
            let mut plain = input.by_ref().take(piece);
            engine.turn(task, (&mut plain, output), run)?;
            position += piece - plain.limit();
        }
        output.flush()?;
        if input.fill_buf()?.is_empty() {
            return Ok(mark(output, Mark::closing(position))?);
        }
    }
}

/// Counts an input, and ends it at a sample that has a zero bit set, which a core would not notice.
struct Screened<'a> {
    input: &'a mut dyn Read,
    config: Option<Config>,
    taken: u64,
    refusal: Option<Error>,
}

impl Read for Screened<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.refusal.is_some() {
            return Ok(0);
        }
        let read = self.input.read(buffer)?;
        let refused = self.config.and_then(|it| it.find_refused(self.taken, &buffer[..read]));
        let (good, refusal) = refused.map_or((read, None), |(at, error)| (at, Some(error)));
        (self.taken, self.refusal) = (self.taken + good as u64, refusal);
        Ok(good)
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
