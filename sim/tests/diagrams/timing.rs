//! Timing diagrams of runs in lockstep.

use crate::assert_current;
use lzwcam_hdl::{Core, Design};
use lzwcam_model::{Config, Fault};
use lzwcam_protocol::Direction;
use lzwcam_sim::{Bench, Device, Inputs, Outputs, Packet, Pin, RtlCore, Stalls};
use serde_json::{Value, json};
use std::cell::RefCell;
use std::rc::Rc;

const MOST_CLOCKS: usize = 28;

type Pins = (Inputs, Outputs);

struct Recorder(RtlCore, Rc<RefCell<Vec<Pins>>>);

impl Device for Recorder {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        let outputs = self.0.clock(inputs);
        self.1.borrow_mut().push((*inputs, outputs));
        outputs
    }
}

fn pin((inputs, outputs): &Pins, name: &str) -> Pin {
    let (names, values) = (
        Inputs::NAMES.iter().chain(&Outputs::NAMES),
        [&inputs.values()[..], &outputs.values()].concat(),
    );
    names.zip(values).find(|(it, _)| **it == name).expect("it is a port").1
}

/// A port in WaveDrom's notation. A bus shows only with its stream's `tvalid`.
fn wave(clocks: &[Pins], name: &str, bits: usize) -> Value {
    let valid = if name.starts_with("s_axis") { "s_axis_tvalid" } else { "m_axis_tvalid" };
    let (mut wave, mut data, mut before) = (String::new(), Vec::new(), None);
    for pins in clocks {
        let value =
            Some(pin(pins, name) % (1 << bits)).filter(|_| bits == 1 || pin(pins, valid) == 1);
        wave.push(match value {
            _ if before.replace(value) == Some(value) => '.',
            None => 'x',
            Some(level) if bits == 1 => char::from(b'0' + level as u8),
            Some(value) => {
                data.push(format!("{value:0digits$x}", digits = bits.div_ceil(4)));
                '='
            }
        });
    }
    json!({ "name": name, "wave": wave, "data": data })
}

/// Draws one packet, from the clock before its first beat, and returns its fault.
fn draw(name: &str, direction: Direction, input: &[u8], stalls: Stalls) -> Option<Fault> {
    let (design, log) = (Design::new(Core::only(direction)), Rc::default());
    let mut bench = Bench::new(Box::new(Recorder(RtlCore::new(&design), Rc::clone(&log))), &design);
    bench.stall(stalls);
    let (_, outcome) = bench.exchange(Packet::new(direction, Config::default(), input)).unwrap();
    let clocks: Vec<_> =
        log.take().into_iter().skip(outcome.started as usize - 1).take(MOST_CLOCKS).collect();

    let is_shown = |name: &str| match name {
        "error_code" | "m_axis_tuser" => outcome.fault.is_some(),
        _ => name.contains("_axis_") && name != "s_axis_tkeep",
    };
    let ports = design.ports().into_iter().filter(|port| is_shown(port.name));
    let clock = json!({ "name": "clk", "wave": format!("p{}", ".".repeat(clocks.len() - 1)) });
    let waves: Vec<_> =
        [clock].into_iter().chain(ports.map(|port| wave(&clocks, port.name, port.bits))).collect();
    let (figure, mut picture) = (json!({ "signal": waves, "head": { "tock": 0 } }), Vec::new());
    wavedrom::render_json(&figure.to_string(), &mut picture).unwrap();
    assert_current(name, &String::from_utf8(picture).unwrap());
    outcome.fault
}

#[test]
fn a_packet() {
    assert_eq!(draw("packet", Direction::Compress, b"abab", Stalls::default()), None);
}

#[test]
fn back_pressure() {
    let stalls = Stalls { input: 0, output: 85, seed: 3 };
    assert_eq!(
        draw("back-pressure", Direction::Compress, b"abcdefghijklmnopqrstuvwxyz", stalls),
        None
    );
}

#[test]
fn an_error() {
    let fault =
        draw("error", Direction::Decompress, b"\x1f\x9d\x8c\x61\xc4\xfc\x07\0", Stalls::default());
    assert_eq!(fault, Some(Fault::BadCode));
}
