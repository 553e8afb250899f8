//! The `lzwcam` command: arguments, files and printing.

mod advice;
mod blocking;
mod chart;
mod commands;
mod files;
mod options;
mod runs;
mod terminal;
mod usage;

use commands::Cli;
use std::process::ExitCode;
use usage::{Usage, is_closed_pipe};

fn main() -> ExitCode {
    let Err(error) = Cli::from_arguments().command.run() else { return ExitCode::SUCCESS };
    if is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    terminal::note(format_args!("lzwcam: {error:#}"));
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}
