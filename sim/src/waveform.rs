//! A VCD of a core's ports and probes, the same from either engine.

use crate::{Inputs, Outputs};
use lzwcam_synth::Port;
use std::io::{self, Write};
use vcd::{IdCode, TimescaleUnit, Value, Writer};

/// In nanoseconds, so clock n of a report is at 10 n.
const PERIOD: u64 = 10;

struct Trace {
    id: IdCode,
    bits: usize,
    /// Its place among the inputs and then the outputs.
    pin: usize,
    shown: Option<u32>,
}

pub struct Waveform {
    writer: Writer<Box<dyn Write>>,
    clock: IdCode,
    traces: Vec<Trace>,
}

impl Waveform {
    pub fn new(file: Box<dyn Write>, scope: &str, ports: &[Port]) -> io::Result<Self> {
        let mut writer = Writer::new(file);
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module(scope)?;
        let clock = writer.add_wire(1, "clk")?;
        let mut traces = Vec::new();
        for port in ports {
            if let Some(pin) =
                Inputs::NAMES.iter().chain(&Outputs::NAMES).position(|name| *name == port.name)
            {
                let id = writer.add_wire(port.bits as u32, &port.name)?;
                traces.push(Trace { id, bits: port.bits, pin, shown: None });
            }
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        Ok(Self { writer, clock, traces })
    }

    pub fn record(&mut self, clock: u64, inputs: Inputs, outputs: Outputs) -> io::Result<()> {
        let pins = [&<[_; _]>::from(inputs)[..], &<[_; _]>::from(outputs)[..]].concat();
        self.writer.timestamp(clock * PERIOD)?;
        self.writer.change_scalar(self.clock, true)?;
        for trace in &mut self.traces {
            let value = pins[trace.pin];
            if trace.shown.replace(value) != Some(value) {
                let bits: Vec<Value> =
                    (0..trace.bits).rev().map(|bit| (value >> bit & 1 == 1).into()).collect();
                match bits[..] {
                    [bit] => self.writer.change_scalar(trace.id, bit)?,
                    _ => self.writer.change_vector(trace.id, &bits)?,
                }
            }
        }
        self.writer.timestamp(clock * PERIOD + PERIOD / 2)?;
        self.writer.change_scalar(self.clock, false)
    }
}
