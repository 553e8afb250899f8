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

/// The first stage: the field, moved to its place, and where it ends.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Placed {
    valid: Bit,
    shifted: Word<{ 2 * PAIR_BITS }>,
    reach: FieldWidth,
    closes: Bit,
    last: Bit,
}

/// Packs fields into beats of two bytes, a field on every clock.
///
/// Latency: two clocks, and it stands still while the output is not ready.
#[block]
pub struct Packer {
    pub reset: Input<Bit>,
    pub sink: Sink<Field>,
    pub source: Source<Beat>,
    /// The bits in the beat being filled.
    fill: DFF<Width>,
    placed: DFF<Placed>,
    // Second stage.
    partial: DFF<Pair>,
    beat: DFF<Beat>,
    valid: DFF<Bit>,
    sum: Wire<FieldWidth>,
    joined: Wire<Pair>,
    ends: Wire<Bit>,
    is_due: Wire<Bit>,
}

#[logic]
impl Packer {
    fn update(&mut self) {
        self.sink.ready.next = self.source.ready.val();
        self.source.data.next = self.beat.q.val();
        self.source.valid.next = self.valid.q.val();
        self.sum.next = bits::<5>(self.fill.q.val()) + self.sink.data.val().width;
        if self.sink.data.val().aligns {
            self.sum.next = ((bits::<5>(self.fill.q.val()) + 7) >> 3) << 3;
        }
        self.joined.next = self.partial.q.val() | bits::<PAIR_BITS>(self.placed.q.val().shifted);
        self.ends.next = self.placed.q.val().closes && self.placed.q.val().reach <= 16;
        self.is_due.next = self.placed.q.val().reach.get_bit(4)
            || (self.placed.q.val().closes && self.placed.q.val().reach.any());

        if self.source.ready.val() {
            self.placed.d.next.valid = self.sink.valid.val();
            self.placed.d.next.shifted =
                bits::<{ 2 * PAIR_BITS }>(self.sink.data.val().value) << self.fill.q.val();
            self.placed.d.next.reach = self.sum.val();
            self.placed.d.next.closes = self.sink.data.val().closes;
            self.placed.d.next.last = self.sink.data.val().last;
            if self.sink.valid.val() {
                self.fill.d.next = bits::<4>(self.sum.val());
                if self.sink.data.val().closes && !self.sum.val().get_bit(4) {
                    self.fill.d.next = 0.into();
                }
            }

            self.valid.d.next = self.placed.q.val().valid && self.is_due.val();
            self.beat.d.next.bytes = self.joined.val();
            self.beat.d.next.keep = (bits::<2>(self.placed.q.val().reach > 8) << 1) | 1;
            self.beat.d.next.last = self.ends.val() && self.placed.q.val().last;
            self.beat.d.next.flush = self.ends.val() && !self.placed.q.val().last;
            if self.placed.q.val().valid {
                self.partial.d.next = self.joined.val();
                if self.is_due.val() {
                    self.partial.d.next =
                        self.placed.q.val().shifted.get_bits::<PAIR_BITS>(PAIR_BITS);
                }
            }
        }
        if self.reset.val() {
            self.fill.d.next = 0.into();
            self.placed.d.next.valid = false;
            self.partial.d.next = 0.into();
            self.valid.d.next = false;
        }
    }
}
