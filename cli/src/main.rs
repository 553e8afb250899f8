//! The `lzwcam` command: arguments, files and printing.

mod chart;
mod commands;
mod engines;
mod files;
mod options;
mod terminal;

use clap::Parser;
use std::io;
use std::process::ExitCode;

/// An LZW compressor and decompressor for FPGAs, at one byte per clock.
#[derive(Parser)]
#[command(
    version,
    args_override_self = true,
    after_help = "\
Examples:
  lzwcam sim README.md                        run both cores on a file, checked against the model
  lzwcam compress notes.txt                   write notes.txt.Z, which gzip -d reads
  lzwcam verilog --core compressor -o rtl     export Verilog for your own toolchain
  lzwcam flash                                build for the Alchitry Cu, and program it

Exit status: 0 on success, 1 for bad data or a failed check or tool, 2 for bad usage."
)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

/// Options that do not go together.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct Usage(String);

/// The error for bad usage, which has its own exit status.
fn usage(message: impl ToString) -> anyhow::Error {
    Usage(message.to_string()).into()
}

/// Whoever closed our output, as `head` does, has all that they want.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn main() -> ExitCode {
    let Err(error) = Cli::parse().command.run() else { return ExitCode::SUCCESS };
    if is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    terminal::note(format_args!("lzwcam: {error:#}"));
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}
