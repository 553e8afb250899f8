use super::cell_array::{CellArray, KEY_BITS};
use super::port::{CamPort, Search};
use crate::prelude::*;

/// The classic CAM, for ASICs and large FPGAs: one search on each step, with no stall.
/// It never drops a string, and a wipe takes one clock.
#[block]
pub struct ParallelCam {
    pub port: CamPort,
    cells: CellArray,
    /// The search under way, and the one before it.
    now: DFF<Search>,
    before: DFF<Search>,
    /// The search is for the string that is being inserted.
    bypassed: Wire<Bit>,
    hit: Wire<Bit>,
}

#[logic]
impl ParallelCam {
    pub fn new(geometry: Geometry) -> Self {
        Self { cells: CellArray::new(geometry.bits.into()), ..Self::default() }
    }

    fn update(&mut self) {
        self.bypassed.next = self.before.q.val().learning
            && bits::<KEY_BITS>(self.before.q.val()) == bits::<KEY_BITS>(self.now.q.val());
        self.hit.next = self.now.q.val().searching && (self.cells.hit.val() || self.bypassed.val());
        self.cells.key.next = bits::<KEY_BITS>(self.now.q.val());
        self.cells.wipe.next = self.port.wipe.val();
        self.cells.write.next = self.port.step.val() && self.before.q.val().learning;
        self.cells.write_code.next = self.port.code.val();
        self.cells.write_key.next = bits::<KEY_BITS>(self.before.q.val());

        self.port.hit.next = bits::<2>(self.hit.val());
        self.port.prefix.next = self.now.q.val().prefix;
        self.port.missed.next = self.before.q.val().missed;
        self.port.insert.next.valid = self.port.step.val() && self.before.q.val().learning;
        self.port.insert.next.prefix = self.before.q.val().prefix;
        self.port.insert.next.byte = self.before.q.val().byte;
        self.port.insert.next.code = self.port.code.val();
        self.port.insert.next.stored = true;

        if self.port.step.val() {
            self.now.d.next.byte = self.port.ahead.val();
            self.now.d.next.searching = self.port.search.val();
            self.before.d.next = self.now.q.val();
            self.before.d.next.missed = !self.hit.val();
            self.before.d.next.learning = !self.hit.val() && self.port.learn.val();
            if !self.hit.val() {
                self.now.d.next.prefix = bits::<CODE_BITS>(self.now.q.val().byte);
            } else if self.bypassed.val() {
                self.now.d.next.prefix = self.port.code.val();
            } else {
                self.now.d.next.prefix = self.cells.code.val();
            }
        }
        if self.port.wipe.val() {
            self.now.d.next.searching = false;
            self.before.d.next.learning = false;
        }
    }
}
