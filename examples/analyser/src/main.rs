//! Writes the logic analyser's Verilog and its pins into a folder. README.md has the rest.

mod analyser;

use analyser::Analyser;
use anyhow::{Context, Result};
use lzwcam_constraints::Board;
use lzwcam_export::{internals, tool::write_whole};
use std::path::PathBuf;

/// The first eight pins of the Cu's bank A.
const PROBES: [&str; 8] = ["M1", "L1", "J1", "J3", "G1", "G3", "E1", "D1"];

fn main() -> Result<()> {
    let folder =
        std::env::args_os().nth(1).map(PathBuf::from).context("give a folder to write to")?;
    let probes = PROBES.iter().enumerate().map(|(bit, pin)| format!("set_io pins[{bit}] {pin}\n"));
    write_whole(
        &folder.join("analyser.v"),
        internals::top(&Analyser::new(Board::CU)?, "analyser"),
    )?;
    write_whole(&folder.join("analyser.pcf"), Board::CU.pcf() + &probes.collect::<String>())?;
    Ok(())
}
