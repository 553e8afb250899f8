//! `compress` and `decompress`.

mod joined;
mod limits;
mod options;
mod shadow;
mod worker;

pub use limits::Limits;
pub use options::Options;

use crate::engines::blocks_buffer;
use crate::files::{self, Input, Output};
use crate::options::BlockOptions;
use crate::terminal;
use crate::usage::usage;
use anyhow::{Context, Result, bail};
use indicatif::ProgressBar;
use limits::Meter;
use lzwcam_link::Direction;
use lzwcam_model::{Config, Fault, Format, recycle};
use options::Engine;
use shadow::Shadowed;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use worker::Worker;

/// One file's failure does not stop the rest.
pub fn run(
    direction: Direction,
    options: &Options,
    limits: Limits,
    block: BlockOptions,
) -> Result<()> {
    let blocks = block.checked(options.check(direction)?)?;
    if blocks.lanes.is_some() && options.engine == Engine::Board {
        return Err(usage("the board has no lanes; --block gives the same bytes"));
    }
    let worker = &mut Worker::new(direction, options, blocks)?;
    if options.files.len() < 2 {
        return convert(
            worker,
            options,
            limits,
            Input::path(options.files.first().map(PathBuf::as_path)),
        );
    }
    let mut failures = 0;
    for file in &options.files {
        match convert(worker, options, limits, Input::path(Some(file))) {
            Err(error) if crate::usage::is_closed_pipe(&error) && failures > 0 => break,
            Err(error) if crate::usage::is_closed_pipe(&error) => return Err(error),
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

/// A `recycle` stream says in its header how it is to be read.
fn recognise(options: &Options, asked: Config, name: &str, start: &[u8]) -> Result<Config> {
    let may_be = options.format.format.is_none_or(|format| format == Format::Recycle);
    if !may_be || !start.starts_with(&recycle::MAGIC) {
        return Ok(asked);
    }
    let deltas = |config: Config| (config.delta(), config.row());
    if let Ok(Some(own)) = recycle::read_header(start)
        && asked.delta().is_some()
        && deltas(own) != deltas(asked)
        && !options.quiet
    {
        terminal::warn(format_args!("{name}: its header has another delta, and that one is used"));
    }
    let config = Config::new(Format::Recycle).with_bits(asked.bits())?;
    options.engine.check(config).context(name.to_owned())?;
    Ok(config)
}

fn convert(
    worker: &mut Worker,
    options: &Options,
    limits: Limits,
    file: Option<&Path>,
) -> Result<()> {
    let (mut job, mut input) = (worker.job, Input::open(file)?);
    let (name, typed) = (input.name.clone(), file.is_none() && io::stdin().is_terminal());
    let decompresses = job.direction == Direction::Decompress;
    if decompresses {
        if typed && !options.force {
            bail!("compressed data is not read from a terminal; give a file, or use -f");
        }
        let start = input.peek(|start| {
            files::may_be_container(start) || recycle::read_header(start) == Ok(None)
        })?;
        files::refuse_container(&name, start)?;
        job.config = recognise(options, job.config, &name, start)?;
    }
    let mut output = (!options.test).then(|| options.open_output(job, file, &input)).transpose()?;
    let report = Output::extra(options.report.as_deref(), &input)?;
    if let Some(report) = &report {
        report.check_apart(output.as_ref(), "--report and the output")?;
    }

    // What has been read is still compressed after a signal, which only the model does at once.
    let ahead = |block| if options.engine == Engine::Model { blocks_buffer(block) } else { 0 };
    let capture = worker.blocks.size.map(|block| input.capture(ahead(block)));
    if let Some(output) = output.as_mut().filter(|_| capture.is_some() && input.size().is_none()) {
        output.show_as_it_grows();
    }

    let bar = if options.quiet || typed || output.as_ref().is_some_and(Output::is_terminal) {
        ProgressBar::hidden()
    } else {
        terminal::progress("", input.size())
    };
    let (meter, nowhere) = (Meter::new(limits, &name), &mut io::sink());
    // Only the model knows where a stream ends, and only a larger one what it needs.
    let is_blind = options.engine != Engine::Model || worker.dictionary.bits.is_some();
    let mut reader =
        Shadowed::new(meter.around(bar.wrap_read(input)), job.config, decompresses && is_blind);
    let writer = output.as_mut().map_or::<&mut dyn Write, _>(nowhere, |output| output);
    let mut run = worker.turn(job, &mut reader, &mut meter.around(writer))?;
    run.bytes_out = meter.written();
    let warning = match run.complaint() {
        _ if meter.is_satisfied() => None,
        Some((fault @ Fault::BadHeader, place)) => {
            bail!("{name}: {place}: {fault}; other streams need --format")
        }
        Some((Fault::TooManyEntries, place)) => bail!(
            "{name}: {place}: this stream needs more than {} entries; use {}",
            1 << job.config.bits(),
            reader.remedy()?
        ),
        Some((fault, place)) if fault.is_warning() => Some(format!("{place}: {fault}")),
        Some((fault, place)) => bail!("{name}: {place}: {fault}"),
        None => reader.warning(run.stream_len)?,
    };
    bar.finish_and_clear();
    if let Some(size) = limits.size.filter(|_| !meter.is_satisfied()) {
        bail!("{name}: the stream ends after {} bytes, short of --size, {size}", run.bytes_out);
    }

    if let Some(warning) = warning.filter(|_| !options.quiet) {
        terminal::warn(format_args!("{name}: {warning}"));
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
    report.map(|report| report.save(run.report())).transpose()?;
    if let Some(signal) = capture.and_then(files::Capture::end) {
        if !options.quiet {
            terminal::warn(format_args!(
                "{name}: interrupted after {} bytes, which are kept: {fate}",
                run.bytes_in
            ));
        }
        files::die_of(signal);
    }
    Ok(())
}
