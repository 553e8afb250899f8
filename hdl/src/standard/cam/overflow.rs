use super::cell::Cell;
use super::critical::{CELLS, Candidate};
use crate::prelude::*;
use lzwcam_model::cam::geometry::SPILL_CELLS;

/// The strings that the banks cannot answer for: the two latest inserts, which a read of the RAMs
/// does not see yet, and those in the spill cells. It answers in the same step as the banks.
#[block(Whole)]
pub struct Overflow {
    pub step: Input<Bit>,
    pub wipe: Input<Bit>,
    pub search: Input<Bit>,
    pub ahead: Input<Byte>,
    pub current: Input<Byte>,
    pub prefix: Input<Code>,
    pub inserting: Input<Bit>,
    /// Some bank has room for the insert.
    pub slot_free: Input<Bit>,
    pub new_prefix: Input<Code>,
    pub new_byte: Input<Byte>,
    pub new_code: Input<Code>,
    /// The insert is not dropped.
    pub stored: Input<Bit>,
    pub spill_full: Output<Bit>,
    pub candidate: [Output<Candidate>; CELLS],
    bypass: Cell,
    spill: [Cell; SPILL_CELLS],
    spill_byte: [DFF<Byte>; SPILL_CELLS],
    /// A bit for each spill cell; the ones are the lowest.
    used: DFF<Word<SPILL_CELLS>>,
    /// The search under way is for the same string as the one before it. A miss restarts the
    /// string with one byte, so this is only ever `aaa`.
    repeated: DFF<Bit>,
}

#[logic]
impl Overflow {
    fn update(&mut self) {
        self.spill_full.next = self.used.q.val().all();
        self.candidate[0].next.low = self.repeated.q.val() && self.inserting.val();
        self.candidate[0].next.high = self.stored.val();
        self.candidate[0].next.code = self.new_code.val();

        self.bypass.load.next = self.step.val();
        self.bypass.new_prefix.next = self.new_prefix.val();
        self.bypass.new_code.next = self.new_code.val();
        self.bypass.step.next = self.step.val();
        self.bypass.wipe.next = self.wipe.val();
        self.bypass.prefix.next = self.prefix.val();
        self.bypass.arm.next = self.search.val()
            && self.inserting.val()
            && self.stored.val()
            && self.new_byte.val() == self.ahead.val();
        self.candidate[1].next = self.bypass.candidate.val();

        for i in 0..SPILL_CELLS {
            // An unused cell copies every insert, so that using it takes one bit.
            if !self.used.q.val().get_bit(i) {
                self.spill_byte[i].d.next = self.new_byte.val();
            }
            self.spill[i].load.next = !self.used.q.val().get_bit(i);
            self.spill[i].new_prefix.next = self.new_prefix.val();
            self.spill[i].new_code.next = self.new_code.val();
            self.spill[i].step.next = self.step.val();
            self.spill[i].wipe.next = self.wipe.val();
            self.spill[i].prefix.next = self.prefix.val();
            self.spill[i].arm.next = self.search.val()
                && self.used.q.val().get_bit(i)
                && self.spill_byte[i].q.val() == self.ahead.val();
            self.candidate[2 + i].next = self.spill[i].candidate.val();
        }

        if self.step.val() {
            self.repeated.d.next = self.search.val()
                && self.ahead.val() == self.current.val()
                && self.prefix.val() == bits::<CODE_BITS>(self.current.val());
            if self.inserting.val() && !self.slot_free.val() {
                self.used.d.next = (self.used.q.val() << 1) | 1;
            }
        }
        if self.wipe.val() {
            self.used.d.next = 0.into();
        }
    }
}
