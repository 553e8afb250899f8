//! A core as one Verilog file.

use crate::verilog::{self, Net, Netlist, PowerUp, comment};
use lzwcam_hdl::ports::Port;
use lzwcam_hdl::{BoardTop, Design, LanesCore, RecorderCore, StreamCore};

/// Only these are forced on us, so no other warning is waived.
const WAIVERS: [(&str, &str); 3] = [
    ("TIMESCALEMOD", "the file has no delay, and must suit a project with a timescale or without."),
    ("DECLFILENAME", "a self-contained file holds more than one module."),
    ("UNUSEDSIGNAL", "a word is passed whole, though only some of its bits may be needed."),
];

/// A design's Verilog. The same design always gives the same bytes.
pub fn verilog(design: &Design) -> String {
    file(design, &design.ports(), netlist(design))
}

/// The same, with the probes among the top module's ports.
pub fn probed_verilog(design: &Design) -> String {
    file(design, &design.probed_ports(), netlist(design))
}

fn netlist(design: &Design) -> Netlist {
    if design.on_board {
        Netlist::new(&BoardTop::new(design), PowerUp::ZeroThenReset)
    } else if design.recorder.is_some() {
        Netlist::new(&RecorderCore::new(design), PowerUp::Unknown)
    } else if let Some(lanes) = design.lanes {
        Netlist::new(&LanesCore::new(design, lanes), PowerUp::Unknown)
    } else {
        Netlist::new(&StreamCore::new(design), PowerUp::Unknown)
    }
}

pub fn file(design: &Design, ports: &[Port], mut core: Netlist) -> String {
    let (inner, rows) = (format!("{}_core", design.top()), design.all_ports());
    let all = core.ports().to_vec();
    for net in &all {
        let (whole, offset) = whole_of(net, &all);
        let row = rows.iter().find(|row| row.name == whole && row.is_input == net.is_input);
        let row = row.unwrap_or_else(|| panic!("the port {} has no row", net.name));
        if ports.iter().all(|port| port.name != whole || port.bits <= offset) {
            core.close(net, row.passes(0));
        }
    }
    let lint = |switch: &str| {
        WAIVERS.map(|(name, _)| format!("/* verilator lint_{switch} {name} */\n")).concat()
    };
    let (header, off, on) = (header(design), lint("off"), lint("on"));
    let top = top_module(design, ports, &inner, core.ports());
    let text = core.print(&inner, &design.top());
    format!("{header}\n`default_nettype none\n{off}{text}{top}\n{on}`default_nettype wire\n")
}

/// The port that a net belongs to, and its place in that: a net whose name has a number is that part of it.
fn whole_of(net: &Net, all: &[Net]) -> (String, usize) {
    let whole = |net: &Net| {
        net.name.split('_').filter(|it| it.parse::<usize>().is_err()).collect::<Vec<_>>().join("_")
    };
    let (name, before) = (whole(net), all.iter().take_while(|it| it.name != net.name));
    let offset = before.filter(|it| whole(it) == name).map(|it| it.bits).sum();
    (name, offset)
}

/// Gives the inner module's `nets` the widths of `ports`.
fn top_module(design: &Design, ports: &[Port], inner: &str, nets: &[Net]) -> String {
    let (mut wires, mut connections) = (String::new(), Vec::new());
    let has_net = |port: &Port| nets.iter().any(|net| whole_of(net, nets).0 == port.name);
    assert!(ports.iter().all(has_net), "the core has each port of the top module");
    for net in nets {
        let (&Net { ref name, bits, .. }, (whole, offset)) = (net, whole_of(net, nets));
        let width = ports.iter().find(|port| port.name == whole).map_or(0, |port| port.bits);
        let shown = bits.min(width - offset);
        let part = if shown == width { whole } else { format!("{whole}[{offset} +: {shown}]") };
        connections.push(if shown == bits {
            part
        } else if net.is_input {
            format!("{{{}'d0, {part}}}", bits - shown)
        } else {
            wires += &format!("    wire {}whole_{name};\n", net.range());
            wires += &format!("    assign {part} = whole_{name}[{}:0];\n", shown - 1);
            format!("whole_{name}")
        });
    }
    let about = comment(0, "The top module.");
    let declared = verilog::declare_ports(&ports.iter().map(Net::from).collect::<Vec<_>>());
    let pins = nets.iter().map(|net| &net.name[..]).zip(connections);
    let instance = verilog::instantiate(inner, "u_core", pins);
    format!("\n{about}module {} {declared}{wires}\n{instance}endmodule\n", design.top())
}

fn header(design: &Design) -> String {
    let (top, entries, command) = (design.top(), 1 << design.bits, design.command());
    let (version, licence) = (env!("CARGO_PKG_VERSION"), env!("CARGO_PKG_LICENSE"));
    let waivers = WAIVERS.map(|(name, reason)| format!("\n  {name}: {reason}")).concat();
    let text = format!(
        "{top}: LZW with a {entries}-entry dictionary. The top module is the last.\n\n\
         Written by lzwcam {version}, from its rust-hdl source:\n  {command}\n\
         SPDX-License-Identifier: {licence}\n\nLint waivers:{waivers}"
    );
    comment(0, &text)
}
