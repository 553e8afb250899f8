//! A core's chain: an engine, with a stage round it for each option that needs one.
//!
//! A stage has an engine's port, and holds the `inner` engine. It passes everything through but for what
//! it changes, on the way in, on the way out, or both.

mod check;
mod delta;
pub mod flush;
mod rows;
pub mod samples;

use crate::prelude::*;

/// From the engine outwards. Each gives back what it is given, unless the design needs it.
const STAGES: [fn(&Design, AnyEngine) -> AnyEngine; 4] =
    [flush::around, delta::around, check::around, samples::around];

/// An engine in all the stages of a design.
pub fn around(design: &Design, engine: AnyEngine) -> AnyEngine {
    STAGES.iter().fold(engine, |inner, stage| stage(design, inner))
}

/// An engine that changes nothing, and has no latency. Like any other, it skips a null beat.
#[block]
pub struct Identity {
    pub port: EnginePort,
}

#[logic]
impl Identity {
    fn update(&mut self) {
        self.port.work.ready.next = self.port.result.ready.val();
        self.port.result.data.next = self.port.work.data.val();
        self.port.result.valid.next = self.port.work.valid.val()
            && (self.port.work.data.val().keep.any() || self.port.work.data.val().last);
    }
}
