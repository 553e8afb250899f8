//! What turns the bytes: the model, a simulated core, or a board.

use crate::terminal;
use anyhow::Result;
use lzwcam_hdl::Design;
use lzwcam_link::message::{Job, Segment};
use lzwcam_link::{Direction, Host, Line, LinkError};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Decoder, Encoder, Fault, PIECE};
use lzwcam_sim::{Bench, Engine, Outcome, Packet};
use serde_json::{Value, json};
use std::cell::RefCell;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::num::NonZeroU64;

/// The decoder works on this much at a time, which stays in a processor's cache.
const BUFFER: usize = 1 << 16;

/// What an engine made of one stream.
#[derive(Default)]
pub struct Run {
    pub bytes_in: u64,
    pub bytes_out: u64,
    pub cycles: Option<u64>,
    pub cam_dropped: Option<u64>,
    /// The length of the stream up to its EOI, which only the model knows.
    pub stream_len: Option<u64>,
    /// With its place in the input, which only the model knows.
    pub fault: Option<(Fault, Option<u64>)>,
}

impl Run {
    /// The object of `--report`.
    pub fn report(&self) -> Value {
        let mut report = json!({ "bytes_in": self.bytes_in, "bytes_out": self.bytes_out });
        for (key, value) in [("cycles", self.cycles), ("cam_dropped", self.cam_dropped)] {
            value.inspect(|&value| report[key] = value.into());
        }
        report
    }

    /// With the counts of the run that followed it, and that one's fault.
    pub fn then(self, next: Run) -> Run {
        let sum = |before: Option<u64>, next: Option<u64>| Some(before.unwrap_or(0) + next?);
        let dropped = sum(self.cam_dropped, next.cam_dropped);
        Run {
            bytes_in: self.bytes_in + next.bytes_in,
            bytes_out: self.bytes_out + next.bytes_out,
            cycles: sum(self.cycles, next.cycles),
            cam_dropped: dropped.map(|count| count.min(u16::MAX.into())),
            ..next
        }
    }

    /// The fault, and its place in words.
    pub fn complaint(&self) -> Option<(Fault, String)> {
        let (fault, offset) = self.fault?;
        Some((
            fault,
            offset.map_or(format!("after {} output bytes", self.bytes_out), |at| {
                format!("byte {at}")
            }),
        ))
    }
}

/// A segment ends after every so many bytes of input, if this is given.
pub type Block = Option<NonZeroU64>;

pub fn encode(
    (config, cam): (Config, Cam),
    block: Block,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<Run> {
    let (mut encoder, mut plain) = (Encoder::for_cam(config, cam), Vec::with_capacity(PIECE));
    if let Some(block) = block {
        return encode_blocks(encoder, block, input, output);
    }
    let (mut run, mut stream) = (Run::default(), Vec::new());
    loop {
        plain.clear();
        let used = input.take(PIECE as u64).read_to_end(&mut plain)?;
        run.fault = encoder
            .encode(&plain, &mut stream)
            .err()
            .map(|error| (error.fault, Some(error.offset)));
        let ended = used < PIECE || run.fault.is_some();
        if ended {
            encoder.finish(&mut stream);
        }
        pass_on(&mut run, used, &mut stream, output)?;
        if ended {
            return Ok(run);
        }
    }
}

/// Every block that is complete is written before any more is read.
fn encode_blocks(
    mut encoder: Encoder,
    block: NonZeroU64,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<Run> {
    let mut plain = vec![0; blocks_buffer(block)];
    let (mut run, mut stream, mut filled) = (Run::default(), Vec::new(), 0);
    loop {
        let read = match input.read(&mut plain[filled..]) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            read => read?,
        };
        filled += read;
        // A part of a block waits for the rest, so that it can be shared out, unless there is no room.
        let part = (run.bytes_in + filled as u64) % block;
        let is_full = filled == plain.len() && part >= filled as u64;
        let used = if read == 0 || is_full {
            filled
        } else {
            (filled as u64).saturating_sub(part) as usize
        };
        encoder.encode_blocks(&plain[..used], block, &mut stream)?;
        if read == 0 {
            encoder.finish(&mut stream);
        }
        pass_on(&mut run, used, &mut stream, output)?;
        if read == 0 {
            return Ok(run);
        } else if used > 0 {
            plain.copy_within(used..filled, 0);
            filled -= used;
        }
    }
}

/// The bytes that are worked on at once: two blocks for each processor, within bounds.
pub fn blocks_buffer(block: NonZeroU64) -> usize {
    const MOST: u64 = 1 << 26;
    let processors = std::thread::available_parallelism().map_or(1, usize::from) as u64;
    let wanted = block.get().max(PIECE as u64 / 4).saturating_mul(2 * processors);
    if block.get() > MOST / 2 { PIECE } else { wanted.min(MOST) as usize }
}

pub fn decode(
    mut decoder: Decoder,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> io::Result<Run> {
    let (mut input, mut run, mut plain) =
        (BufReader::with_capacity(BUFFER, input), Run::default(), Vec::new());
    loop {
        // An error uses nothing, and `finish` repeats it.
        let used = decoder.decode(input.fill_buf()?, &mut plain).unwrap_or(0);
        let ended = used == 0 && plain.is_empty();
        pass_on(&mut run, used, &mut plain, output)?;
        input.consume(used);
        if ended {
            run.stream_len = decoder.stream_len();
            run.fault = decoder
                .finish()
                .unwrap_or_else(Some)
                .map(|error| (error.fault, Some(error.offset)));
            return Ok(run);
        }
    }
}

fn pass_on(
    run: &mut Run,
    used: usize,
    made: &mut Vec<u8>,
    output: &mut dyn Write,
) -> io::Result<()> {
    run.bytes_in += used as u64;
    run.bytes_out += made.len() as u64;
    output.write_all(made)?;
    made.clear();
    Ok(())
}

pub fn bench(engine: Engine, design: &Design) -> Result<Bench> {
    Ok(terminal::waiting("building the simulation, once", || engine.bench(design))?)
}

/// Passes on what has been made before it waits for more input, so that a live pipe flows.
struct Prompt<'a, W: Write> {
    input: &'a mut dyn Read,
    output: &'a RefCell<W>,
}

impl<W: Write> Read for Prompt<'_, W> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.output.borrow_mut().flush()?;
        self.input.read(buffer)
    }
}

