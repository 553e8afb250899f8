//! A core in another framework's terms, from the table of ports.

mod recorder;

use lzwcam_hdl::Design;
use lzwcam_hdl::ports::{Port, Role};

type Blanks = Vec<(&'static str, String)>;

type Template = (&'static str, fn(&Design) -> Blanks);

/// A framework, and how its file is made.
#[derive(Clone, Copy, Debug)]
pub struct Wrapper {
    /// The name on the command line.
    pub name: &'static str,
    /// Its streams are as wide as the core's.
    pub has_lanes: bool,
    /// What follows the top module's name in the file's.
    pub(super) suffix: &'static str,
    /// For a core with two streams, and for a recorder.
    files: [Template; 2],
}

impl Wrapper {
    /// Every wrapper.
    pub const ALL: &[Wrapper] = &[
        Self {
            name: "amaranth",
            has_lanes: true,
            suffix: "_amaranth.py",
            files: [
                (include_str!("amaranth.py.in"), amaranth),
                (include_str!("recorder_amaranth.py.in"), recorder::amaranth),
            ],
        },
        Self {
            name: "litex",
            has_lanes: false,
            suffix: "_litex.py",
            files: [
                (include_str!("litex.py.in"), litex),
                (include_str!("recorder_litex.py.in"), recorder::litex),
            ],
        },
        Self {
            name: "vhdl",
            has_lanes: true,
            suffix: ".vhd",
            files: [
                (include_str!("entity.vhd.in"), vhdl),
                (include_str!("recorder_entity.vhd.in"), vhdl),
            ],
        },
    ];

    /// The file, but for the blanks that all of the kit's have.
    pub(super) fn text(&self, design: &Design) -> String {
        let capitalised = |word: &str| word[..1].to_ascii_uppercase() + &word[1..];
        let class =
            design.top().split('_').filter(|word| !word.is_empty()).map(capitalised).collect();
        let command = format!("{} --wrap {}", design.command(), self.name);
        let own = vec![("@CLASS@", class), ("@COMMAND@", command)];
        let (template, blanks) = self.files[usize::from(design.recorder.is_some())];
        super::fill(template, &[blanks(design), own].concat())
    }
}

fn lines(ports: &[Port], indent: usize, line: impl Fn(&Port) -> Option<String>) -> String {
    let indented = |text: String| {
        text.lines().map(|line| format!("{:indent$}{line}\n", "")).collect::<String>()
    };
    ports.iter().filter_map(line).map(indented).collect()
}

/// `data` for `s_axis_tdata`; any other name as it is.
fn short_name(port: &Port) -> &'static str {
    port.name.split_once("_axis_t").map_or(port.name, |(_, name)| name)
}

/// An argument of an `Instance`, which is the same in Amaranth and in Migen.
fn connection(port: &Port, signal: &str) -> Option<String> {
    Some(format!("{}_{}={signal},", &port.direction()[..1], port.name))
}

fn amaranth(design: &Design) -> Blanks {
    let ports = &design.ports();
    let is_payload = |port: &Port| {
        port.role.setting().is_none()
            && !matches!(port.role, Role::Clock | Role::Reset | Role::Handshake)
    };
    let fields = |is_input| {
        lines(ports, 8, |port| {
            (is_payload(port) && port.is_input == is_input)
                .then(|| format!("# {}\n\"{}\": {},", port.meaning, short_name(port), port.bits))
        })
    };
    let setting = |port: &Port| {
        let Port { meaning, name, bits, .. } = port;
        port.role.setting().map(|_| format!("# {meaning}\n\"{name}\": wiring.In({bits}),"))
    };
    let signal = |port: &Port| {
        let (side, name) = (if port.name.starts_with("s_") { "i" } else { "o" }, short_name(port));
        match port.role {
            Role::Clock => "ClockSignal()".into(),
            Role::Reset => "reset".into(),
            Role::Handshake if port.is_input => format!("self.{side}.{name}"),
            Role::Handshake => name.into(),
            _ if is_payload(port) => format!("self.{side}.payload.{name}"),
            _ => format!("self.{name}"),
        }
    };
    vec![
        ("@INPUT_FIELDS@", fields(true)),
        ("@OUTPUT_FIELDS@", fields(false)),
        ("@SETTINGS@", lines(ports, 16, setting)),
        ("@CONNECTIONS@", lines(ports, 12, |port| connection(port, &signal(port)))),
    ]
}

fn litex(design: &Design) -> Blanks {
    let ports = &design.ports();
    let is_status = |port: &Port| matches!(port.role, Role::Fault | Role::Dropped);
    let attribute = |port: &Port| {
        let Port { meaning, name, bits, .. } = port;
        if matches!(port.role, Role::Flush) {
            return Some(
                "self.flush = Signal()  # a pulse brings out all that `sink` has taken".into(),
            );
        }
        (port.role.setting().is_some() || is_status(port))
            .then(|| format!("# {meaning}\nself.{name} = Signal({bits})"))
    };
    let wire = |port: &Port| {
        port.role.setting().is_none().then(|| format!("{} = Signal({})", port.name, port.bits))
    };
    let connect = |port: &Port| {
        connection(port, &format!("{}{}", port.role.setting().map_or("", |_| "self."), port.name))
    };
    let flush = |port: &Port| {
        matches!(port.role, Role::Flush).then(|| {
            format!(
                "self.comb += {}.eq(flushing)\nself.sync += flushing.eq(self.flush | flushing & ~s_axis_tready)",
                port.name
            )
        })
    };
    let status = |port: &Port| is_status(port).then(|| format!("self.{0}.eq({0}),", port.name));
    let mut bytes = [1, 1];
    design.samples().inspect(|it| bytes[usize::from(design.core.decompresses())] = it.width());
    if design.tied.is_some_and(|it| it.signal().is_some()) {
        bytes = design.beat_bytes();
        bytes[1] = bytes[1].min(lzwcam_model::signal::WORD);
    }
    vec![
        ("@SINK_BYTES@", bytes[0].to_string()),
        ("@SOURCE_BYTES@", bytes[1].to_string()),
        ("@ATTRIBUTES@", lines(ports, 8, attribute)),
        ("@WIRES@", lines(ports, 8, wire)),
        ("@CONNECTIONS@", lines(ports, 12, connect)),
        ("@FLUSH@", lines(ports, 8, flush)),
        ("@STATUS@", lines(ports, 16, status)),
    ]
}

/// The entity's `tkeep` is a vector at any width, as AXI4-Stream cores in VHDL have it. The
/// component's ports are the Verilog's.
fn vhdl(design: &Design) -> Blanks {
    let ports = &design.ports();
    let separator =
        |port: &Port, mark| if port.name == ports[ports.len() - 1].name { "" } else { mark };
    let is_widened = |port: &Port| matches!(port.role, Role::Keep) && port.bits == 1;
    let declare = |port: &Port, is_vector: bool| {
        let kind = if is_vector {
            format!("std_logic_vector({} downto 0)", port.bits - 1)
        } else {
            "std_logic".into()
        };
        format!("{:17} : {:3} {kind}{}", port.name, port.direction(), separator(port, ";"))
    };
    let outer = |port: &Port| {
        Some(format!("-- {}\n{}", port.meaning, declare(port, port.bits > 1 || is_widened(port))))
    };
    let connect = |port: &Port| {
        let index = if is_widened(port) { "(0)" } else { "" };
        let is_gated =
            matches!((port.role, port.is_input), (Role::Reset, _) | (Role::Handshake, false));
        let own = if is_gated { "inner_" } else { "" };
        Some(format!("{0:17} => {own}{0}{index}{1}", port.name, separator(port, ",")))
    };
    vec![
        ("@ENTITY_PORTS@", lines(ports, 8, outer)),
        ("@COMPONENT_PORTS@", lines(ports, 12, |port| Some(declare(port, port.bits > 1)))),
        ("@CONNECTIONS@", lines(ports, 12, connect)),
    ]
}
