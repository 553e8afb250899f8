//! How `#[block]` passes a clock and a reset down.

use rust_hdl::prelude::{Bit, Clock, DFF, Synth};

/// A register, a block, or several.
pub trait Clocked {
    /// Comes before its parent's `update`.
    fn prepare(&mut self, clock: Clock, reset: Bit);
}

impl<T: Synth> Clocked for DFF<T> {
    fn prepare(&mut self, clock: Clock, _: Bit) {
        (self.clock.next, self.d.next) = (clock, self.q.val());
    }
}

impl<B: Clocked> Clocked for Vec<B> {
    fn prepare(&mut self, clock: Clock, reset: Bit) {
        self.iter_mut().for_each(|part| part.prepare(clock, reset));
    }
}

impl<B: Clocked, const N: usize> Clocked for [B; N] {
    fn prepare(&mut self, clock: Clock, reset: Bit) {
        self.iter_mut().for_each(|part| part.prepare(clock, reset));
    }
}

/// Any other field. Rust looks here second, since this takes one more reference.
pub trait Unclocked {
    fn prepare(&self, _: Clock, _: Bit) {}
}

impl<T> Unclocked for &mut T {}
