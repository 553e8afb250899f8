//! `compress` and `decompress`.

use crate::files::{Input, Output, Terminal, refuse_container};
use crate::options::{self, FormatOptions, LineOptions};
use crate::{engines, terminal, usage};
use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use indicatif::ProgressBar;
use lzwcam_link::Direction;
use lzwcam_link::message::Job;
use lzwcam_model::cam::Cam;
use lzwcam_model::{Fault, Format};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Engine {
    /// The golden model, in software
    Model,
    /// The hardware, simulated by rust-hdl
    Rtl,
    /// The exported Verilog, simulated by Verilator
    Verilator,
    /// A flashed Alchitry Cu, or `lzwcam virtual-board`
    Board,
}

#[derive(Args)]
pub struct Options {
    /// The input. With none, or -, it is standard input, and the output is standard output
    file: Option<PathBuf>,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long, conflicts_with = "output")]
    stdout: bool,
    /// Overwrite an existing file, and allow binary data on a terminal
    #[arg(short, long)]
    force: bool,
    /// What does the work
    #[arg(long, default_value = "model")]
    engine: Engine,
    /// The kind of CAM. They differ only where the banked one has no room for a string
    #[arg(long, default_value = "banked", value_parser = options::cam())]
    cam: Cam,
    /// Write the sizes, and a hardware engine's counts, as JSON
    #[arg(long, value_name = "OUT.json")]
    report: Option<PathBuf>,
    #[command(flatten)]
    format: FormatOptions,
    #[command(flatten)]
    line: LineOptions,
}

impl Options {
    fn check(&self) -> Result<()> {
        if self.engine != Engine::Board && (self.line.port.is_some() || self.line.baud.is_some()) {
            return Err(usage("--port and --baud are for --engine board"));
        }
        if self.engine == Engine::Board && self.cam != Cam::Banked {
            return Err(usage(
                "the board has the banked CAM; --cam parallel is for the other engines",
            ));
        }
        Ok(())
    }

    /// `None` is standard output.
    fn destination(&self, job: Job) -> Result<Option<PathBuf>> {
        if self.stdout || self.output.is_some() {
            return Ok(Input::path(self.output.as_deref()).map(Path::to_owned));
        }
        let Some(file) = Input::path(self.file.as_deref()) else { return Ok(None) };
        if job.direction == Direction::Compress {
            let mut name = file.as_os_str().to_owned();
            name.push(if job.config.format() == Format::Z { ".Z" } else { ".lzw" });
            return Ok(Some(name.into()));
        }
        match file.extension().and_then(|extension| extension.to_str()) {
            Some("Z" | "z" | "lzw") => Ok(Some(file.with_extension(""))),
            _ => bail!(
                "{}: the name does not end in .Z or .lzw; give -o or -c",
                terminal::name(file)
            ),
        }
    }

    fn open_output(&self, job: Job, input: &Input) -> Result<Output> {
        let terminal = match job.direction {
            _ if self.force => Terminal::Anything,
            Direction::Compress => Terminal::Nothing,
            Direction::Decompress => Terminal::Text,
        };
        let Some(path) = self.destination(job)? else { return Output::standard(input, terminal) };
        let report = self.report.as_deref().and_then(|report| Output::resolve(report).ok());
        if report.is_some() && report == Output::resolve(&path).ok() {
            return Err(usage("--report and the output are the same file"));
        }
        let output = Output::create(&path, [input], self.force)?.guarded(terminal)?;
        input.metadata().inspect(|metadata| output.inherit(metadata));
        Ok(output)
    }
}

/// Passes on so many bytes, and then fails.
struct Limited<'a> {
    output: &'a mut Output,
    left: u64,
    complaint: String,
}

impl Write for Limited<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.left == 0 && !bytes.is_empty() {
            return Err(io::Error::other(self.complaint.clone()));
        }
        let written = self.output.write(&bytes[..(bytes.len() as u64).min(self.left) as usize])?;
        self.left -= written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

pub fn run(direction: Direction, options: &Options, max_output: Option<u64>) -> Result<()> {
    options.check()?;
    let job = Job { direction, config: options.format.config(direction == Direction::Compress)? };
    let mut input = Input::open(options.file.as_deref())?;
    let name = input.name.clone();
    let typed = Input::path(options.file.as_deref()).is_none() && io::stdin().is_terminal();
    if direction == Direction::Decompress {
        if typed && !options.force {
            bail!("compressed data is not read from a terminal; give a file, or use -f");
        }
        refuse_container(&name, input.peek()?)?;
    }
    let mut output = options.open_output(job, &input)?;
    let report =
        options.report.as_deref().map(|path| Output::create(path, [&input], true)).transpose()?;

    let size = input.metadata().map(|metadata| metadata.len());
    let bar = if typed || output.is_terminal() {
        ProgressBar::hidden()
    } else {
        terminal::progress("", size)
    };
    let left = max_output.unwrap_or(u64::MAX);
    let complaint = format!("{name}: the output passes --max-output, {left} bytes");
    let (reader, writer) =
        (&mut bar.wrap_read(input), &mut Limited { output: &mut output, left, complaint });
    let mut simulate = |engine| {
        engines::simulate(&mut engines::bench(engine, direction, options.cam)?, job, reader, writer)
    };
    let run = match options.engine {
        Engine::Rtl => simulate(lzwcam_sim::Engine::Rtl)?,
        Engine::Verilator => simulate(lzwcam_sim::Engine::Verilator)?,
        Engine::Model => engines::model(job, options.cam, reader, writer)?,
        Engine::Board => engines::board(&mut options.line.open()?, job, reader, writer)?,
    };
    bar.finish_and_clear();

    match run.complaint() {
        Some((fault, warning)) if fault.is_warning() => {
            terminal::note(format_args!("lzwcam: warning: {name}: {warning}"));
        }
        Some((Fault::BadHeader, error)) => bail!("{name}: {error}; other streams need --format"),
        Some((_, error)) => bail!("{name}: {error}"),
        None => {}
    }
    output.commit()?;
    report.map_or(Ok(()), |report| report.save(run.report()))
}
