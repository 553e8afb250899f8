//! The `lzwcam` command: arguments, files and printing.

mod advice;
mod blocking;
mod chart;
mod commands;
mod config;
mod files;
mod options;
mod runs;
mod terminal;
mod usage;

use commands::Cli;
use std::process::ExitCode;
use usage::{is_closed_pipe, is_usage};

fn main() -> ExitCode {
    files::watch();
    let Err(error) = Cli::from_arguments().and_then(|cli| cli.command.run()) else {
        return ExitCode::SUCCESS;
    };
    if is_closed_pipe(&error) {
        return ExitCode::SUCCESS;
    }
    terminal::note(format_args!("lzwcam: {error:#}"));
    ExitCode::from(if is_usage(&error) { 2 } else { 1 })
}
