//! The rules of the ports as assertions, and the script that proves them.

use crate::verilog::{Net, declare_ports, range};
use lzwcam_hdl::Design;
use lzwcam_hdl::ports::Port;
use lzwcam_model::{Fault, Format};

/// What no rule depends on: blocks, by the ends of their modules' names, and nets within blocks.
const CUT: &str = "policy way hasher* bank overflow cell_array \
    pool stores distributor lane lane_1 sweep/counter packer/sum window/stream reverser/has_space reverser/at_bottom \
    screener/impossible screener/fills run_counter/is_repeat run_counter/is_full run_counter/is_long";
/// Likewise, in a compressor.
const CUT_IN_COMPRESSOR: &str = "widths recycler";
/// The rules that the script leaves out, and why.
fn unproved(design: &Design) -> Option<(&'static str, &'static str)> {
    if design.lanes.is_some() {
        Some((
            "status_holds no_early_end no_stray_beat",
            "with lanes, they depend on what is in the RAMs",
        ))
    } else {
        design.family().unproved.filter(|_| design.core.decompresses())
    }
}

/// Whether a packet may end at the output, with no error, before it has at the input.
fn ends_early(design: &Design) -> String {
    let has_eoi = |format: &Format| lzwcam_model::rules::row(*format, design.bits).has_eoi;
    let of_format = match design.tied {
        _ if !design.core.decompresses() => {
            return "1'b0".into();
        }
        Some(config) => format!("1'b{}", u8::from(has_eoi(&config.format()))),
        None => {
            let tests = Format::SELECTABLE.iter().copied().filter(has_eoi);
            tests.map(|it| format!("cfg_format == {}", it as u8)).collect::<Vec<_>>().join(" || ")
        }
    };
    if design.core.compresses() { format!("cfg_decompress && ({of_format})") } else { of_format }
}

/// The blanks that declare a design's ports.
pub fn port_blanks(design: &Design) -> Vec<(&'static str, String)> {
    let ports = design.ports();
    let as_input = |port: &Port| Net { is_input: true, ..Net::from(port) };
    let declared = |wanted: fn(&&Port) -> bool| {
        declare_ports(&ports.iter().filter(wanted).map(as_input).collect::<Vec<_>>())
    };
    let wire = |port: &Port| format!("    wire {}{};\n", range(port.bits), port.name);
    vec![
        ("@PORTS@", declared(|_| true)),
        ("@INPUTS@", declared(|port| port.is_input)),
        ("@WIRES@", ports.iter().filter(|port| !port.is_input).map(wire).collect()),
    ]
}

/// The assertions.
pub fn assertions(design: &Design) -> String {
    let [input_bits, output_bits] = design.beat_bytes().map(|bytes| (9 * bytes + 2).to_string());
    let errors = design.faults().iter().fold(1u8, |all, &fault| all | 1 << fault as u8);
    let blanks = vec![
        ("@ERRORS@", format!("{errors:08b}")),
        ("@WARNING@", (Fault::MissingEoi as u8).to_string()),
        ("@FLUSH@", if design.flush { "s_axis_tuser" } else { "1'b0" }.into()),
        ("@DROPPED@", if design.core.compresses() { "cam_dropped" } else { "16'd0" }.into()),
        ("@ENDS_EARLY@", ends_early(design)),
        ("@INPUT_BITS@", input_bits),
        ("@OUTPUT_BITS@", output_bits),
    ];
    super::fill(include_str!("rules.sv"), &[port_blanks(design), blanks].concat())
}

/// The script for this Verilog.
pub fn script(design: &Design, verilog: &str) -> String {
    let lists = [
        (CUT, true),
        (CUT_IN_COMPRESSOR, !design.core.decompresses()),
        (design.family().proof_cuts, true),
    ];
    let cut = |name: &str| {
        let (block, net) = name.split_once('/').unwrap_or((name, ""));
        let module = format!("{}_{block}", design.top());
        let (_, text) = verilog.split_once(&format!("module {} ", module.trim_end_matches('*')))?;
        let has_net = text.split("endmodule").next()?.contains(&format!(" {net};"));
        let selection =
            if net.is_empty() { format!("t:{module}") } else { format!("{module}/w:{net}") };
        (net.is_empty() || has_net).then(|| format!("cutpoint {selection}\n"))
    };
    let names = lists.iter().filter(|list| list.1).flat_map(|list| list.0.split_whitespace());
    script_of(names.filter_map(cut).collect(), unproved(design))
}

/// The same with these lines of cuts, and less some rules.
pub fn script_of(cuts: String, unproved: Option<(&str, &str)>) -> String {
    let unproved = unproved.map_or(String::new(), |(rules, why)| {
        let rules: String = rules.split(' ').map(|rule| format!(" c:rules.{rule}")).collect();
        format!("# These rules are not proved: {why}.\nchformal -assert -remove{rules}\n")
    });
    let blanks = [("@CUT@", cuts), ("@UNPROVED@", unproved)];
    super::fill(include_str!("proof.ys"), &blanks)
}
