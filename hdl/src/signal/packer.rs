use crate::blocks::{pipe::Pipe, shifter::Shifter};
use crate::prelude::*;

/// What a packer gives with a word.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Packed {
    pub valid: Bit,
    /// It was closed, with so many units not filled, and `last` as it was then given.
    pub ends: Bit,
    pub spare: Byte,
    pub last: Bit,
}

/// Packs items of up to a whole word into words, the first lowest. A *unit* is a bit for fields, and 32 for the stream.
///
/// A full word stays until more comes, or until it is closed, and leaves on the step after that. So it takes an item on
/// every step, and a closing item may be empty. An item's `width` comes one step before its `data`.
#[block]
pub struct Packer {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub width: Input<Byte>,
    pub closes: Input<Bit>,
    pub last: Input<Bit>,
    pub data: Input<Wide>,
    pub word: Output<Wide>,
    pub packed: Output<Packed>,
    units: Fixed<Word<9>>,
    /// The bits of `room`, and its sign among them.
    room_mask: Fixed<Word<9>>,
    unit_shift: Fixed<Word<3>>,
    all_bits: Fixed<Wide>,
    /// The units that are free after the last item. It is negative if that went on into the next word.
    room: DFF<Word<9>>,
    closed: DFF<Bit>,
    was_last: DFF<Bit>,
    /// The room that the last item had, which is none after a close.
    last_room: DFF<Byte>,
    closing: DFF<Packed>,
    rotator: Shifter,
    late_room: Pipe<Byte>,
    /// The bits of the word that earlier items have.
    filled: Pipe<Wide>,
    outcome: Pipe<Packed>,
    held: DFF<Wide>,
    overflows: Wire<Bit>,
    free: Wire<Word<9>>,
}

#[logic]
impl Packer {
    /// For words of so many bits. With `rows_a_step`, its rotator has registers.
    pub fn new(bits: usize, unit: usize, rows_a_step: Option<usize>) -> Self {
        let rotator = Shifter::rotating(bits, unit, rows_a_step);
        let (steps, units) = (rotator.latency(), bits / unit);
        Self {
            units: Fixed::of(units),
            room_mask: Fixed::of(4 * units - 1),
            unit_shift: Fixed::of(unit.ilog2()),
            all_bits: Fixed::mask(bits as u8),
            late_room: Pipe::new(steps.saturating_sub(1)),
            filled: Pipe::new(steps.min(1)),
            outcome: Pipe::with_reset(steps),
            rotator,
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.overflows.next = (self.room.q.val() & (self.units.val() << 1)).any();
        self.free.next = self.room.q.val() & (self.room_mask.val() >> 1);
        if self.overflows.val() {
            self.free.next = self.room.q.val() & (self.room_mask.val() >> 2);
        }
        self.rotator.step.next = self.step.val();
        self.rotator.given.next = self.data.val();
        self.rotator.amount.next = self.last_room.q.val();
        self.late_room.step.next = self.step.val();
        self.late_room.given.next = self.last_room.q.val();
        self.filled.step.next = self.step.val();
        self.filled.given.next =
            self.all_bits.val() >> (self.late_room.late.val() << self.unit_shift.val());
        self.outcome.step.next = self.step.val();
        self.outcome.given.next = self.closing.q.val();
        self.outcome.given.next.valid = self.closing.q.val().ends || self.overflows.val();
        self.packed.next = self.outcome.late.val();
        self.word.next = ((self.held.q.val() & self.filled.late.val())
            | (self.rotator.result.val() & !self.filled.late.val()))
            & self.all_bits.val();

        if self.step.val() {
            self.held.d.next = self.word.val();
            if self.outcome.late.val().valid {
                self.held.d.next = self.rotator.result.val() & self.filled.late.val();
            }
            self.closed.d.next = self.closes.val();
            self.was_last.d.next = self.last.val();
            self.closing.d.next.ends = self.closed.q.val();
            self.closing.d.next.spare = bits::<BYTE_BITS>(self.free.val());
            self.closing.d.next.last = self.was_last.q.val();
            self.last_room.d.next = bits::<BYTE_BITS>(self.free.val());
            self.room.d.next =
                (self.free.val() - bits::<9>(self.width.val())) & self.room_mask.val();
            if self.closed.q.val() {
                self.last_room.d.next = 0.into();
                self.room.d.next =
                    (self.units.val() - bits::<9>(self.width.val())) & self.room_mask.val();
            }
            if self.reset.val() {
                self.room.d.next = self.units.val();
                self.closed.d.next = false;
                self.closing.d.next.ends = false;
            }
        }
    }
}
