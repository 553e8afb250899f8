//! A mark on blocks that synthesis should map on their own.

use crate::prelude::*;

/// The name under which the mark shows to a `Probe`, and as an attribute in the Verilog.
pub const KEEP_WHOLE: &str = "lzwcam_keep";

/// As a field, marks its block as a part of the CAM's critical loop.
///
/// ABC takes a RAM's output to be early, and lets a path grow as deep as the design's deepest.
/// Mapped alone, a block gets its least depth. Other tools ignore the attribute.
#[derive(Default)]
pub struct KeepWhole;

impl Logic for KeepWhole {
    fn update(&mut self) {}
}

impl Block for KeepWhole {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, _: &str, probe: &mut dyn Probe) {
        probe.visit_start_namespace(KEEP_WHOLE, self);
        probe.visit_end_namespace(KEEP_WHOLE, self);
    }
}
