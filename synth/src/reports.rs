//! Reading what yosys and nextpnr write.

use lzwcam_constraints::Part;
use serde_json::Value;
use std::fs;
use std::path::Path;

pub fn read_json(path: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

/// The cells and the block RAMs in one of nextpnr's reports.
pub fn used(report: &Value, part: Part) -> Option<(u64, u64)> {
    let [cells, rams] = part.family.bels.map(|bel| report["utilization"][bel]["used"].as_u64());
    cells.zip(rams)
}

/// The same from a whole run, and its clock.
pub fn read_nextpnr(folder: &Path, part: Part) -> Option<(u64, u64, f64)> {
    let report = read_json(&folder.join("nextpnr.json"))?;
    let (cells, rams) = used(&report, part)?;
    let clocks = report["fmax"].as_object()?.values();
    let fmax = clocks.filter_map(|clock| clock["achieved"].as_f64()).reduce(f64::min)?;
    Some((cells, rams, (fmax * 100.0).floor() / 100.0))
}
