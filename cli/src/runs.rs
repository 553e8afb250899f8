//! What the commands that run an engine have in common.

use crate::terminal;
use anyhow::Result;
use lzwcam_engine::Run;
use lzwcam_hdl::Design;
use lzwcam_sim::{Bench, Simulator};
use serde_json::{Value, json};

pub fn bench(engine: Simulator, design: &Design) -> Result<Bench> {
    Ok(terminal::waiting("building the simulation, once", || engine.bench(design))?)
}

/// The object of `--report`.
pub fn report(run: &Run) -> Value {
    let mut report = json!({ "bytes_in": run.bytes_in, "bytes_out": run.bytes_out });
    for (key, value) in [("cycles", run.cycles), ("cam_dropped", run.cam_dropped)] {
        value.inspect(|&value| report[key] = value.into());
    }
    report
}
