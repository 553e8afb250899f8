use super::framer::Field;
use crate::prelude::*;
use crate::shared::mirror::Mirror;

/// What a field does to the word being filled.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Placement {
    valid: Bit,
    /// The word's highest bit in use, before the field.
    top: Width,
    /// The field runs on into the next word.
    spills: Bit,
    last: Bit,
    field: Pair,
    /// How far the field is still to be rotated.
    turn: Width,
    /// The bits above `top`. The rotated field's others belong to the next word.
    this_word: Pair,
}

/// Packs fields into beats of two bytes, a field on every clock.
///
/// Latency: two clocks, and the whole pipeline stands still while the output is not ready. A full
/// word waits until a field spills from it, so that the last beat always has bytes.
#[block]
pub struct Packer {
    pub reset: Input<Bit>,
    pub msb_first: Input<Bit>,
    pub sink: Sink<Field>,
    pub source: Source<Beat>,
    mirror: Mirror,
    top: DFF<Width>,
    /// First stage: where the field goes.
    placed: DFF<Placement>,
    /// Second stage: the field rotated there.
    merging: DFF<Placement>,
    word: DFF<Pair>,
    /// The stream starts as if a word were full, and that word is not sent.
    begun: DFF<Bit>,
    sum: Wire<Word<5>>,
    reversed: Wire<Pair>,
    doubled: Wire<Word<{ 2 * PAIR_BITS }>>,
}

#[logic]
impl Packer {
    fn update(&mut self) {
        self.sink.ready.next = self.source.ready.val();
        self.sum.next = bits::<5>(self.top.q.val()) + bits::<5>(self.sink.data.val().width);
        // Bit 0 of a reversed field lands on the new top, and the others run down from there.
        self.reversed.next = 0.into();
        for i in 0..CODE_BITS {
            self.reversed.next = self.reversed.val().replace_bit(
                (PAIR_BITS - i) & (PAIR_BITS - 1),
                self.sink.data.val().value.get_bit(i),
            );
        }
        self.doubled.next = ((bits::<{ 2 * PAIR_BITS }>(self.placed.q.val().field) << PAIR_BITS)
            | bits::<{ 2 * PAIR_BITS }>(self.placed.q.val().field))
            << self.placed.q.val().turn;

        self.mirror.enable.next = self.msb_first.val();
        self.mirror.bytes.next =
            self.word.q.val() | (self.merging.q.val().field & self.merging.q.val().this_word);
        self.source.data.next.bytes = self.mirror.result.val();
        self.source.data.next.last = self.merging.q.val().last;
        self.source.valid.next = self.merging.q.val().valid
            && (self.merging.q.val().last || (self.merging.q.val().spills && self.begun.q.val()));
        self.source.data.next.keep = 0b11.into();
        if !self.begun.q.val() {
            self.source.data.next.keep = 0b00.into();
        } else if self.merging.q.val().last && !self.merging.q.val().top.get_bit(3) {
            self.source.data.next.keep = 0b01.into();
        }

        if self.source.ready.val() {
            self.placed.d.next.valid = self.sink.valid.val();
            self.placed.d.next.top = self.top.q.val();
            self.placed.d.next.spills = self.sum.val().get_bit(4);
            self.placed.d.next.last = self.sink.data.val().last;
            self.placed.d.next.field = bits::<PAIR_BITS>(self.sink.data.val().value) << 1;
            self.placed.d.next.turn = self.top.q.val();
            if self.msb_first.val() {
                self.placed.d.next.field = self.reversed.val();
                self.placed.d.next.turn = bits::<4>(self.sum.val());
            }
            if self.sink.valid.val() {
                self.top.d.next = bits::<4>(self.sum.val());
            }

            self.merging.d.next = self.placed.q.val();
            self.merging.d.next.field = self.doubled.val().get_bits::<PAIR_BITS>(PAIR_BITS);
            self.merging.d.next.this_word = ABOVE_BIT_0 << self.placed.q.val().top;

            if self.merging.q.val().valid {
                self.begun.d.next = true;
                self.word.d.next = self.word.q.val() | self.merging.q.val().field;
                if self.merging.q.val().spills {
                    self.word.d.next = self.merging.q.val().field & !self.merging.q.val().this_word;
                }
            }
        }

        if self.reset.val() {
            self.top.d.next = TOP_BIT;
            self.placed.d.next.valid = false;
            self.merging.d.next.valid = false;
            self.word.d.next = 0.into();
            self.begun.d.next = false;
        }
    }
}
