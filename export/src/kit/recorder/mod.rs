//! The files of a recorder's kit that are its own.

mod datasheet;
mod testbench;

use super::{fill, rules};
use lzwcam_hdl::{Design, Plan};

/// Each with what follows the top module's name. They still have the blanks that all of the kit's have.
pub fn files(design: &Design, plan: &Plan) -> Vec<(&'static str, String)> {
    let megahertz = plan.clock_hz as f64 / 1e6;
    let clocks =
        [("@MHZ@", megahertz.to_string()), ("@PERIOD@", format!("{:.3}", 1e3 / megahertz))];
    let cuts = ["starter", "admitter", "crossing_fifo", "feeder", "marker", "stream_core", "queue"];
    let cuts = cuts.map(|block| format!("cutpoint t:{}_{block}\n", design.top())).concat();
    let unproved = "lowest_bytes overflow_stays";
    let why = "they depend on what is in the RAMs, or on the other clock";
    let rules = [rules::port_blanks(design), vec![("@BITS@", (9 * plan.out_bytes).to_string())]];
    let (bench, inputs, outputs) = testbench::files(design, plan);
    vec![
        ("_tb.v", bench),
        ("_in.hex", inputs),
        ("_out.hex", outputs),
        ("_rules.sv", fill(include_str!("rules.sv"), &rules.concat())),
        ("_proof.ys", rules::script_of(cuts, Some((unproved, why)))),
        (".sdc", fill(include_str!("timing.sdc"), &clocks)),
        (".xdc", fill(include_str!("timing.xdc"), &clocks)),
        ("_clocks.py", fill(include_str!("clocks.py.in"), &clocks)),
        (".md", datasheet::text(design, plan)),
    ]
}
