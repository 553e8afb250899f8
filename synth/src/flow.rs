//! From a design to a placed and routed part.

use crate::reports::{read_json, read_nextpnr, router_is_stuck};
use crate::{SynthError, fit, place};
use lzwcam_export::tool::{ICEPACK, Tool, YOSYS, write_whole};
use lzwcam_export::{Flow, ToolError, figures};
use lzwcam_hdl::{Core, Design};
use serde_json::json;
use std::fs;
use std::path::{Path, PathBuf};

/// The clock that nextpnr aims at for a core on its own. It need not get there.
const TARGET_MHZ: f64 = 100.0;

/// A board with one core must be able to run so many times faster than its clock.
pub const MARGIN: f64 = 1.1;

/// What nextpnr says of a build.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Logic cells, or on an ECP5 LUT4s.
    pub lcs: u64,
    /// Block RAMs.
    pub brams: u64,
    /// The highest clock, from register to register.
    pub fmax_mhz: f64,
    /// The seed of the placement.
    pub seed: u32,
    /// The flow that really ran.
    pub flow: Flow,
    /// Why that is less than was asked for.
    pub warnings: Vec<String>,
    /// For the board: its clock.
    pub clock_mhz: Option<f64>,
    /// For the board: its bitstream.
    pub bitstream: Option<PathBuf>,
}

/// The best of the published seeds, for the design or else the one that is most like it.
pub fn default_seed(design: &Design) -> u32 {
    figures::nearest(design).map_or(1, |figures| figures.best_seed(Flow::usual(design.part)))
}

/// Builds a design in `folder`, and leaves there the Verilog, each tool's log and `report.json`.
/// The board gets a bitstream too, but only if it meets timing. With one core and no clock of the user's
/// choice, it is built again at a lower clock until it has [`MARGIN`].
pub fn build(design: &Design, folder: &Path, seed: u32, flow: Flow) -> Result<Report, SynthError> {
    let may_slow = design.on_board && design.core != Core::Codec && design.clock_mhz.is_none();
    let (mut design, mut slowed) = (design.clone(), None);
    loop {
        synthesise(&design, folder, flow)?;
        let built = place_and_route(&design, folder, seed, flow);
        let (Ok(Report { fmax_mhz, .. }) | Err(SynthError::Timing { fmax_mhz, .. })) = built else {
            return built;
        };
        let clock_mhz = design.line().clock_hz() as f64 / 1e6;
        let is_short = may_slow && fmax_mhz < clock_mhz * MARGIN;
        let is_met =
            |&step: &u64| step as f64 * MARGIN <= fmax_mhz && (step as f64) < clock_mhz - 1.0;
        let steps = design.clock_steps().filter(is_met);
        let mut slower = steps.flat_map(|step| design.with(|spec| spec.clock_mhz = Some(step)));
        let Some(slower) = slower.next().filter(|_| is_short) else {
            let short = is_short
                .then(|| format!("its clock of {clock_mhz:.1} MHz has under a tenth to spare"));
            return built.map(|mut report| {
                report.warnings.extend(short.or(slowed));
                report
            });
        };
        slowed = slower.clock_mhz.map(|step| {
            format!("at {clock_mhz:.1} MHz it had no tenth to spare, so it was built again with --clock {step}")
        });
        design = slower;
    }
}

/// The first half of [`build`], which leaves a netlist in `folder`, and refuses one that does not fit.
pub fn synthesise(design: &Design, folder: &Path, flow: Flow) -> Result<(), SynthError> {
    let (top, is_board) = (design.top(), design.on_board);
    fit::check_registers(design)?;
    [YOSYS, Tool::nextpnr(design.part.family)]
        .iter()
        .chain(is_board.then_some(&ICEPACK))
        .try_for_each(|tool| tool.require())?;
    let [source, script, bitstream] =
        ["v", "ys", "bin"].map(|extension| format!("{top}.{extension}"));
    write_whole(&folder.join(&source), lzwcam_export::verilog(design))?;
    // An older build's results must not pass for this one's.
    for stale in ["report.json", "nextpnr.json", &bitstream] {
        fs::remove_file(folder.join(stale)).ok();
    }
    write_whole(&folder.join(&script), lzwcam_export::yosys_script(design, flow))?;
    if is_board {
        write_whole(&folder.join(format!("{top}.pcf")), design.board.pcf())?;
    }
    YOSYS.run(folder, &["-s", &script])?;
    fit::check_netlist(design, folder)
}

/// The second half, which may be run for one seed after another.
pub fn place_and_route(
    design: &Design,
    folder: &Path,
    seed: u32,
    flow: Flow,
) -> Result<Report, SynthError> {
    let (top, is_board) = (design.top(), design.on_board);
    let [pins, layout] = ["pcf", "asc"].map(|extension| format!("{top}.{extension}"));

    let clock_mhz = is_board.then_some(design.line().clock_hz() as f64 / 1e6);
    let (part, target) = (design.part, clock_mhz.unwrap_or(TARGET_MHZ).to_string());
    let seed_text = seed.to_string();
    let nextpnr = Tool::nextpnr(part.family);
    let mut arguments: Vec<_> = part.flags.split(' ').chain(["--seed", &seed_text]).collect();
    arguments.extend(["--freq", &target, "--timing-allow-fail"]);
    if is_board {
        arguments.extend(["--pcf", &pins]);
    }
    arguments.extend(["--report", "nextpnr.json"]);
    arguments.extend(["--asc", &layout].into_iter().filter(|_| is_board));
    let (mut flow, mut warnings) = (flow, Vec::new());
    if flow == Flow::Refined
        && let Err(why) = place_refined(design, folder, &arguments, seed, &mut warnings)?
    {
        warnings = vec![format!("the placement is nextpnr's own, since {why}")];
        flow = Flow::Plain;
    }
    if flow != Flow::Refined {
        let netlist = pin_lanes(design, folder, flow, &mut warnings)?;
        nextpnr.run_unless(
            folder,
            &[&arguments[..], &["--json", &netlist]].concat(),
            Some(router_is_stuck),
        )?;
    }
    let (lcs, brams, fmax_mhz) =
        read_nextpnr(folder, part).ok_or_else(|| nextpnr.failed(folder))?;

    let report = Report { lcs, brams, fmax_mhz, seed, flow, warnings, clock_mhz, bitstream: None };
    finish(design, folder, report)
}

