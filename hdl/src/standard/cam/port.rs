//! The two ends of the wiring between the matcher and a CAM.

use crate::prelude::*;

/// The matcher's end.
#[derive(LogicInterface, Default)]
#[join = "CamPort"]
pub struct CamUser {
    pub step: Output<Bit>,
    pub ahead: Output<Byte>,
    /// The byte that is under way on the next step is to be searched. Otherwise it misses, and nothing is inserted.
    pub search: Output<Bit>,
    /// The search under way is to be inserted if it misses.
    pub learn: Output<Bit>,
    /// The code for the insert under way.
    pub code: Output<Code>,
    /// Forgets every string. There may be no step with it, or while `wiping`.
    pub wipe: Output<Bit>,
    pub wiping: Input<Bit>,
    /// The search under way hits if either bit is set. The last OR is left to a `Select`.
    pub hit: Input<Word<2>>,
    /// The prefix of the search under way.
    pub prefix: Input<Code>,
    /// The search before it missed.
    pub missed: Input<Bit>,
    /// The insert of this step.
    pub insert: Input<InsertProbe>,
}

/// The CAM's end.
#[derive(LogicInterface, Default)]
#[join = "CamUser"]
pub struct CamPort {
    pub step: Input<Bit>,
    pub ahead: Input<Byte>,
    pub search: Input<Bit>,
    pub learn: Input<Bit>,
    pub code: Input<Code>,
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    pub hit: Output<Word<2>>,
    pub prefix: Output<Code>,
    pub missed: Output<Bit>,
    pub insert: Output<InsertProbe>,
}

/// A search on its way through a CAM. Each stage uses some of the fields. The first two are its string.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Search {
    pub byte: Byte,
    pub prefix: Code,
    pub searching: Bit,
    /// Its slots were read before a sweep.
    pub stale: Bit,
    pub missed: Bit,
    /// It is to be inserted.
    pub learning: Bit,
    /// In the split CAM: a bit for the half that has the long search, and whether the upper half counts.
    pub long: Word<2>,
    pub upper: Bit,
}
packed!(Search: byte, prefix, searching, stale, missed, learning, long, upper);
