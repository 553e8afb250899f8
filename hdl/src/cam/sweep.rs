use crate::prelude::*;
use lzwcam_model::cam::geometry::Geometry;

/// Counts through the rows after a `wipe`. A bank takes `row` into its write address while
/// `sweeping`, so the write comes one clock later. It is `busy` until the last write.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Sweep {
    pub clock: Input<Clock>,
    pub wipe: Input<Bit>,
    pub sweeping: Output<Bit>,
    pub row: Output<Row>,
    pub write: Output<Bit>,
    pub busy: Output<Bit>,
    last_row: Fixed<Row>,
    counter: DFF<Row>,
    counting: DFF<Bit>,
    writing: DFF<Bit>,
    about: About<Self>,
}

impl Sweep {
    pub fn new(geometry: Geometry) -> Self {
        Self::over(geometry.rows())
    }

    pub fn over(rows: usize) -> Self {
        Self { last_row: Fixed::of(rows - 1), ..Self::default() }
    }
}

impl Logic for Sweep {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, counter, counting, writing);
        self.sweeping.next = self.counting.q.val();
        self.row.next = self.counter.q.val();
        self.write.next = self.writing.q.val();
        self.busy.next = self.counting.q.val() || self.writing.q.val();
        self.writing.d.next = self.counting.q.val();
        self.counter.d.next = self.counter.q.val() + 1;
        if self.counter.q.val() == self.last_row.val() {
            self.counting.d.next = false;
        }
        if self.wipe.val() {
            self.counter.d.next = 0.into();
            self.counting.d.next = true;
        }
    }
}