pub fn simulate(
    bench: &mut Bench,
    job: Job,
    block: Block,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<Run> {
    let output = RefCell::new(BufWriter::new(output));
    let flushes = (1..).map_while(move |count| block?.get().checked_mul(count));
    let packet = Packet::new(job.direction, job.config, Prompt { input, output: &output })
        .with_flushes(flushes, true);
    let outcomes = bench.run(vec![packet], |_, byte| output.borrow_mut().write_all(&[byte]));
    let Outcome { bytes_in, bytes_out, cycles, fault, cam_dropped, .. } = match outcomes {
        Err(lzwcam_sim::Error::Io(error)) => return Err(error.into()),
        outcomes => outcomes?.remove(0),
    };
    output.borrow_mut().flush()?;
    Ok(Run { bytes_in, bytes_out, ..hardware(job, cycles, cam_dropped, fault) })
}

/// With a `block`, each segment is a job of its own.
pub fn board(
    host: &mut Host<impl Line>,
    job: Job,
    block: Block,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<Run> {
    let Some(block) = block else { return board_job(host, job, Segment::default(), input, output) };
    let mut total = Run::default();
    loop {
        // The board must know at the start whether a segment is the last.
        let mut plain = tempfile::spooled_tempfile(PIECE);
        let goes_on = io::copy(&mut input.take(block.get()), &mut plain)? == block.get();
        plain.rewind()?;
        let segment = Segment { resumed: total.bytes_in > 0, goes_on };
        total = total.then(board_job(host, job, segment, &mut plain, output)?);
        if !goes_on {
            return Ok(total);
        }
    }
}

fn board_job(
    host: &mut Host<impl Line>,
    job: Job,
    segment: Segment,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<Run> {
    // The board's counts wrap at 32 bits, so ours are the ones to report.
    let (mut input, counter) = (input.take(u64::MAX), indicatif::ProgressBar::hidden());
    let done = match host.run_segment(job, segment, &mut input, &mut counter.wrap_write(output)) {
        Err(LinkError::Data(error)) => return Err(error.into()),
        done => done?,
    };
    let fault = Fault::from_code(done.error_code);
    anyhow::ensure!(
        fault.is_some() || done.error_code == 0,
        "the board gave error code {}",
        done.error_code
    );
    let run = hardware(job, done.cycles, done.cam_dropped.into(), fault);
    Ok(Run { bytes_in: u64::MAX - input.limit(), bytes_out: counter.position(), ..run })
}

fn hardware(job: Job, cycles: u64, cam_dropped: u64, fault: Option<Fault>) -> Run {
    Run {
        cycles: Some(cycles),
        cam_dropped: (job.direction == Direction::Compress).then_some(cam_dropped),
        fault: fault.map(|fault| (fault, None)),
        ..Run::default()
    }
}
