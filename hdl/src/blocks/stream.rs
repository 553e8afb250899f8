//! The one handshake between all stages, and its AXI4-Stream form at a core's edge.
//!
//! An item passes on a clock when `valid` and `ready` are both high. `valid` never waits for `ready`.

use crate::basics::*;

#[derive(LogicInterface, Default)]
#[join = "Sink"]
pub struct Source<T: Synth> {
    pub data: Output<T>,
    pub valid: Output<Bit>,
    pub ready: Input<Bit>,
}

#[derive(LogicInterface, Default)]
#[join = "Source"]
pub struct Sink<T: Synth> {
    pub data: Input<T>,
    pub valid: Input<Bit>,
    pub ready: Output<Bit>,
}

/// Up to two bytes of a packet, the first of them lowest. A byte-wide side leaves the upper at 0.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Beat {
    pub bytes: Pair,
    pub keep: Word<2>,
    pub last: Bit,
    /// It ends a segment.
    pub flush: Bit,
}
packed!(Beat: bytes, keep, last, flush);

/// An AXI4-Stream input. The top module of a byte-wide core ties off the upper byte.
#[derive(LogicInterface, Default)]
pub struct AxisIn {
    pub tdata: Input<Pair>,
    pub tkeep: Input<Word<2>>,
    pub tvalid: Input<Bit>,
    pub tready: Output<Bit>,
    pub tlast: Input<Bit>,
    pub tuser: Input<Bit>,
}

/// An AXI4-Stream output. The top module of a byte-wide core leaves out the upper byte.
#[derive(LogicInterface, Default)]
pub struct AxisOut {
    pub tdata: Output<Pair>,
    pub tkeep: Output<Word<2>>,
    pub tvalid: Output<Bit>,
    pub tready: Input<Bit>,
    pub tlast: Output<Bit>,
    pub tuser: Output<Bit>,
}
