//! What turns the bytes: the model, a simulated core, or a board.

use crate::terminal;
use anyhow::Result;
use lzwcam_hdl::Design;
use lzwcam_link::message::Job;
use lzwcam_link::{Direction, Host, Line, LinkError};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Decoder, Encoder, Fault, PIECE};
use lzwcam_sim::{Bench, Engine, Outcome, Packet};
use serde_json::{Value, json};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};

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

    /// The fault, and its place in words.
    pub fn complaint(&self) -> Option<(Fault, String)> {
        let (fault, offset) = self.fault?;
        Some((
            fault,
            offset.map_or(format!("after {} good output bytes", self.bytes_out), |at| {
                format!("byte {at}")
            }),
        ))
    }
}

pub fn encode(
    config: Config,
    cam: Cam,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> io::Result<Run> {
    let mut plain = Vec::with_capacity(PIECE);
    let (mut encoder, mut run, mut stream) =
        (Encoder::for_cam(config, cam), Run::default(), Vec::new());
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

pub fn simulate(
    bench: &mut Bench,
    job: Job,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<Run> {
    let (packet, mut output) =
        (Packet::new(job.direction, job.config, input), BufWriter::new(output));
    let outcomes = bench.run(vec![packet], |_, byte| output.write_all(&[byte]));
    let Outcome { bytes_in, bytes_out, cycles, fault, cam_dropped, .. } = match outcomes {
        Err(lzwcam_sim::Error::Io(error)) => return Err(error.into()),
        outcomes => outcomes?.remove(0),
    };
    output.flush()?;
    Ok(Run { bytes_in, bytes_out, ..hardware(job, cycles, cam_dropped, fault) })
}

pub fn board(
    host: &mut Host<impl Line>,
    job: Job,
    input: &mut dyn Read,
    output: &mut dyn Write,
) -> Result<Run> {
    // The board's counts wrap at 32 bits, so ours are the ones to report.
    let (mut input, counter) = (input.take(u64::MAX), indicatif::ProgressBar::hidden());
    let done = match host.run(job, &mut input, &mut counter.wrap_write(output)) {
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
