use super::critical::{Candidate, SlotCompare};
use crate::prelude::*;

/// A CAM entry in registers: a spill cell, or the bypass for the insert of two searches ago.
///
/// It compares the byte one step early, so that only the prefix is left for the search itself.
#[block]
pub struct Cell {
    /// Takes `new_prefix` and `new_code`.
    pub load: Input<Bit>,
    pub new_prefix: Input<Code>,
    pub new_code: Input<Code>,
    pub step: Input<Bit>,
    /// The cell will be in use for the next search, and has that search's byte.
    pub arm: Input<Bit>,
    pub wipe: Input<Bit>,
    pub prefix: Input<Code>,
    pub candidate: Output<Candidate>,
    compare: SlotCompare,
    stored_prefix: DFF<Code>,
    stored_code: DFF<Code>,
    disarmed: DFF<Bit>,
}

#[logic]
impl Cell {
    fn update(&mut self) {
        self.compare.stored.next = self.stored_prefix.q.val();
        self.compare.wanted.next = self.prefix.val();
        self.compare.masked.next = bits::<2>(self.disarmed.q.val()) | 0b10;
        self.candidate.next.low = self.compare.low.val();
        self.candidate.next.high = self.compare.high.val();
        self.candidate.next.code = self.stored_code.q.val();
        if self.load.val() {
            self.stored_prefix.d.next = self.new_prefix.val();
            self.stored_code.d.next = self.new_code.val();
        }
        if self.step.val() {
            self.disarmed.d.next = !self.arm.val();
        }
        if self.wipe.val() {
            self.disarmed.d.next = true;
        }
    }
}
