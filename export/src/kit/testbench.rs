//! The testbench and its vectors, from the table of ports.

use super::exchanges::{Exchange, Manner};
use super::packets::exchanges;
use crate::verilog::range;
use lzwcam_hdl::Design;
use lzwcam_hdl::ports::{Pin, Port, Role};
use lzwcam_model::{Config, Format};
use lzwcam_protocol::{Direction, Job};

/// The ports that travel with one side's `tvalid`, and with the input the reset. In a vector each takes whole hex digits.
struct Side(Vec<Port>);

/// One line of a file of vectors.
#[derive(Clone, Copy, Default)]
struct Beat {
    data: Pin,
    keep: Pin,
    flush: bool,
    last: bool,
    reset: bool,
}

/// In place of a setting's default, a value that the format does not allow.
fn sloppy(port: &Port, config: Config) -> Option<Pin> {
    let format = config.format();
    match port.name {
        "cfg_format" => (format == Format::Z).then_some(7),
        "cfg_min_code_size" if format == Format::Gif => (config.min_code_size() == 8).then_some(12),
        "cfg_min_code_size" => Some(3),
        "cfg_early_change" => (format != Format::Pdf).then_some((!config.early_change()).into()),
        "cfg_when_full" => (config.when_full() == format.policies()[0]).then_some(0),
        _ => None,
    }
}

fn padding(port: &Port) -> usize {
    port.bits.next_multiple_of(4) - port.bits
}

impl Side {
    fn new(design: &Design, is_input: bool) -> Self {
        let travels = |port: &Port| !matches!(port.role, Role::Clock | Role::Handshake);
        let ports = design.ports().into_iter().filter(travels);
        Self(ports.filter(|port| port.is_input == is_input).collect())
    }

    fn bits(&self) -> usize {
        self.0.iter().map(|port| port.bits + padding(port)).sum()
    }

    fn keep(&self) -> &Port {
        self.0.iter().find(|port| matches!(port.role, Role::Keep)).expect("a stream has tkeep")
    }

    /// Every few input beats, some lanes are null, or all of a sample's. A null byte is rubbish.
    fn cut(&self, bytes: &[u8], has_samples: bool) -> Vec<Beat> {
        let (mut beats, mut bytes, keep) = (Vec::new(), bytes.iter().peekable(), self.keep());
        while beats.is_empty() || bytes.peek().is_some() {
            let open = if keep.is_input && beats.len() % 7 == 3 { beats.len() / 7 } else { !0 };
            let mut beat = Beat::default();
            for lane in 0..keep.bits {
                let byte = bytes.next_if(|_| open >> if has_samples { 0 } else { lane } & 1 == 1);
                let rubbish = if keep.is_input { 0xa5 } else { 0 };
                beat.data |= Pin::from(byte.copied().unwrap_or(rubbish)) << (8 * lane);
                beat.keep |= Pin::from(byte.is_some()) << lane;
            }
            beats.push(beat);
        }
        beats
    }

    /// This side's beats of one packet.
    fn beats(&self, exchange: &Exchange) -> Vec<Beat> {
        let (is_input, Job { direction, config }) = (self.keep().is_input, exchange.job);
        let bytes = if is_input { &exchange.input } else { &exchange.output };
        let manner = if is_input { exchange.manner } else { Manner::Plain };
        let flushes = exchange.flushes.iter().map(|ends| if is_input { ends.0 } else { ends.1 });
        let mut cuts: Vec<_> = [0].into_iter().chain(flushes).collect();
        if !is_input {
            // An empty segment gives nothing.
            cuts.dedup();
        }
        cuts.push(bytes.len());
        let (mut beats, has_samples) =
            (Vec::new(), direction == Direction::Compress && config.has_samples());
        for cut in cuts.windows(2) {
            beats.extend(self.cut(&bytes[cut[0]..cut[1]], has_samples));
            // Only a beat that ends something may be partly kept.
            let is_whole = !has_samples || (cut[1] - cut[0]).is_multiple_of(self.keep().bits);
            beats.extend((manner == Manner::EndsApart && is_whole).then(Beat::default));
            beats.last_mut().expect("there is one").flush = true;
        }
        // A flush on the last beat must be ignored.
        beats.last_mut().expect("there is one").flush = manner == Manner::EndsApart;
        beats.extend((exchange.ends_apart && !is_input).then(Beat::default));
        if let Manner::BrokenSample(keep, more) = manner {
            beats.push(Beat { keep: keep.into(), ..beats[0] });
            beats.extend_from_within(..more);
        }
        beats.last_mut().expect("there is one").last = true;
        if manner == Manner::Reset {
            beats.truncate(beats.len() * 3 / 4);
            beats.push(Beat { reset: true, ..Beat::default() });
        }
        beats
    }

    fn lines(&self, exchange: &Exchange) -> Vec<String> {
        let line = |(at, Beat { data, keep, flush, last, reset }): (usize, Beat)| {
            let fault = exchange.fault.filter(|_| last);
            let field = |port: &Port| {
                let value = match port.role {
                    Role::Reset => reset.into(),
                    Role::Data => data,
                    Role::Keep => keep,
                    Role::Last => last.into(),
                    // Only the first beat's settings count.
                    Role::Format(_) | Role::Choice(_) if at > 0 => port.passes(at as Pin),
                    Role::Format(setting) | Role::Choice(setting) => {
                        let other = sloppy(port, exchange.job.config);
                        other
                            .filter(|_| exchange.manner == Manner::Sloppy)
                            .unwrap_or((setting.value)(exchange.job))
                    }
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
        self.beats(exchange).into_iter().enumerate().map(line).collect()
    }

    /// The lowest bit of a port in a vector.
    fn place(&self, is_it: fn(Role) -> bool) -> usize {
        self.0
            .iter()
            .rev()
            .take_while(|port| !is_it(port.role))
            .map(|port| port.bits + padding(port))
            .sum()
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
            let is_wired = !matches!(port.role, Role::Reset);
            is_wired
                .then(|| format!("    wire {}{name} = offered[{above} +: {bits}];\n", range(bits)))
        };
        self.0.iter().filter_map(wire).collect()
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
        ("@RESET_BIT@", inputs.place(|role| matches!(role, Role::Reset)).to_string()),
        ("@LAST_BIT@", outputs.place(|role| matches!(role, Role::Last)).to_string()),
        ("@INPUTS@", inputs.offered()),
        ("@OUTPUTS@", ports.iter().filter(|port| !port.is_input).map(wire).collect()),
        ("@SEEN@", outputs.seen()),
        ("@INSTANCE@", super::instance(design, "dut")),
    ];
    (super::fill(include_str!("testbench.v"), &blanks), sent, expected)
}
