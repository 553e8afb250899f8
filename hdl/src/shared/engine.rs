//! The one port of every engine. A stage has it too, so a stage and all within it is an engine.

use super::dialect::{Dialect, Segment};
use super::probes::Probes;
use crate::basics::*;
use crate::blocks::any::Any;
use crate::blocks::stream::{Beat, Sink, Source};

/// An engine turns one packet into another, and then waits for a reset. An output that it has no use
/// for is left at 0.
#[derive(LogicInterface, Default)]
pub struct EnginePort {
    /// High between packets.
    pub reset: Input<Bit>,
    /// These two are steady from before the reset ends.
    pub dialect: Input<Dialect>,
    pub decompress: Input<Bit>,
    /// `resumed` is too, and `goes_on` from the clock after the last input beat.
    pub segment: Input<Segment>,
    /// Wipes the dictionary, between packets.
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    pub work: Sink<Beat>,
    /// It may offer its last beat for ever.
    pub result: Source<Beat>,
    /// Must hold from the last beat until the reset.
    pub fault: Output<ErrorCode>,
    /// The CAM has dropped a string.
    pub dropping: Output<Bit>,
    /// For a format with a CRC: that of the bytes so far, and the one that the stream has stated.
    pub check: Input<Word<32>>,
    pub stated: Output<Word<32>>,
    pub is_stated: Output<Bit>,
    /// They mean nothing during a reset.
    pub probe: Probes,
}

#[derive(Default)]
pub struct EnginePorts {
    pub port: EnginePort,
}

pub type AnyEngine = Any<EnginePorts>;

/// Makes an [`AnyEngine`] of a block.
macro_rules! engine {
    ($block:expr) => {{
        let ports = $crate::shared::engine::EnginePorts::default();
        $crate::blocks::any::any!($block, ports, [port])
    }};
}
pub(crate) use engine;
