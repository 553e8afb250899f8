use crate::prelude::*;

/// Up to 16 bits of the stream, the first lowest, with zeros above them.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Field {
    pub value: Pair,
    pub width: FieldWidth,
    /// In place of `width`, it reaches to the next byte.
    pub aligns: Bit,
    /// If it fits in the beat being filled, that beat ends the segment, or the packet if it is `last`.
    pub closes: Bit,
    pub last: Bit,
}

/// Joins fields into beats of two bytes, a field on every clock.
///
/// Latency: two clocks, and it stands still while the output is not ready.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Joiner {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub sink: Sink<Field>,
    pub source: Source<Beat>,
    /// The bits in the beat being filled.
    fill: DFF<Width>,
    // First stage: the field, moved to its place, and where it ends.
    placed: DFF<Bit>,
    shifted: DFF<Word<{ 2 * PAIR_BITS }>>,
    reach: DFF<FieldWidth>,
    closes: DFF<Bit>,
    last: DFF<Bit>,
    // Second stage.
    partial: DFF<Pair>,
    beat: DFF<Beat>,
    valid: DFF<Bit>,
    sum: Wire<FieldWidth>,
    joined: Wire<Pair>,
    ends: Wire<Bit>,
    is_due: Wire<Bit>,
    about: About<Self>,
}

impl Logic for Joiner {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fill, placed, shifted, reach, closes, last, partial, beat, valid);
        self.sink.ready.next = self.source.ready.val();
        self.source.data.next = self.beat.q.val();
        self.source.valid.next = self.valid.q.val();
        self.sum.next = bits::<5>(self.fill.q.val()) + self.sink.data.val().width;
        if self.sink.data.val().aligns {
            self.sum.next = ((bits::<5>(self.fill.q.val()) + 7) >> 3) << 3;
        }
        self.joined.next = self.partial.q.val() | bits::<PAIR_BITS>(self.shifted.q.val());
        self.ends.next = self.closes.q.val() && self.reach.q.val() <= 16;
        self.is_due.next =
            self.reach.q.val().get_bit(4) || (self.closes.q.val() && self.reach.q.val().any());

        if self.source.ready.val() {
            self.placed.d.next = self.sink.valid.val();
            self.shifted.d.next =
                bits::<{ 2 * PAIR_BITS }>(self.sink.data.val().value) << self.fill.q.val();
            self.reach.d.next = self.sum.val();
            self.closes.d.next = self.sink.data.val().closes;
            self.last.d.next = self.sink.data.val().last;
            if self.sink.valid.val() {
                self.fill.d.next = bits::<4>(self.sum.val());
                if self.sink.data.val().closes && !self.sum.val().get_bit(4) {
                    self.fill.d.next = 0.into();
                }
            }

            self.valid.d.next = self.placed.q.val() && self.is_due.val();
            self.beat.d.next.bytes = self.joined.val();
            self.beat.d.next.keep = (bits::<2>(self.reach.q.val() > 8) << 1) | 1;
            self.beat.d.next.last = self.ends.val() && self.last.q.val();
            self.beat.d.next.flush = self.ends.val() && !self.last.q.val();
            if self.placed.q.val() {
                self.partial.d.next = self.joined.val();
                if self.is_due.val() {
                    self.partial.d.next = self.shifted.q.val().get_bits::<PAIR_BITS>(PAIR_BITS);
                }
            }
        }
        if self.reset.val() {
            self.fill.d.next = 0.into();
            self.placed.d.next = false;
            self.partial.d.next = 0.into();
            self.valid.d.next = false;
        }
    }
}
