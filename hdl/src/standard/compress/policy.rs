use super::noise::NoiseWatch;
use crate::prelude::*;
use lzwcam_model::policy::windows_per_fill;

/// Numbers the strings, and says when the dictionary is cleared: the model's `Policy`.
///
/// It learns of a miss one step late. So each answer is kept twice, for the next miss and for the
/// one after, and the late miss picks between them. It never stalls.
#[block]
pub struct Policy {
    /// A new packet.
    pub reset: Input<Bit>,
    /// A new dictionary.
    pub restart: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub step: Input<Bit>,
    /// There was a search before the one under way.
    pub searched: Input<Bit>,
    pub missed: Input<Bit>,
    /// The code for that earlier search, if it missed.
    pub code: Output<Code>,
    /// If the search under way misses, it is inserted.
    pub learn: Output<Bit>,
    /// If the search under way misses, CLEAR follows its code.
    pub clear: Output<Bit>,
    last_code_but_one: Fixed<Code>,
    byte_credit: Fixed<Word<CREDIT_BITS>>,
    no_allowance: Fixed<Word<CREDIT_BITS>>,
    credit_sign: Fixed<Word<CREDIT_BITS>>,
    noise: NoiseWatch,
    /// Counts the misses. On a full table it runs on, and its low bits count a window's codes.
    next_code: DFF<Code>,
    full_next: DFF<Bit>,
    full_after: DFF<Bit>,
    due_next: DFF<Bit>,
    due_after: DFF<Bit>,
    /// The bytes that filled the table, less one, and less the price of a window's first byte.
    allowance: DFF<Word<CREDIT_BITS>>,
    /// What is left of the allowance once the window's bytes are paid for.
    credit: DFF<Word<CREDIT_BITS>>,
    /// The last step ended a window.
    boundary: DFF<Bit>,
    /// That window came after the fill.
    was_full: DFF<Bit>,
    condemned: DFF<Bit>,
    late_miss: Wire<Bit>,
    verdict: Wire<Bit>,
}

#[logic]
impl Policy {
    pub fn new(bits: u8) -> Self {
        Self {
            last_code_but_one: Fixed::of((1 << bits) - 2),
            byte_credit: Fixed::of(windows_per_fill(bits)),
            no_allowance: Fixed::of(!windows_per_fill(bits)),
            credit_sign: Fixed::of(1 << (2 * bits)),
            noise: NoiseWatch::new(bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.late_miss.next = self.searched.val() && self.missed.val();
        self.code.next = self.next_code.q.val();
        self.clear.next = self.due_next.q.val();
        self.learn.next = !self.due_next.q.val() && !self.full_next.q.val();
        if self.late_miss.val() {
            self.clear.next = self.due_after.q.val();
            self.learn.next = !self.due_after.q.val() && !self.full_after.q.val();
        }

        self.noise.restart.next = self.restart.val();
        self.noise.count.next = self.step.val() && self.searched.val();
        self.noise.boundary.next = self.boundary.q.val();
        self.noise.was_full.next = self.was_full.q.val();
        self.noise.is_full.next = self.full_next.q.val();
        self.verdict.next = self.condemned.q.val();
        if self.boundary.q.val() {
            self.verdict.next = self.noise.spoilt.val()
                || (self.was_full.q.val() && !(self.credit.q.val() & self.credit_sign.val()).any());
        }
        if self.step.val() {
            self.credit.d.next = self.credit.q.val() - self.byte_credit.val();
            if self.boundary.q.val() {
                self.credit.d.next = self.allowance.q.val();
            }
            self.condemned.d.next = self.verdict.val();
            self.was_full.d.next = self.full_next.q.val();
            self.boundary.d.next =
                self.late_miss.val() && bits::<WINDOW_BITS>(self.next_code.q.val()).all();
        }
        if self.step.val() && self.searched.val() && !self.full_next.q.val() {
            self.allowance.d.next = self.allowance.q.val() + 1;
        }
        if self.step.val() && self.late_miss.val() {
            self.next_code.d.next = self.next_code.q.val() + 1;
            self.full_next.d.next = self.full_after.q.val();
            self.full_after.d.next =
                self.full_after.q.val() || self.next_code.q.val() == self.last_code_but_one.val();
            self.due_next.d.next = self.due_after.q.val();
            self.due_after.d.next = (self.dialect.val().resets
                && self.next_code.q.val() == self.dialect.val().reset_notice)
                || (self.dialect.val().adapts
                    && self.verdict.val()
                    && bits::<WINDOW_BITS>(self.next_code.q.val()) == VERDICT_CODE);
        }

        if self.restart.val() {
            self.next_code.d.next = self.dialect.val().first_free;
            self.full_next.d.next = false;
            self.full_after.d.next = false;
            self.due_next.d.next = false;
            self.due_after.d.next = false;
            self.allowance.d.next = self.no_allowance.val();
            self.boundary.d.next = false;
            self.condemned.d.next = false;
        }
    }
}
