//! The testbench and its vectors, from the table of ports.

use super::exchanges::{Exchange, exchanges};
use crate::verilog::range;
use lzwcam_hdl::Design;
use lzwcam_hdl::ports::{Pin, Port, Role};
use lzwcam_link::{Direction, Job};

/// The ports that travel with one side's `tvalid`. In a vector each takes whole hex digits.
struct Side(Vec<Port>);

fn padding(port: &Port) -> usize {
    port.bits.next_multiple_of(4) - port.bits
}

impl Side {
    fn new(design: &Design, is_input: bool) -> Self {
        let travels =
            |port: &Port| !matches!(port.role, Role::Clock | Role::Reset | Role::Handshake);
        let ports = design.ports().into_iter().filter(travels);
        Self(ports.filter(|port| port.is_input == is_input).collect())
    }

    fn bits(&self) -> usize {
        self.0.iter().map(|port| port.bits + padding(port)).sum()
    }

    fn keep(&self) -> &Port {
        self.0.iter().find(|port| matches!(port.role, Role::Keep)).expect("a stream has tkeep")
    }

    /// Each beat's data and keep. Every few input beats, some lanes are null, or all of a sample's.
    fn beats(&self, bytes: &[u8], has_samples: bool) -> Vec<(Pin, Pin)> {
        let (mut beats, mut bytes, keep) = (Vec::new(), bytes.iter().peekable(), self.keep());
        while beats.is_empty() || bytes.peek().is_some() {
            let open = if keep.is_input && beats.len() % 7 == 3 { beats.len() / 7 } else { !0 };
            let lanes = (0..keep.bits)
                .filter(|&lane| open >> if has_samples { 0 } else { lane } & 1 == 1)
                .zip(&mut bytes);
            beats.push(lanes.fold((0, 0), |(data, keep), (lane, &byte)| {
                (data | Pin::from(byte) << (8 * lane), keep | 1 << lane)
            }));
        }
        beats
    }

    /// A line for each beat of one packet.
    fn lines(&self, exchange: &Exchange) -> Vec<String> {
        let is_input = self.keep().is_input;
        let bytes = if is_input { &exchange.input } else { &exchange.output };
        let flushes = exchange.flushes.iter().map(|ends| if is_input { ends.0 } else { ends.1 });
        let cuts: Vec<_> = [0].into_iter().chain(flushes).chain([bytes.len()]).collect();
        let (mut beats, mut segment_ends) = (Vec::new(), Vec::new());
        let Job { direction, config } = exchange.job;
        let has_samples = direction == Direction::Compress && config.samples().is_some();
        for cut in cuts.windows(2) {
            beats.extend(self.beats(&bytes[cut[0]..cut[1]], has_samples));
            segment_ends.push(beats.len());
        }
        segment_ends.pop();
        beats.extend((exchange.ends_apart && !is_input).then_some((0, 0)));
        let line = |(at, &(data, keep)): (usize, &(Pin, Pin))| {
            let last = at + 1 == beats.len();
            let flush = segment_ends.contains(&(at + 1));
            let fault = exchange.fault.filter(|_| last);
            let field = |port: &Port| {
                let value = match port.role {
                    Role::Data => data,
                    Role::Keep => keep,
                    Role::Last => last.into(),
                    Role::Format(setting) | Role::Choice(setting) => (setting.value)(exchange.job),
                    Role::Flush => flush.into(),
                    Role::Bad => (flush || fault.is_some_and(|fault| !fault.is_warning())).into(),
                    Role::Fault => fault.map_or(0, |fault| fault as Pin),
                    Role::Dropped => Pin::from(exchange.dropped * u64::from(last)),
                    _ => unreachable!("{} is in no beat", port.name),
                };
                format!("{value:0digits$x}", digits = port.bits.div_ceil(4))
            };
            self.0.iter().map(field).collect::<Vec<_>>().join("_") + "\n"
        };
        beats.iter().enumerate().map(line).collect()
    }

    /// The file of vectors, and the beats in it.
    fn vectors(&self, exchanges: &[Exchange]) -> (String, usize) {
        let names: Vec<_> = self.0.iter().map(|port| port.name).collect();
        let lines: Vec<_> = exchanges.iter().flat_map(|exchange| self.lines(exchange)).collect();
        (format!("// One beat on each line: {}\n{}", names.join(", "), lines.concat()), lines.len())
    }

    /// A wire for each input, cut from the vector on offer.
    fn offered(&self) -> String {
        let mut above = self.bits();
        let wire = |port: &Port| {
            above -= port.bits + padding(port);
            let Port { name, bits, .. } = *port;
            format!("    wire {}{name} = offered[{above} +: {bits}];\n", range(bits))
        };
        self.0.iter().map(wire).collect()
    }

    /// The outputs in the form of a vector.
    fn seen(&self) -> String {
        let field = |port: &Port| {
            let (name, bits, keep) = (port.name, port.bits, self.keep());
            let value = if matches!(port.role, Role::Data) {
                let lane = |lane| {
                    if keep.bits == 1 { keep.name.into() } else { format!("{}[{lane}]", keep.name) }
                };
                let mask: Vec<_> =
                    (0..keep.bits).rev().map(|at| format!("{{8{{{}}}}}", lane(at))).collect();
                format!("{name} & {{{}}}", mask.join(", "))
            } else if matches!(port.role, Role::Fault | Role::Dropped) {
                format!("{name} & {{{bits}{{m_axis_tlast}}}}")
            } else {
                name.into()
            };
            if padding(port) > 0 { format!("{}'d0, {value}", padding(port)) } else { value }
        };
        self.0.iter().map(field).collect::<Vec<_>>().join(",\n        ")
    }
}

/// The testbench, its inputs and its expected outputs.
pub fn files(design: &Design) -> (String, String, String) {
    let (ports, exchanges) = (design.ports(), exchanges(design));
    let (inputs, outputs) = (Side::new(design, true), Side::new(design, false));
    let ((sent, input_beats), (expected, output_beats)) =
        (inputs.vectors(&exchanges), outputs.vectors(&exchanges));
    let wire = |port: &Port| format!("    wire {}{};\n", range(port.bits), port.name);
    let blanks = [
        ("@INPUT_BEATS@", input_beats.to_string()),
        ("@OUTPUT_BEATS@", output_beats.to_string()),
        ("@PATIENCE@", (20_000 + design.lanes.map_or(0, |lanes| 2 * lanes.block())).to_string()),
        ("@PACKETS@", exchanges.len().to_string()),
        ("@INPUT_BITS@", inputs.bits().to_string()),
        ("@OUTPUT_BITS@", outputs.bits().to_string()),
        ("@INPUTS@", inputs.offered()),
        ("@OUTPUTS@", ports.iter().filter(|port| !port.is_input).map(wire).collect()),
        ("@SEEN@", outputs.seen()),
        ("@INSTANCE@", super::instance(design, "dut")),
    ];
    (super::fill(include_str!("testbench.v"), &blanks), sent, expected)
}
