//! A VCD of the cores' ports and probes, the same from either engine.

use crate::{Inputs, Outputs, Pin};
use lzwcam_hdl::{Core, Design};
use std::io::{self, BufWriter, Write};
use vcd::{IdCode, TimescaleUnit, Value, Writer};

/// In nanoseconds, so clock n of a report is at 10 n.
const PERIOD: u64 = 10;

struct Trace {
    core: Core,
    id: IdCode,
    bits: usize,
    /// Its place among the inputs and then the outputs.
    pin: usize,
    shown: Option<Pin>,
}

/// A waveform file with a scope for each core.
pub struct Waveform {
    file: BufWriter<Box<dyn Write + Send>>,
    clock: IdCode,
    traces: Vec<Trace>,
}

impl Waveform {
    /// Writes the file's header.
    pub fn new(file: impl Write + Send + 'static, designs: &[&Design]) -> io::Result<Self> {
        let (mut file, mut traces) =
            (BufWriter::new(Box::new(file) as Box<dyn Write + Send>), Vec::new());
        let mut writer = Writer::new(&mut file);
        writer.timescale(1, TimescaleUnit::NS)?;
        writer.add_module("bench")?;
        let clock = writer.add_wire(1, "clk")?;
        for design in designs {
            let core = design.core;
            writer.add_module(core.name())?;
            for port in design.probed_ports() {
                let mut names = Inputs::NAMES.iter().chain(&Outputs::NAMES);
                if let Some(pin) = names.position(|name| *name == port.name) {
                    let id = writer.add_wire(port.bits as u32, port.name)?;
                    traces.push(Trace { core, id, bits: port.bits, pin, shown: None });
                }
            }
            writer.upscope()?;
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        Ok(Self { file, clock, traces })
    }

    pub(crate) fn record(
        &mut self,
        core: Core,
        clock: u64,
        inputs: Inputs,
        outputs: Outputs,
    ) -> io::Result<()> {
        let pins = [&inputs.values()[..], &outputs.values()].concat();
        let mut writer = Writer::new(&mut self.file);
        writer.timestamp(clock * PERIOD)?;
        writer.change_scalar(self.clock, true)?;
        for trace in self.traces.iter_mut().filter(|trace| trace.core == core) {
            let value = pins[trace.pin];
            if trace.shown.replace(value) != Some(value) {
                let bits: Vec<Value> =
                    (0..trace.bits).rev().map(|bit| (value >> bit & 1 == 1).into()).collect();
                match bits[..] {
                    [bit] => writer.change_scalar(trace.id, bit)?,
                    _ => writer.change_vector(trace.id, &bits)?,
                }
            }
        }
        writer.timestamp(clock * PERIOD + PERIOD / 2)?;
        writer.change_scalar(self.clock, false)
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.file.flush()
    }
}
