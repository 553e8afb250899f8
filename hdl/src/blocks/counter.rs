use super::fixed::Fixed;
use crate::basics::*;

/// Counts its steps in periods of a fixed length. Its output comes straight from a register.
#[block]
pub struct Counter {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    /// The next step is the last of a period.
    pub is_last: Output<Bit>,
    is_single: Fixed<Bit>,
    before_last: Fixed<Word<32>>,
    mask: Fixed<Word<32>>,
    count: DFF<Word<32>>,
    at_last: DFF<Bit>,
}

#[logic]
impl Counter {
    /// The longest period.
    pub const MOST: u64 = 1 << 32;

    pub fn new(period: u64) -> Self {
        Self {
            is_single: Fixed::new(period == 1),
            before_last: Fixed::of(period.saturating_sub(2)),
            mask: Fixed::of(period.next_power_of_two() - 1),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.is_last.next = self.at_last.q.val() || self.is_single.val();
        if self.step.val() {
            self.count.d.next = (self.count.q.val() + 1) & self.mask.val();
            self.at_last.d.next =
                !self.at_last.q.val() && self.count.q.val() == self.before_last.val();
        }
        if self.reset.val() || (self.step.val() && self.at_last.q.val()) {
            self.count.d.next = 0.into();
            self.at_last.d.next = false;
        }
    }
}
