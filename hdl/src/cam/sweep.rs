use crate::prelude::*;

/// Counts through the rows after a `wipe`. A bank takes `row` into its write address while
/// `sweeping`, so the write comes one clock later. It is `busy` for 513 clocks.
#[derive(LogicBlock, Default)]
pub struct Sweep {
    pub clock: Input<Clock>,
    pub wipe: Input<Bit>,
    pub sweeping: Output<Bit>,
    pub row: Output<Row>,
    pub write: Output<Bit>,
    pub busy: Output<Bit>,
    counter: DFF<Row>,
    counting: DFF<Bit>,
    writing: DFF<Bit>,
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
        if self.counter.q.val().all() {
            self.counting.d.next = false;
        }
        if self.wipe.val() {
            self.counter.d.next = 0.into();
            self.counting.d.next = true;
        }
    }
}
