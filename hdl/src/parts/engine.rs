//! The two ends of the wiring between a core's gate and its engine.

use super::dialect::{Dialect, Segment};
use super::stream::{Beat, Sink, Source};
use crate::basics::*;

/// The gate's end.
#[derive(LogicInterface, Default)]
#[join = "EnginePort"]
pub struct EngineUser {
    /// High between packets.
    pub reset: Output<Bit>,
    /// These two are steady from before the reset ends.
    pub dialect: Output<Dialect>,
    pub decompress: Output<Bit>,
    /// `resumed` is too, and `goes_on` from the clock after the last input beat.
    pub segment: Output<Segment>,
    /// Wipes the CAM, between packets.
    pub wipe: Output<Bit>,
    pub wiping: Input<Bit>,
    pub work: Source<Beat>,
    pub result: Sink<Beat>,
    /// Must hold from the engine's last beat until its reset.
    pub fault: Input<ErrorCode>,
    /// The CAM has dropped a string.
    pub dropping: Input<Bit>,
}

/// The engine's end.
#[derive(LogicInterface, Default)]
#[join = "EngineUser"]
pub struct EnginePort {
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub decompress: Input<Bit>,
    pub segment: Input<Segment>,
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    pub work: Sink<Beat>,
    pub result: Source<Beat>,
    pub fault: Output<ErrorCode>,
    pub dropping: Output<Bit>,
}
