//! What a core shows to the lockstep checker: a strobe and a value for each kind of event.

use crate::basics::*;

#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct ValueProbe {
    pub valid: Bit,
    pub value: Code,
}

#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct SearchProbe {
    pub valid: Bit,
    pub hit: Bit,
    pub code: Code,
}

#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct InsertProbe {
    pub valid: Bit,
    pub prefix: Code,
    pub byte: Byte,
    pub code: Code,
    pub stored: Bit,
}

/// The `probe_*` outputs, of which an export has nothing.
#[derive(LogicInterface, Default)]
pub struct Probes {
    /// The matcher took a byte.
    pub byte: Output<ValueProbe>,
    /// The CAM hit or missed.
    pub search: Output<SearchProbe>,
    /// A string got a code.
    pub insert: Output<InsertProbe>,
    /// A code was written or accepted.
    pub code: Output<ValueProbe>,
}
