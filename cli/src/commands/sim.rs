//! `sim`.

use crate::files::{Extra, Input, Output};
use crate::options::{CutOptions, DictionaryOptions, FormatOptions};
use crate::runs;
use crate::terminal::{self, ratio};
use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use lzwcam_engine::{Blocks, Run, Task};
use lzwcam_protocol::{Direction, Job};
use lzwcam_sim::{Bench, Stalls, Waveform};
use serde_json::json;
use sha2::{Digest, Sha256};
use std::io::{self, Read, Seek, Write};
use std::path::PathBuf;

#[derive(Clone, Copy, ValueEnum)]
enum Engine {
    /// rust-hdl, which needs nothing installed
    Rtl,
    /// Verilator on the exported Verilog, which is many times faster
    Verilator,
}

#[derive(Args)]
pub struct Options {
    /// The file, or - for standard input
    file: PathBuf,
    /// What simulates the hardware
    #[arg(long, default_value = "rtl")]
    engine: Engine,
    /// Leave gaps in the input, and hold back the output, on this share of the clocks
    #[arg(long, value_name = "PERCENT", default_value_t = 0, value_parser = clap::value_parser!(u8).range(..100))]
    stall: u8,
    /// The seed of the stalls
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Write the ports and probes as a waveform, which GTKWave opens
    #[arg(long, value_name = "OUT")]
    vcd: Option<PathBuf>,
    /// Write the sizes and counts as JSON
    #[arg(long, value_name = "OUT.json")]
    report: Option<PathBuf>,
    #[command(flatten)]
    block: CutOptions,
    #[command(flatten)]
    format: FormatOptions,
    #[command(flatten)]
    dictionary: DictionaryOptions,
}

/// One direction, in lockstep.
pub fn pass(
    (bench, task): (&mut Bench, &Task),
    (input, size): (&mut dyn Read, Option<u64>),
    output: &mut dyn Write,
) -> Result<Run> {
    let compresses = task.job.direction == Direction::Compress;
    let label = if compresses { "compressing" } else { "decompressing" };
    let bar = terminal::progress(label, size);
    let run = lzwcam_engine::Engine::run(bench, task, &mut bar.wrap_read(input), output)
        .context(label)?;
    if let Some((fault, place)) = run.complaint() {
        bail!("{place}: {fault}");
    }
    Ok(run)
}

/// Hashes what is read through it.
struct Hashed<'a>(&'a mut Input, Sha256);

impl Read for Hashed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&read| self.1.update(&buffer[..read]))
    }
}

/// The stream waits in a temporary file, so memory does not grow with the input.
fn round_trip(benches: [&mut Bench; 2], tasks: &[Task; 2], input: &mut Input) -> Result<[Run; 2]> {
    let [compressor, decompressor] = benches;
    let mut stream = tempfile::tempfile().context("making a temporary file; set TMPDIR")?;
    let (size, mut plain, mut restored) =
        (input.size(), Hashed(input, Sha256::new()), Sha256::new());
    let packing = pass((compressor, &tasks[0]), (&mut plain, size), &mut stream);
    decompressor.follow(compressor);
    let packing = packing?;
    stream.rewind()?;
    let stream = (&mut stream as _, Some(packing.bytes_out));
    let unpacking = pass((decompressor, &tasks[1]), stream, &mut restored)?;
    ensure!(
        restored.finalize() == plain.1.finalize(),
        "the round trip does not give the file back"
    );
    Ok([packing, unpacking])
}

pub fn run(options: &Options) -> Result<()> {
    let config = options.format.config(options.dictionary.bits(), true)?;
    let task = |direction, blocks| options.dictionary.task(Job { direction, config }, blocks);
    let packing = task(Direction::Compress, options.block.blocks()?)?;
    let tasks = [packing, task(Direction::Decompress, Blocks::default())?];
    let designs = tasks.each_ref().map(|task| &task.design);
    let mut input = Input::open(Some(&options.file))?;
    let vcd = Extra::WAVEFORM.open(options.vcd.as_deref(), &input, None)?;
    let report = Extra::REPORT.open(options.report.as_deref(), &input, vcd.as_ref())?;
    let (engine, simulator) = match options.engine {
        Engine::Rtl => (lzwcam_sim::Simulator::Rtl, "rust-hdl"),
        Engine::Verilator => (lzwcam_sim::Simulator::Verilator, "Verilator"),
    };
    let mut compressor = runs::bench(engine, designs[0])?;
    let mut decompressor = runs::bench(engine, designs[1])?;
    let stalls = Stalls { input: options.stall, output: options.stall, seed: options.seed };
    compressor.stall(stalls);
    decompressor.stall(stalls);
    if let Some(vcd) = &vcd {
        compressor.record(Waveform::new(vcd.sink()?, &designs)?);
    }

    let both = round_trip([&mut compressor, &mut decompressor], &tasks, &mut input);
    // The waveform of a run that failed is the one most wanted, unless a file is what failed.
    if !both.as_ref().is_err_and(|error| error.is::<io::Error>()) {
        decompressor.finish().context("writing the waveform")?;
        vcd.map(Output::commit).transpose()?;
    }
    let [packing, unpacking] = both.context(input.name.clone())?;
    if let Some(report) = report {
        let [compress, decompress] = [&packing, &unpacking].map(runs::report);
        report.save(json!({ "compress": compress, "decompress": decompress }))?;
    }

    let row = |label: &str, run: &Run| {
        let cycles = run.cycles.unwrap_or_default();
        let counts = [run.bytes_in, run.bytes_out, cycles].map(|count| count.to_string());
        [&[label.into()], &counts[..], &[ratio(cycles as f64, packing.bytes_in as f64, 3)]].concat()
    };
    let rows = vec![row("compress", &packing), row("decompress", &unpacking)];
    let table =
        terminal::table(&["", "bytes in", "bytes out", "clocks", "clocks per byte"], rows, 1);
    terminal::print(format_args!(
        "{}, as {}, on {simulator}\n{table}\nstrings dropped by the CAM: {}\n\
         PASS: both cores match the model on every clock, and the file comes back whole",
        input.name,
        config.format(),
        packing.cam_dropped.unwrap_or_default(),
    ))
}
