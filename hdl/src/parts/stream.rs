//! The one handshake between all stages, and its AXI4-Stream form at a core's edge.
//!
//! An item passes on a clock when `valid` and `ready` are both high. `valid` never waits for `ready`.

use crate::prelude::*;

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
}

/// An AXI4-Stream input of `N` bits in `K` bytes.
#[derive(LogicInterface, Default)]
pub struct AxisIn<const N: usize, const K: usize> {
    pub tdata: Input<Word<N>>,
    pub tkeep: Input<Word<K>>,
    pub tvalid: Input<Bit>,
    pub tready: Output<Bit>,
    pub tlast: Input<Bit>,
}

/// An AXI4-Stream output of `N` bits in `K` bytes.
#[derive(LogicInterface, Default)]
pub struct AxisOut<const N: usize, const K: usize> {
    pub tdata: Output<Word<N>>,
    pub tkeep: Output<Word<K>>,
    pub tvalid: Output<Bit>,
    pub tready: Input<Bit>,
    pub tlast: Output<Bit>,
    pub tuser: Output<Bit>,
}