/// Writes `report.json`, and for a board that meets timing, the bitstream.
fn finish(design: &Design, folder: &Path, mut report: Report) -> Result<Report, SynthError> {
    let Report { lcs, brams, fmax_mhz, seed, flow, clock_mhz, .. } = report;
    let mut summary = json!({ "lcs": lcs, "brams": brams, "fmax_mhz": fmax_mhz, "seed": seed });
    summary["part"] = design.part.name.into();
    summary["placement"] = if flow == Flow::Refined { "refined" } else { "plain" }.into();
    if let Some(clock_mhz) = clock_mhz {
        summary["clock_mhz"] = clock_mhz.into();
    }
    write_whole(&folder.join("report.json"), format!("{summary:#}\n"))?;
    let Some(clock_mhz) = clock_mhz else { return Ok(report) };
    if fmax_mhz < clock_mhz {
        return Err(SynthError::Timing { fmax_mhz, clock_mhz });
    }
    let [layout, partial, whole] =
        ["asc", "bin.part", "bin"].map(|extension| format!("{}.{extension}", design.top()));
    ICEPACK.run(folder, &[&layout, &partial])?;
    let whole = report.bitstream.insert(folder.join(whole));
    fs::rename(folder.join(partial), &whole).map_err(ToolError::file(whole))?;
    Ok(report)
}

/// Pins the RAMs of any lanes, and returns the name of the netlist to place.
fn pin_lanes(
    design: &Design,
    folder: &Path,
    flow: Flow,
    warnings: &mut Vec<String>,
) -> Result<String, SynthError> {
    let (netlist, part) = (format!("{}.json", design.top()), design.part);
    let pinned = design.lanes.filter(|_| flow == Flow::Plain && !part.ram_places().is_empty());
    let Some(lanes) = pinned else { return Ok(netlist) };
    let mut cells = read_json(&folder.join(netlist)).ok_or_else(|| YOSYS.failed(folder))?;
    let missing = place::pin_lanes(&mut cells, &design.top(), lanes.count(), part);
    if missing > 0 && design.geometry().banks > 0 {
        warnings.push(format!(
            "the RAMs of {missing} lanes were not found in yosys's netlist, and are not pinned"
        ));
    }
    write_whole(&folder.join("pinned.json"), cells.to_string())?;
    Ok("pinned.json".into())
}

/// Has nextpnr place the design, improves on that, and has it route the result. The inner error is
/// a reason to fall back on nextpnr's own placement.
fn place_refined(
    design: &Design,
    folder: &Path,
    arguments: &[&str],
    seed: u32,
    warnings: &mut Vec<String>,
) -> Result<Result<(), &'static str>, SynthError> {
    if !design.part.is_refined {
        return Ok(Err("the annealer does not know this part"));
    }
    let nextpnr = Tool::nextpnr(design.part.family);
    // Some versions exit with a failure after printing their help.
    nextpnr.run(folder, &["--help"]).ok();
    if !fs::read_to_string(nextpnr.log(folder)).is_ok_and(|help| help.contains("--pre-route")) {
        return Ok(Err("this nextpnr has no Python to take up another"));
    }
    let top = design.top();
    let mut cells =
        read_json(&folder.join(format!("{top}.json"))).ok_or_else(|| YOSYS.failed(folder))?;
    let missing = match (design.core.compresses(), design.family().ways) {
        _ if design.lanes.is_some() => 0,
        (true, Some(ways)) => place::pin_ways(&mut cells, &top, ways(design.bits)),
        (true, None) => place::pin_banks(&mut cells, &top, design.geometry()),
        (false, _) => place::pin_table(&mut cells, &top),
    };
    if missing > 0 {
        warnings.push(format!(
            "{missing} of the CAM's RAMs were not found in yosys's netlist, and are not pinned"
        ));
    }
    write_whole(&folder.join("pinned.json"), cells.to_string())?;
    let run = |more: &[&str]| {
        nextpnr.run_unless(
            folder,
            &[arguments, &["--json", "pinned.json"], more].concat(),
            Some(router_is_stuck),
        )
    };
    let placed = run(&["--no-route", "--write", "placed.json"])
        .ok()
        .and_then(|()| read_json(&folder.join("placed.json")));
    let Some(places) = placed.and_then(|placed| place::refine(&placed, seed)) else {
        return Ok(Err("it gave no placed netlist that could be refined"));
    };
    write_whole(&folder.join("placement.json"), places.to_string())?;
    write_whole(&folder.join("apply.py"), place::APPLY_SCRIPT)?;
    if run(&["--pre-route", "apply.py"]).is_ok() {
        return Ok(Ok(()));
    }
    fs::rename(nextpnr.log(folder), folder.join("refined.log")).ok();
    Ok(Err("it failed on the refined one, as refined.log shows"))
}
