use super::fixed::Fixed;
use crate::basics::*;

/// Counts through the rows after a `wipe`. A bank takes `row` into its write address while
/// `sweeping`, so the write comes one clock later. It is `busy` until the last write.
#[block]
pub struct Sweep {
    pub wipe: Input<Bit>,
    pub sweeping: Output<Bit>,
    pub row: Output<Row>,
    pub write: Output<Bit>,
    pub busy: Output<Bit>,
    last_row: Fixed<Row>,
    counter: DFF<Row>,
    counting: DFF<Bit>,
    writing: DFF<Bit>,
}

#[logic]
impl Sweep {
    pub fn over(rows: usize) -> Self {
        Self { last_row: Fixed::of(rows - 1), ..Self::default() }
    }

    fn update(&mut self) {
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
