//! A core as one Verilog file.

use crate::verilog::{self, Port, PowerUp, Printed};
use crate::{Core, Design};
use lzwcam_hdl::{BoardTop, Codec, Compressor, Decompressor, Settings};
use lzwcam_model::Config;

/// Only these are forced on us, so no other warning is waived.
const WAIVERS: [(&str, &str); 3] = [
    ("TIMESCALEMOD", "the file has no delay, and must suit a project with a timescale or without."),
    ("DECLFILENAME", "a self-contained file holds more than one module."),
    ("UNUSEDSIGNAL", "rust-hdl passes structs and words whole, and cannot leave an output open."),
];

/// A core's Verilog.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The whole file.
    pub text: String,
    /// The top module's ports.
    pub ports: Vec<Port>,
    /// The module just inside the top, which has the `probe_` outputs and live `cfg_` ports.
    /// For the board it is the top itself.
    pub probed: String,
    /// Its ports.
    pub probed_ports: Vec<Port>,
}

impl Export {
    /// Exports a design. The same design always gives the same bytes.
    pub fn new(design: &Design) -> Self {
        let top = design.top();
        let probed = if design.core == Core::Board { top.clone() } else { format!("{top}_probed") };
        let print = |block, power_up| verilog::print(block, &probed, &top, power_up);
        let Printed { mut text, ports: probed_ports } = match design.core {
            Core::Compressor => print(&Compressor::new(design.cam), PowerUp::Unknown),
            Core::Decompressor => print(&Decompressor::default(), PowerUp::Unknown),
            Core::Codec => print(&Codec::new(design.cam), PowerUp::Unknown),
            Core::Board => print(&BoardTop::new(design.baud), PowerUp::Zero),
        };
        let is_port = |port: &&Port| !is_probe(port) && tie(design, port).is_none();
        let ports: Vec<_> = probed_ports.iter().filter(is_port).cloned().collect();
        if design.core != Core::Board {
            text += &wrapper(design, &ports, &probed, &probed_ports);
        }
        let lint = |switch: &str| -> String {
            WAIVERS
                .iter()
                .map(|(name, _)| format!("/* verilator lint_{switch} {name} */\n"))
                .collect()
        };
        let (header, off, on) = (header(design, &ports), lint("off"), lint("on"));
        let text =
            format!("{header}\n`default_nettype none\n{off}{text}\n{on}`default_nettype wire\n");
        Self { text, ports, probed, probed_ports }
    }
}

/// The value of a `cfg_` port for a configuration; `None` for any other port.
pub(crate) fn setting(config: Config, port: &str) -> Option<u64> {
    let settings = Settings::from(config);
    match port {
        "cfg_format" => Some(settings.format.get()),
        "cfg_min_code_size" => Some(settings.min_code_size.get()),
        "cfg_early_change" => Some(settings.early_change.into()),
        "cfg_when_full" => Some(settings.when_full.get()),
        _ => None,
    }
}

fn is_probe(port: &Port) -> bool {
    port.name.starts_with("probe_")
}

fn tie(design: &Design, port: &Port) -> Option<u64> {
    let has_no_policy = design.core == Core::Decompressor && port.name == "cfg_when_full";
    design.tied.and_then(|config| setting(config, &port.name)).or(has_no_policy.then_some(0))
}

fn wrapper(design: &Design, ports: &[Port], probed: &str, probed_ports: &[Port]) -> String {
    let probes = probed_ports.iter().filter(|port| is_probe(port));
    let wires: String =
        probes.map(|port| format!("    wire {}{};\n", port.range(), port.name)).collect();
    let connect = |port: &Port| match tie(design, port) {
        Some(value) => format!("{}'d{value}", port.bits),
        None => port.name.clone(),
    };
    format!(
        "\nmodule {} {}    // Left open. The lockstep checker runs the inner module to see them.\n{wires}\n{}endmodule\n",
        design.top(),
        verilog::declare_ports(ports),
        verilog::instantiate(probed, "u_core", probed_ports, connect),
    )
}

fn header(design: &Design, ports: &[Port]) -> String {
    let mut lines = vec![
        format!("{}: LZW with a 4096-entry dictionary. The top module is the last.", design.top()),
        String::new(),
        format!("Written by lzwcam {}, from its rust-hdl source:", env!("CARGO_PKG_VERSION")),
        format!("  {}", design.command()),
        format!("SPDX-License-Identifier: {}", env!("CARGO_PKG_LICENSE")),
        String::new(),
        "Ports:".into(),
    ];
    for port in ports {
        let direction = if port.is_input { "in" } else { "out" };
        let meaning = crate::kit::meaning(&port.name);
        lines.push(format!("  {direction:3} {:2} {:17} {meaning}", port.bits, port.name));
    }
    lines.extend([String::new(), "Lint waivers:".into()]);
    lines.extend(WAIVERS.map(|(name, reason)| format!("  {name}: {reason}")));
    lines.iter().map(|line| format!("// {line}").trim_end().to_owned() + "\n").collect()
}
