//! A recorder's pins, and its two clocks in time.

use crate::verilator::{Instance, Module};
use crate::{Pin, Rtl, SimError, Simulator};
use lzwcam_hdl::{Design, Plan, RecorderCore, kit::bits};

/// What is driven.
#[derive(Clone, Copy, Debug, Default)]
#[allow(missing_docs, reason = "each is the port of that name")]
pub struct Wires {
    pub in_valid: bool,
    pub in_data: Pin,
    pub in_first: bool,
    pub in_run: bool,
    pub rst: bool,
    pub m_axis_tready: bool,
}

/// The outputs, just before an edge.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "each is the port of that name")]
pub struct Seen {
    pub m_axis_tdata: Pin,
    pub m_axis_tkeep: Pin,
    pub m_axis_tvalid: bool,
    pub ready: bool,
    pub overflow: bool,
    /// Those of the input FIFO and of the output FIFO.
    pub levels: [u64; 2],
    pub waits: bool,
}

/// Which clocks rise at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// `in_clk`.
    pub sensor: bool,
    /// `clk`.
    pub core: bool,
}

const INPUTS: [&str; 6] = ["in_valid", "in_data", "in_first", "in_run", "rst", "m_axis_tready"];

enum Device {
    Rtl(Box<Rtl<RecorderCore>>),
    Verilator(Instance<8, 8>),
}

/// A simulated recorder, at power-up.
pub struct Rig {
    device: Device,
    /// Its sizes.
    pub plan: Plan,
    /// The seconds from one edge of `in_clk` to the next, and of `clk`.
    pub periods: [f64; 2],
    /// When each comes next.
    pub next: [f64; 2],
    /// They hold until they are changed.
    pub wires: Wires,
}

/// Verilator's shim has one clock, so this module makes both of it.
fn verilate(design: &Design) -> Result<Instance<8, 8>, SimError> {
    let ports = design.probed_ports();
    let width = |name: &'static str| {
        (name, ports.iter().find(|it| it.name == name).map_or(1, |it| it.bits))
    };
    let inputs: Vec<_> =
        INPUTS.into_iter().chain(["sensor_edge", "core_edge"]).map(width).collect();
    let outputs: Vec<_> =
        ports.iter().filter(|it| !it.is_input).map(|it| (it.name, it.bits)).collect();
    let declared = |way, all: &[(&str, usize)]| {
        all.iter()
            .map(|(name, bits)| format!(", {way} wire [{}:0] {name}", bits - 1))
            .collect::<String>()
    };
    let verilog = format!(
        "{}module rig (input wire tick{}{});\n    wire in_clk = tick && sensor_edge, clk = tick && core_edge;\n    {} dut (.*);\nendmodule\n",
        lzwcam_export::probed_verilog(design),
        declared("input", &inputs),
        declared("output", &outputs),
        design.top()
    );
    let [inputs, outputs] = [inputs, outputs].map(|all| std::array::from_fn(|at| all[at]));
    Instance::new(&Module { verilog: &verilog, top: "rig", clock: "tick", inputs, outputs })
}

impl Rig {
    /// `clk` is the design's own, and `in_clk` has one edge for each beat of its sensor.
    ///
    /// # Panics
    /// If the design is no recorder.
    pub fn new(simulator: Simulator, design: &Design) -> Result<Self, SimError> {
        let plan = design.plan().expect("it is a recorder");
        let device = match simulator {
            Simulator::Rtl => Device::Rtl(Rtl::new(RecorderCore::new(design)).into()),
            Simulator::Verilator => Device::Verilator(verilate(design)?),
        };
        let periods = [plan.beat_bytes as f64 / plan.sensor_rate, 1.0 / plan.clock_hz as f64];
        Ok(Self { device, plan, periods, next: [0.0; 2], wires: Wires::default() })
    }

    /// When the next edge comes.
    pub fn now(&self) -> f64 {
        self.next[0].min(self.next[1])
    }

    /// Which that is.
    pub fn edge(&self) -> Edge {
        Edge { sensor: self.next[0] == self.now(), core: self.next[1] == self.now() }
    }

    /// Gives that edge.
    pub fn step(&mut self) -> Seen {
        let Edge { sensor, core } = self.edge();
        let Wires { in_valid, in_data, in_first, in_run, rst, m_axis_tready } = self.wires;
        for (at, _) in [sensor, core].iter().enumerate().filter(|it| *it.1) {
            self.next[at] += self.periods[at];
        }
        let [data, keep, valid, ready, overflow, input, output, waits] = match &mut self.device {
            Device::Verilator(module) => {
                let mut pins =
                    [in_valid, false, in_first, in_run, rst, m_axis_tready, sensor, core]
                        .map(Pin::from);
                pins[1] = in_data;
                module.clock(&pins)
            }
            Device::Rtl(rtl) => {
                let it = &mut rtl.core;
                (it.in_valid.next, it.in_data.next, it.in_first.next) =
                    (in_valid, bits(in_data), in_first);
                (it.in_run.next, it.rst.next, it.m_axis_tready.next) = (in_run, rst, m_axis_tready);
                (it.in_clk.next, it.clk.next) = (false.into(), false.into());
                rtl.settle();
                let it = &mut rtl.core;
                let seen = [
                    it.m_axis_tdata.val().into(),
                    it.m_axis_tkeep.val().into(),
                    it.m_axis_tvalid.val().into(),
                    it.ready.val().into(),
                    it.overflow.val().into(),
                    it.probe_input_level.val().into(),
                    it.probe_output_level.val().into(),
                    it.probe_waits.val().into(),
                ];
                (it.in_clk.next, it.clk.next) = (sensor.into(), core.into());
                rtl.settle();
                seen
            }
        };
        Seen {
            m_axis_tdata: data,
            m_axis_tkeep: keep,
            m_axis_tvalid: valid == 1,
            ready: ready == 1,
            overflow: overflow == 1,
            levels: [input as u64, output as u64],
            waits: waits == 1,
        }
    }
}
