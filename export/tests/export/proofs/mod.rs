//! Proofs on the exported Verilog. Each has a cover, which shows that it is not empty, and a bug that fails it.

mod crossing;
mod data;
mod fifo;
mod rules;

use lzwcam_testkit::{attempt_in, printed};
use std::path::Path;

/// A bug: some of the Verilog, and what takes its place.
type Bug = (&'static str, &'static str);

fn planted(verilog: &str, (right, wrong): Bug) -> String {
    assert!(verilog.contains(right), "{right}");
    verilog.replace(right, wrong)
}

/// With each cover as the only assertion, inverted. So the proof fails if the cover can be reached.
fn covers_alone(text: &str) -> String {
    let line = |line: &str| match line.split_once("cover (") {
        Some((head, rest)) => format!("{head}assert (1'b0 == ({});\n", rest.trim_end_matches(';')),
        None => line.replace("assert (", "assert (1'b1 || ") + "\n",
    };
    text.lines().map(line).collect()
}

/// Runs ABC's commands on `proof.aig`, and returns what it says.
fn abc(folder: &Path, commands: &str) -> String {
    std::fs::write(folder.join("proof.abc"), format!("read proof.aig; fold; strash; {commands}\n"))
        .unwrap();
    printed(&attempt_in(folder, "yosys-abc -f proof.abc"))
}
