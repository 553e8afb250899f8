//! `measure`.

use crate::files::{Existing, Extra, Input, Output};
use crate::options::LineOptions;
use crate::terminal::{self, ratio};
use anyhow::Result;
use clap::Args;
use lzwcam_engine::trials::{self, Measurement};
use serde_json::json;
use std::io::Write;
use std::path::PathBuf;

#[derive(Args)]
pub struct Options {
    /// Write the sizes, the clocks and the rate as JSON
    #[arg(long, value_name = "OUT.json")]
    report: Option<PathBuf>,
    /// Write the bytes that the board made up, so that `lzwcam sim` can be given the same
    #[arg(long, value_name = "OUT")]
    pattern: Option<PathBuf>,
    #[command(flatten)]
    line: LineOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let create = |path| Output::create(path, &Input::none(), Existing::Replaced);
    let pattern = options.pattern.as_deref().map(create).transpose()?;
    let report = Extra::REPORT.open(options.report.as_deref(), &Input::none(), pattern.as_ref())?;
    let (mut host, board) = options.line.connect()?;
    let Measurement { input, bytes_out, cycles, megabytes_a_second, .. } =
        terminal::waiting("measuring", || trials::measure(&mut host, &board))?;
    let (bytes_in, clock_mhz) = (input.len(), f64::from(board.clock_hz) / 1e6);
    if let Some(mut pattern) = pattern {
        pattern.write_all(&input)?;
        pattern.commit()?;
    }
    let summary = json!({
        "bytes_in": bytes_in, "bytes_out": bytes_out, "cycles": cycles,
        "clock_mhz": clock_mhz, "mb_per_s": megabytes_a_second,
    });
    report.map(|report| report.save(summary)).transpose()?;
    terminal::print(format_args!(
        "the board has {}\n{bytes_in} bytes to {bytes_out} in {cycles} clocks, {} clocks per byte, at {clock_mhz:.1} MHz\n\
         PASS: {megabytes_a_second:.1} MB/s, and the CRC of the output is the model's",
        board.core,
        ratio(cycles as f64, bytes_in as f64, 3),
    ))
}
