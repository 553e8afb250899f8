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

/// Whether nextpnr's log shows that its router only undoes its own work. It would go on for ever.
pub fn router_is_stuck(log: &str) -> bool {
    /// A full HX8K needs about a tenth of these.
    const MOST_STEPS: u64 = 1_000_000;
    let steps =
        |line: &str| line.strip_prefix("Info:")?.split_once('|')?.0.trim().parse::<u64>().ok();
    log.lines().rev().take(2).filter_map(steps).any(|steps| steps > MOST_STEPS)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_router_is_stuck_after_a_million_steps() {
        let log = |steps: u32| {
            format!(
                "Info: Routing..\nInfo: {steps:10} |  7043636      10214 | 1000     0 |\nInfo:  "
            )
        };
        assert_eq!([90_000, 7_054_000].map(|it| super::router_is_stuck(&log(it))), [false, true]);
    }
}
