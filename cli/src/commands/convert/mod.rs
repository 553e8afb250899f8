//! `compress` and `decompress`.

mod limits;
mod trailer;

pub use limits::Limits;

use crate::files::{self, Existing, Input, Output, Terminal};
use crate::options::{self, FormatOptions, LineOptions};
use crate::{engines, terminal, usage};
use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use indicatif::ProgressBar;
use limits::Meter;
use lzwcam_link::Direction;
use lzwcam_link::message::Job;
use lzwcam_model::Fault;
use lzwcam_model::cam::Cam;
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use trailer::Trailer;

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
    /// The inputs, each on its own. With none, or -, it is standard input, and the output is
    /// standard output
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long, conflicts_with = "output")]
    stdout: bool,
    /// Overwrite an existing file, and allow binary data on a terminal
    #[arg(short, long)]
    force: bool,
    /// Keep the input, as is always done
    #[arg(short, long)]
    keep: bool,
    /// Test compressed files: decompress them, and write nothing
    #[arg(short, long, conflicts_with = "output")]
    pub test: bool,
    /// Say what became of each file
    #[arg(short, long, overrides_with = "quiet")]
    verbose: bool,
    /// Show no warning and no progress
    #[arg(short, long)]
    quiet: bool,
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
    fn check(&self, direction: Direction) -> Result<()> {
        if self.files.len() > 1 && (self.output.is_some() || self.report.is_some()) {
            return Err(usage("-o and --report are for one FILE; give the files one at a time"));
        }
        if self.files.len() > 1 && self.stdout && direction == Direction::Compress {
            return Err(usage(
                "streams that are joined cannot be read; use `cat FILE... | lzwcam compress`",
            ));
        }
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

    /// The output's name, unless it is standard output, and what to do with a file that has it.
    fn destination(&self, job: Job, file: Option<&Path>) -> Result<Option<(PathBuf, Existing)>> {
        let forced = |existing| if self.force { existing } else { Existing::Kept };
        if self.stdout || self.output.is_some() {
            let path = Input::path(self.output.as_deref());
            return Ok(path.map(|path| (path.into(), forced(Existing::Replaced))));
        }
        let Some(file) = file else { return Ok(None) };
        let name = match job.direction {
            Direction::Compress => files::compressed_name(file, job.config.format()),
            Direction::Decompress => files::plain_name(file)?,
        };
        Ok(Some((name, forced(Existing::Unlinked))))
    }

    fn open_output(&self, job: Job, file: Option<&Path>, input: &Input) -> Result<Output> {
        let terminal = match job.direction {
            _ if self.force => Terminal::Anything,
            Direction::Compress => Terminal::Nothing,
            Direction::Decompress => Terminal::Text,
        };
        let Some((path, existing)) = self.destination(job, file)? else {
            return Output::standard(input, terminal);
        };
        let mut output = Output::create(&path, input, existing)?.guarded(terminal)?;
        input.metadata().inspect(|metadata| output.inherit(metadata));
        Ok(output)
    }

    fn turn(&self, job: Job, input: &mut dyn Read, output: &mut dyn Write) -> Result<engines::Run> {
        let mut simulate = |engine| {
            engines::simulate(
                &mut engines::bench(engine, job.direction, self.cam)?,
                job,
                input,
                output,
            )
        };
        match self.engine {
            Engine::Rtl => simulate(lzwcam_sim::Engine::Rtl),
            Engine::Verilator => simulate(lzwcam_sim::Engine::Verilator),
            Engine::Model => Ok(engines::model(job, self.cam, input, output)?),
            Engine::Board => engines::board(&mut self.line.open()?, job, input, output),
        }
    }
}

/// One file's failure does not stop the rest.
pub fn run(direction: Direction, options: &Options, limits: Limits) -> Result<()> {
    options.check(direction)?;
    let job = Job { direction, config: options.format.config(direction == Direction::Compress)? };
    if options.files.len() < 2 {
        return convert(
            job,
            options,
            limits,
            Input::path(options.files.first().map(PathBuf::as_path)),
        );
    }
    let mut failures = 0;
    for file in &options.files {
        match convert(job, options, limits, Input::path(Some(file))) {
            Err(error) if crate::is_closed_pipe(&error) && failures > 0 => break,
            Err(error) if crate::is_closed_pipe(&error) => return Err(error),
            Err(error) => {
                terminal::note(format_args!("lzwcam: {error:#}"));
                failures += 1;
            }
            Ok(()) => {}
        }
    }
    anyhow::ensure!(failures == 0, "{failures} of {} files failed", options.files.len());
    Ok(())
}

fn convert(job: Job, options: &Options, limits: Limits, file: Option<&Path>) -> Result<()> {
    let mut input = Input::open(file)?;
    let (name, typed) = (input.name.clone(), file.is_none() && io::stdin().is_terminal());
    let decompresses = job.direction == Direction::Decompress;
    if decompresses {
        if typed && !options.force {
            bail!("compressed data is not read from a terminal; give a file, or use -f");
        }
        files::refuse_container(&name, input.peek()?)?;
    }
    let mut output = (!options.test).then(|| options.open_output(job, file, &input)).transpose()?;
    let report = Output::extra(options.report.as_deref(), &input)?;
    if let Some(report) = &report {
        report.check_apart(output.as_ref(), "--report and the output")?;
    }

    let bar = if options.quiet || typed || output.as_ref().is_some_and(Output::is_terminal) {
        ProgressBar::hidden()
    } else {
        terminal::progress("", input.size())
    };
    let (meter, nowhere) = (Meter::new(limits, &name), &mut io::sink());
    let needs_shadow = decompresses && options.engine != Engine::Model;
    let mut reader = Trailer::new(meter.around(bar.wrap_read(input)), job.config, needs_shadow);
    let writer = output.as_mut().map_or::<&mut dyn Write, _>(nowhere, |output| output);
    let mut run = options.turn(job, &mut reader, &mut meter.around(writer))?;
    run.bytes_out = meter.written();
    let warning = match run.complaint() {
        _ if meter.is_satisfied() => None,
        Some((Fault::BadHeader, error)) => bail!("{name}: {error}; other streams need --format"),
        Some((fault, error)) if !fault.is_warning() => bail!("{name}: {error}"),
        Some((_, warning)) => Some(warning),
        None => reader.warning(run.stream_len)?,
    };
    bar.finish_and_clear();
    if let Some(size) = limits.size.filter(|_| !meter.is_satisfied()) {
        bail!("{name}: the stream ends after {} bytes, short of --size, {size}", run.bytes_out);
    }

    if let Some(warning) = warning.filter(|_| !options.quiet) {
        terminal::note(format_args!("lzwcam: warning: {name}: {warning}"));
    }
    let fate = output.as_ref().map_or("OK".into(), |output| format!("wrote {}", output.name));
    output.map(Output::commit).transpose()?;
    if options.verbose {
        let sizes = [run.bytes_in, run.bytes_out].map(|size| size as f64);
        let [plain, packed] = if decompresses { [sizes[1], sizes[0]] } else { sizes };
        let saved = terminal::ratio(100.0 * (plain - packed), plain, 1);
        terminal::note(format_args!(
            "{name}: {} to {} bytes, {saved}% saved: {fate}",
            run.bytes_in, run.bytes_out
        ));
    }
    report.map_or(Ok(()), |report| report.save(run.report()))
}
