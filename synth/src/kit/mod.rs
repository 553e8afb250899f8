//! What lands beside an exported core: a testbench and its vectors, a FuseSoC file, a timing
//! constraint and a data sheet. The board gets its pins instead.

mod datasheet;
mod testbench;

pub(crate) use datasheet::meaning;

use crate::tool::write_whole;
use crate::{Core, Design, Error, Export, Port};
use std::path::{Path, PathBuf};

/// Writes a design's files into `folder`, and returns their paths, the Verilog's first.
/// Each name starts with the top module's, so several designs can share a folder.
pub fn write_kit(design: &Design, folder: &Path) -> Result<Vec<PathBuf>, Error> {
    let (top, export) = (design.top(), Export::new(design));
    let fill = |template: &str| {
        template.replace("@TOP@", &top).replace("@VERSION@", env!("CARGO_PKG_VERSION"))
    };
    let mut files = vec![(".v", export.text.clone())];
    if design.core == Core::Board {
        files.push((".pcf", design.board.pcf()));
    } else {
        let (bench, inputs, outputs) = testbench::files(design, &export.ports);
        files.extend([
            ("_tb.v", fill(&bench)),
            ("_in.hex", inputs),
            ("_out.hex", outputs),
            (".core", fill(include_str!("fusesoc.core"))),
            (".sdc", fill(include_str!("timing.sdc")).replace("@INPUTS@", &timed_inputs(&export))),
            (".md", fill(&datasheet::text(design, &export.ports))),
        ]);
    }
    let write = |(suffix, text): (&str, String)| {
        let path = folder.join(format!("{top}{suffix}"));
        write_whole(&path, text).map(|()| path)
    };
    files.into_iter().map(write).collect()
}

fn timed_inputs(export: &Export) -> String {
    let inputs = export.ports.iter().filter(|port| port.is_input && port.name != "clk");
    let pattern = |port: &Port| format!("{}{}", port.name, if port.bits > 1 { "[*]" } else { "" });
    inputs.map(pattern).collect::<Vec<_>>().join(" ")
}
