use super::cell_array::{CellArray, KEY_BITS, Key};
use super::port::CamPort;
use crate::prelude::*;
use lzwcam_model::cam::geometry::Geometry;

/// The classic CAM, for ASICs and large FPGAs: one search on each step, with no stall.
/// It never drops a string, and a wipe takes one clock.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct ParallelCam {
    pub clock: Input<Clock>,
    pub port: CamPort,
    cells: CellArray,
    prefix: DFF<Code>,
    current: DFF<Byte>,
    searching: DFF<Bit>,
    missed: DFF<Bit>,
    inserting: DFF<Bit>,
    insert_key: DFF<Key>,
    key: Wire<Key>,
    /// The search is for the string that is being inserted.
    bypassed: Wire<Bit>,
    hit: Wire<Bit>,
    about: About<Self>,
}

impl ParallelCam {
    pub fn new(geometry: Geometry) -> Self {
        Self { cells: CellArray::new(geometry.bits.into()), ..Self::default() }
    }
}

impl Logic for ParallelCam {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, cells);
        dff_setup!(self, clock, prefix, current, searching, missed, inserting, insert_key);
        self.key.next = (bits::<KEY_BITS>(self.prefix.q.val()) << BYTE_BITS)
            | bits::<KEY_BITS>(self.current.q.val());
        self.bypassed.next = self.inserting.q.val() && self.insert_key.q.val() == self.key.val();
        self.hit.next = self.searching.q.val() && (self.cells.hit.val() || self.bypassed.val());
        self.cells.key.next = self.key.val();
        self.cells.wipe.next = self.port.wipe.val();
        self.cells.write.next = self.port.step.val() && self.inserting.q.val();
        self.cells.write_code.next = self.port.code.val();
        self.cells.write_key.next = self.insert_key.q.val();

        self.port.wiping.next = false;
        self.port.hit.next = bits::<2>(self.hit.val());
        self.port.prefix.next = self.prefix.q.val();
        self.port.missed.next = self.missed.q.val();
        self.port.insert.next.valid = self.port.step.val() && self.inserting.q.val();
        self.port.insert.next.prefix = self.insert_key.q.val().get_bits::<CODE_BITS>(BYTE_BITS);
        self.port.insert.next.byte = bits::<BYTE_BITS>(self.insert_key.q.val());
        self.port.insert.next.code = self.port.code.val();
        self.port.insert.next.stored = true;

        if self.port.step.val() {
            self.current.d.next = self.port.ahead.val();
            self.searching.d.next = self.port.search.val();
            self.missed.d.next = !self.hit.val();
            self.inserting.d.next = !self.hit.val() && self.port.learn.val();
            self.insert_key.d.next = self.key.val();
            if !self.hit.val() {
                self.prefix.d.next = bits::<CODE_BITS>(self.current.q.val());
            } else if self.bypassed.val() {
                self.prefix.d.next = self.port.code.val();
            } else {
                self.prefix.d.next = self.cells.code.val();
            }
        }
        if self.port.wipe.val() {
            self.searching.d.next = false;
            self.inserting.d.next = false;
        }
    }
}
