use super::{fixed::Fixed, several};
use crate::basics::*;

/// So many registers in a row, or none. They move on each `step`.
#[block]
pub struct Pipe<T: Synth> {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub given: Input<T>,
    pub late: Output<T>,
    resets: Fixed<Bit>,
    zero: Fixed<T>,
    stage: Vec<DFF<T>>,
}

#[logic]
impl<T: Synth> Pipe<T> {
    /// For data, which needs no reset.
    pub fn new(steps: usize) -> Self {
        Self { stage: several(steps), ..Self::default() }
    }

    /// A step during the reset clears it.
    pub fn with_reset(steps: usize) -> Self {
        Self { resets: Fixed::new(true), ..Self::new(steps) }
    }

    fn update(&mut self) {
        self.late.next = self.given.val();
        for i in 0..self.stage.len() {
            self.late.next = self.stage[i].q.val();
        }
        if self.step.val() {
            for i in 0..self.stage.len() {
                self.stage[i].d.next = self.given.val();
            }
            for i in 1..self.stage.len() {
                self.stage[i].d.next = self.stage[i - 1].q.val();
            }
            if self.reset.val() && self.resets.val() {
                for i in 0..self.stage.len() {
                    self.stage[i].d.next = self.zero.val();
                }
            }
        }
    }
}
