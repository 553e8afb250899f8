use crate::prelude::*;
use lzwcam_model::policy::spoiling_windows;

/// Condemns a dictionary that noise has filled: that half of the model's adaptive policy.
///
/// It never stalls. `spoilt` is combinational, and means something only with `boundary`.
#[block]
pub struct NoiseWatch {
    /// A new packet.
    pub reset: Input<Bit>,
    /// A new dictionary, which keeps the grace that the last ones earned.
    pub restart: Input<Bit>,
    /// A byte is counted.
    pub count: Input<Bit>,
    /// The byte before it ended a window.
    pub boundary: Input<Bit>,
    /// That window came after the fill.
    pub was_full: Input<Bit>,
    /// The fill is over, with that window or before it.
    pub is_full: Input<Bit>,
    pub spoilt: Output<Bit>,
    /// The bit of `noisy` that spoils a dictionary.
    spoiling: Fixed<Word<SPOILING_WINDOWS>>,
    covered: DFF<Word<NOISE_BITS>>,
    /// The window has covered too much to be noise.
    good: DFF<Bit>,
    had_good: DFF<Bit>,
    /// A one for each window of noise, from the lowest bit.
    noisy: DFF<Word<SPOILING_WINDOWS>>,
    /// In steps of two windows.
    earned: DFF<Word<GRACE_BITS>>,
    grace: DFF<Word<{ GRACE_BITS + 1 }>>,
    no_grace: DFF<Bit>,
    noisy_now: Wire<Word<SPOILING_WINDOWS>>,
    had_good_now: Wire<Bit>,
}

#[logic]
impl NoiseWatch {
    pub fn new(bits: u8) -> Self {
        Self { spoiling: Fixed::of(1 << (spoiling_windows(bits) - 1)), ..Self::default() }
    }

    fn update(&mut self) {
        self.noisy_now.next = self.noisy.q.val();
        self.had_good_now.next = self.had_good.q.val();
        if !self.was_full.val() {
            self.had_good_now.next = self.had_good.q.val() || self.good.q.val();
            if !self.good.q.val() {
                self.noisy_now.next = (self.noisy.q.val() << 1) | 1;
            }
        }
        self.spoilt.next = self.is_full.val()
            && (self.noisy_now.val() & self.spoiling.val()).any()
            && (self.had_good_now.val() || self.no_grace.q.val());
        self.no_grace.d.next = !self.grace.q.val().any();

        if self.count.val() {
            self.covered.d.next = self.covered.q.val() + 1;
            self.good.d.next = self.good.q.val() || self.covered.q.val() == NOISE_LIMIT;
            if !self.is_full.val() {
                self.grace.d.next = bits::<{ GRACE_BITS + 1 }>(self.earned.q.val()) << 1;
            }
        }
        if self.count.val() && self.boundary.val() {
            self.covered.d.next = 1.into();
            self.good.d.next = false;
            self.noisy.d.next = self.noisy_now.val();
            self.had_good.d.next = self.had_good_now.val();
            // Once it is spent, a spoilt dictionary goes, and no other looks at it.
            self.grace.d.next = self.grace.q.val() - 1;
        }
        if self.had_good.q.val() {
            self.earned.d.next = 0.into();
        } else if self.restart.val() && self.noisy.q.val().any() && !self.earned.q.val().all() {
            self.earned.d.next = self.earned.q.val() + 1;
        }

        if self.restart.val() {
            self.covered.d.next = 0.into();
            self.good.d.next = false;
            self.had_good.d.next = false;
            self.noisy.d.next = 0.into();
        }
        if self.reset.val() {
            self.earned.d.next = 0.into();
        }
    }
}
