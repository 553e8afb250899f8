use crate::blocks::{counter::Counter, crossing::Synchroniser};
use crate::design::POWER_UP_CLOCKS;
use crate::prelude::*;

/// Makes the resets of both clocks from one clock of `reset`.
///
/// It waits for the block RAMs and for the compressor. It holds the sensor's side in reset until that side says that it
/// is, and its own side until the sensor's has left it. So the order is the same however late the sensor's clock starts.
#[block]
pub struct Starter {
    pub reset: Input<Bit>,
    pub core_is_ready: Input<Bit>,
    pub core_reset: Output<Bit>,
    pub own_reset: Output<Bit>,
    pub sensor_clock: Input<Clock>,
    pub sensor_reset: Output<Bit>,
    warm_up: Counter,
    request_synchroniser: Synchroniser<Bit>,
    answer_synchroniser: Synchroniser<Bit>,
    is_cold: DFF<Bit>,
    request: DFF<Bit>,
    is_starting: DFF<Bit>,
}

#[logic]
impl Starter {
    pub fn new() -> Self {
        Self { warm_up: Counter::new(POWER_UP_CLOCKS), ..Self::default() }
    }

    fn update(&mut self) {
        self.request_synchroniser.clock.next = self.sensor_clock.val();
        self.request_synchroniser.reset.next = false;
        self.request_synchroniser.given.next = self.request.q.val();
        self.sensor_reset.next = self.request_synchroniser.late.val();
        self.answer_synchroniser.given.next = self.request_synchroniser.late.val();
        self.core_reset.next = self.is_cold.q.val();
        self.own_reset.next = self.is_starting.q.val();
        self.warm_up.step.next = self.is_cold.q.val();
        if self.warm_up.is_last.val() {
            self.is_cold.d.next = false;
        }
        if !self.is_cold.q.val() && self.core_is_ready.val() && self.answer_synchroniser.late.val()
        {
            self.request.d.next = false;
        }
        if !self.request.q.val() && !self.answer_synchroniser.late.val() {
            self.is_starting.d.next = false;
        }
        if self.reset.val() {
            self.is_cold.d.next = true;
            self.request.d.next = true;
            self.is_starting.d.next = true;
        }
    }
}
