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
    /// The third and fourth bytes, which only a wide sample has.
    pub upper: Pair,
    pub upper_keep: Word<2>,
    /// Twelve more, for a core that takes several samples on a clock.
    pub top: Word<96>,
    pub top_keep: Word<12>,
}
packed!(Beat: bytes, keep, last, flush, upper, upper_keep, top, top_keep);

/// An AXI4-Stream input, in three parts. The top module ties off the bytes that a core lacks.
#[derive(LogicInterface, Default)]
pub struct AxisIn {
    pub tdata: Input<Pair>,
    pub tkeep: Input<Word<2>>,
    pub tvalid: Input<Bit>,
    pub tready: Output<Bit>,
    pub tlast: Input<Bit>,
    pub tuser: Input<Bit>,
    pub tdata_1: Input<Pair>,
    pub tkeep_1: Input<Word<2>>,
    pub tdata_2: Input<Word<96>>,
    pub tkeep_2: Input<Word<12>>,
}

/// An AXI4-Stream output, likewise.
#[derive(LogicInterface, Default)]
pub struct AxisOut {
    pub tdata: Output<Pair>,
    pub tkeep: Output<Word<2>>,
    pub tvalid: Output<Bit>,
    pub tready: Input<Bit>,
    pub tlast: Output<Bit>,
    pub tuser: Output<Bit>,
    pub tdata_1: Output<Pair>,
    pub tkeep_1: Output<Word<2>>,
    pub tdata_2: Output<Word<96>>,
    pub tkeep_2: Output<Word<12>>,
}
