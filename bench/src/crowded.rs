//! The headline cores as they are in a real design: between registers, and beside other logic.

use crate::corpus::Corpus;
use crate::fabric::{clock, in_pairs, kept, measure_all, spread};
use crate::{Table, headed, row};
use anyhow::Result;
use lzwcam_export::Flow;
use lzwcam_export::figures::SEEDS;
use lzwcam_export::tool::{YOSYS, write_whole};
use lzwcam_hdl::Design;
use lzwcam_hdl::ports::Role;
use lzwcam_synth::place_and_route;
use std::path::Path;

/// The design round a core. Its registers take no part in the handshake, so it is only for timing.
fn surroundings(design: &Design) -> String {
    let (mut bits, mut pins) = ([0, 0], Vec::new());
    for port in design.ports().iter().filter(|port| !matches!(port.role, Role::Clock)) {
        let (bus, used) =
            if port.is_input { ("given", &mut bits[0]) } else { ("made", &mut bits[1]) };
        pins.push(format!(".{}({bus}[{used} +: {}])", port.name, port.bits));
        *used += port.bits;
    }
    include_str!("crowded.v")
        .replace("@INPUTS@", &bits[0].to_string())
        .replace("@OUTPUTS@", &bits[1].to_string())
        .replace("@CORE@", &format!("{} core (.clk(clk), {});", design.top(), pins.join(", ")))
}

/// All the cells, and the clock of each seed.
fn measure(design: &Design, folder: &Path) -> Result<(u64, Vec<f64>)> {
    write_whole(&folder.join("all.v"), lzwcam_export::verilog(design) + &surroundings(design))?;
    let script =
        format!("read_verilog all.v; synth_ice40 -top crowded -json {}.json", design.top());
    YOSYS.run(folder, &["-p", &script])?;
    let reports = (1..=SEEDS).map(|seed| place_and_route(design, folder, seed, Flow::Bare));
    let reports = reports.collect::<Result<Vec<_>, _>>()?;
    Ok((reports[0].lcs, reports.iter().map(|report| report.fmax_mhz).collect()))
}

pub fn crowded(_: &[Corpus]) -> Result<Table> {
    let mut cores = measure_all()?;
    cores.retain(|(published, _)| published.is_crowded);
    let rows = in_pairs(cores, |(published, figures), folder| {
        let (cells, clocks) =
            kept(&published.design, "Crowded", || measure(&published.design, folder))?;
        Ok(row![
            format!("`{}`", figures.options),
            cells,
            spread(clocks),
            clock(&figures, Flow::Bare)
        ])
    })?;
    Ok([headed("options|cells in all|MHz|alone"), rows].concat())
}
