//! What carries signals from one clock to another.

mod fifo;
mod ram;

pub use fifo::CrossingFifo;

use crate::basics::*;

/// Two registers in a row, for a signal from another clock. No more than one of its bits may change at a time.
///
/// The kit's constraints find it by the names of its registers.
#[block]
pub struct Synchroniser<T: Synth> {
    pub reset: Input<Bit>,
    pub given: Input<T>,
    pub late: Output<T>,
    zero: super::fixed::Fixed<T>,
    metastable: DFF<T>,
    settled: DFF<T>,
}

#[logic]
impl<T: Synth> Synchroniser<T> {
    fn update(&mut self) {
        self.metastable.d.next = self.given.val();
        self.settled.d.next = self.metastable.q.val();
        self.late.next = self.settled.q.val();
        if self.reset.val() {
            self.metastable.d.next = self.zero.val();
            self.settled.d.next = self.zero.val();
        }
    }
}
