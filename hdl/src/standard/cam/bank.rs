use super::critical::{Candidate, Select, SlotCompare};
use super::slot::{Slot, SlotUser};
use crate::prelude::*;

/// What the CAM tells all its banks alike.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Broadcast {
    pub step: Bit,
    /// The slot was read before a sweep, and is free whatever it says.
    pub stale: Bit,
    pub sweeping: Bit,
    pub sweep_row: Row,
}

/// One bank of the CAM, less its RAM and its hashes. It carries the string's row along, a byte on each step.
///
/// The write for a search comes one step after it, and so meets the reads of the next two
/// searches: the first must not take the same free slot, and the second reads rubbish from it.
#[block(Whole)]
pub struct Bank {
    pub ram: SlotUser,
    pub all: Input<Broadcast>,
    pub prefix: Input<Code>,
    pub hit: Input<Word<2>>,
    /// The row being searched; and the next, if the string goes on and if a new one starts.
    pub this_row: Output<Row>,
    pub extended: Input<Row>,
    pub restarted: Input<Row>,
    pub write: Input<Bit>,
    pub new_slot: Input<Slot>,
    pub candidate: Output<Candidate>,
    /// The last search's slot is free.
    pub free: Output<Bit>,
    code_bits: Fixed<Width>,
    code_mask: Fixed<Code>,
    next_row: Select<Row>,
    compare: SlotCompare,
    row: DFF<Row>,
    insert_row: DFF<Row>,
    written_row: DFF<Row>,
    written: DFF<Bit>,
    was_free: DFF<Bit>,
    /// The slot was written as it was read, and is rubbish, if both bits are set.
    collided: Wire<Word<2>>,
    stored: Wire<Code>,
}

#[logic]
impl Bank {
    pub fn new(geometry: Geometry) -> Self {
        Self {
            code_bits: Fixed::of(geometry.bits),
            code_mask: Fixed::mask(geometry.bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.this_row.next = self.row.q.val();
        self.next_row.hit.next = self.hit.val();
        self.next_row.on_hit.next = self.extended.val();
        self.next_row.on_miss.next = self.restarted.val();
        self.ram.read.next = self.all.val().step;
        self.ram.read_address.next = self.next_row.chosen.val();
        self.ram.write.next = self.write.val();
        self.ram.write_address.next = self.insert_row.q.val();
        self.ram.write_data.next = self.new_slot.val();

        self.collided.next = self.collided.val().replace_bit(
            0,
            self.row.q.val().get_bits::<8>(0) == self.written_row.q.val().get_bits::<8>(0),
        );
        self.collided.next = self.collided.val().replace_bit(
            1,
            self.written.q.val()
                && self.row.q.val().get_bit(8) == self.written_row.q.val().get_bit(8),
        );
        self.stored.next = bits::<CODE_BITS>(self.ram.read_data.val()) & self.code_mask.val();
        self.compare.stored.next = self.stored.val();
        self.compare.wanted.next = self.prefix.val();
        self.compare.masked.next = self.collided.val();
        self.candidate.next.low = self.compare.low.val();
        self.candidate.next.high = self.compare.high.val();
        self.candidate.next.code =
            bits::<CODE_BITS>(self.ram.read_data.val() >> self.code_bits.val());
        self.free.next = self.was_free.q.val();

        if self.all.val().step {
            self.row.d.next = self.next_row.chosen.val();
            self.insert_row.d.next = self.row.q.val();
            self.written_row.d.next = self.insert_row.q.val();
            self.written.d.next = self.write.val();
            self.was_free.d.next = self.all.val().stale
                || (self.stored.val() == self.code_mask.val()
                    && !self.collided.val().all()
                    && !(self.write.val() && self.row.q.val() == self.insert_row.q.val()));
        }
        if self.all.val().sweeping {
            self.insert_row.d.next = self.all.val().sweep_row;
        }
    }
}
