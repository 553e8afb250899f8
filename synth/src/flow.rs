//! From a design to a placed and routed iCE40 HX8K.

use crate::tool::{ICEPACK, NEXTPNR, YOSYS, write_whole};
use crate::{Core, Design, Error, Export, place};
use lzwcam_constraints::{CLOCK_HZ, DEVICE, PACKAGE};
use lzwcam_hdl::KEEP_WHOLE;
use serde_json::{Value, json};
use std::fs;
use std::path::{Path, PathBuf};

/// The clock that nextpnr aims at for a core on its own. It need not get there.
const TARGET_MHZ: f64 = 100.0;

/// Who places the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// nextpnr alone, as in a project of the user's own.
    Plain,
    /// nextpnr with the CAM's RAMs pinned, and then an annealer of ours.
    Refined,
}

/// What nextpnr says of a build.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// Logic cells, of 7680.
    pub lcs: u64,
    /// Block RAMs, of 32.
    pub brams: u64,
    /// The highest clock, from register to register.
    pub fmax_mhz: f64,
    /// The seed of the placement.
    pub seed: u32,
    /// For the board: its clock.
    pub clock_mhz: Option<f64>,
    /// For the board: its bitstream.
    pub bitstream: Option<PathBuf>,
}

/// The best of the seeds 1 to 5, with Debian 12's tools, for `z` or for live `cfg_` ports.
pub fn default_seed(design: &Design) -> u32 {
    match (design.core, design.tied.is_some()) {
        (Core::Compressor, true) => 3,
        (Core::Compressor, false) => 4,
        (Core::Decompressor, true) => 4,
        (Core::Decompressor, false) => 3,
        (Core::Codec, _) => 5,
        (Core::Board, _) => 4,
    }
}

/// Builds a design in `folder`, and leaves there the Verilog, each tool's log and `report.json`.
/// The board gets a bitstream too, but only if it meets timing.
pub fn build(
    design: &Design,
    folder: &Path,
    seed: u32,
    placement: Placement,
) -> Result<Report, Error> {
    let (top, is_board) = (design.top(), design.core == Core::Board);
    [YOSYS, NEXTPNR]
        .iter()
        .chain(is_board.then_some(&ICEPACK))
        .try_for_each(|tool| tool.require())?;
    let [source, script, netlist, pins, layout, bitstream] =
        ["v", "ys", "json", "pcf", "asc", "bin"].map(|extension| format!("{top}.{extension}"));
    write_whole(&folder.join(&source), Export::new(design).text)?;
    // An older build's results must not pass for this one's.
    for stale in ["report.json", "nextpnr.json", &bitstream] {
        fs::remove_file(folder.join(stale)).ok();
    }
    write_whole(&folder.join(&script), yosys_script(&top))?;
    YOSYS.run(folder, &["-s", &script])?;

    let clock_mhz = is_board.then_some(CLOCK_HZ as f64 / 1e6);
    let (device, target) = (format!("--{DEVICE}"), clock_mhz.unwrap_or(TARGET_MHZ).to_string());
    let seed_text = seed.to_string();
    let mut arguments =
        vec![&device, "--package", PACKAGE, "--json", &netlist, "--seed", &seed_text];
    arguments.extend(["--freq", &target, "--timing-allow-fail"]);
    if is_board {
        write_whole(&folder.join(&pins), design.board.pcf())?;
        arguments.extend(["--pcf", &pins]);
    }
    if placement == Placement::Refined && refine_placement(folder, &top, &arguments, seed)? {
        arguments.extend(["--pre-route", "apply.py"]);
    }
    arguments.extend(["--report", "nextpnr.json"]);
    arguments.extend(["--asc", &layout].into_iter().filter(|_| is_board));
    NEXTPNR.run(folder, &arguments)?;
    let (lcs, brams, fmax_mhz) = read_nextpnr(folder).ok_or_else(|| NEXTPNR.failed(folder))?;

    let mut summary = json!({ "lcs": lcs, "brams": brams, "fmax_mhz": fmax_mhz, "seed": seed });
    if let Some(clock_mhz) = clock_mhz {
        summary["clock_mhz"] = clock_mhz.into();
    }
    write_whole(&folder.join("report.json"), format!("{summary:#}\n"))?;
    if let Some(clock_mhz) = clock_mhz {
        if fmax_mhz < clock_mhz {
            return Err(Error::Timing { fmax_mhz, clock_mhz });
        }
        let (partial, whole) = (format!("{bitstream}.part"), folder.join(&bitstream));
        ICEPACK.run(folder, &[&layout, &partial])?;
        fs::rename(folder.join(partial), &whole).map_err(Error::file(&whole))?;
    }
    let bitstream = is_board.then(|| folder.join(bitstream));
    Ok(Report { lcs, brams, fmax_mhz, seed, clock_mhz, bitstream })
}

/// Has nextpnr place the design, and leaves a better placement for its next run. Returns false if
/// that run cannot take one up, as with a nextpnr that has no Python.
fn refine_placement(
    folder: &Path,
    top: &str,
    arguments: &[&str],
    seed: u32,
) -> Result<bool, Error> {
    let netlist = folder.join(format!("{top}.json"));
    let mut cells = read_json(&netlist).ok_or_else(|| YOSYS.failed(folder))?;
    place::pin_banks(&mut cells, top);
    write_whole(&netlist, cells.to_string())?;
    // Some versions exit with a failure after printing their help.
    NEXTPNR.run(folder, &["--help"]).ok();
    if !fs::read_to_string(NEXTPNR.log(folder)).is_ok_and(|help| help.contains("--pre-route")) {
        return Ok(false);
    }
    NEXTPNR.run(folder, &[arguments, &["--no-route", "--write", "placed.json"]].concat())?;
    let placed = read_json(&folder.join("placed.json"));
    let Some(places) = placed.and_then(|placed| place::refine(&placed, seed)) else {
        return Ok(false);
    };
    write_whole(&folder.join("placement.json"), places.to_string())?;
    write_whole(&folder.join("apply.py"), place::APPLY_SCRIPT)?;
    Ok(true)
}

fn read_json(path: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

/// The blocks of the CAM's loop are mapped each on its own, and flattened only then.
fn yosys_script(top: &str) -> String {
    format!(
        "\
read_verilog {top}.v
setattr -mod -set keep_hierarchy 1 A:{KEEP_WHOLE}
synth_ice40 -top {top}
setattr -mod -unset keep_hierarchy
flatten
opt_clean -purge
write_json {top}.json
"
    )
}

fn read_nextpnr(folder: &Path) -> Option<(u64, u64, f64)> {
    let report = read_json(&folder.join("nextpnr.json"))?;
    let used = |cell: &str| report["utilization"][cell]["used"].as_u64();
    let clocks = report["fmax"].as_object()?.values();
    let fmax = clocks.filter_map(|clock| clock["achieved"].as_f64()).reduce(f64::min)?;
    Some((used("ICESTORM_LC")?, used("ICESTORM_RAM")?, (fmax * 100.0).floor() / 100.0))
}
