use super::stride::Peek;
use crate::prelude::*;
use crate::shared::window::Window;

/// What was so on the last clock.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Sampled {
    valid: Bit,
    reach: FieldWidth,
    is_short: Bit,
    at_end: Bit,
    /// The bits that had come, from the start of the window. 32 count as 31.
    limit: FieldWidth,
}

/// The place of the next field in the stream, and the bits from there on.
///
/// While the window is whole, any field has come. Else it takes two more clocks to find out.
#[block]
pub struct Cursor {
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub place: Output<Width>,
    pub next_bits: Output<Pair>,
    /// The first two of them, sooner.
    pub flags: Output<Word<2>>,
    /// Where the next field ends, and whether it is one bit wide.
    pub reach: Input<FieldWidth>,
    pub is_short: Input<Bit>,
    /// Those two are about to change.
    pub unsettled: Input<Bit>,
    pub has_come: Output<Bit>,
    /// It never will.
    pub starved: Output<Bit>,
    pub advance: Input<Bit>,
    window: Window,
    peek: Peek,
    position: DFF<Width>,
    /// The same, as one bit among zeros.
    pointer: DFF<Pair>,
    filled: DFF<Bit>,
    sampled: DFF<Sampled>,
    enough: DFF<Bit>,
    lacking: DFF<Bit>,
    holds: Wire<Bit>,
    fits: Wire<Bit>,
}

#[logic]
impl Cursor {
    fn update(&mut self) {
        Sink::<Beat>::link(&mut self.sink, &mut self.window.sink);
        self.window.slide.next = self.advance.val() && self.reach.val().get_bit(4);
        self.filled.d.next = self.window.filling.val();
        self.place.next = self.position.q.val();
        self.next_bits.next = bits::<PAIR_BITS>(self.window.stream.val() >> self.position.q.val());
        self.peek.stream.next = bits::<{ PAIR_BITS + 1 }>(self.window.stream.val());
        self.peek.place.next = self.pointer.q.val();
        self.flags.next = self.peek.flags.val();
        self.has_come.next =
            self.enough.q.val() || (self.filled.q.val() && self.window.present.val().get_bit(3));
        self.starved.next = self.lacking.q.val();
        if self.advance.val() {
            self.position.d.next = bits::<4>(self.reach.val());
            self.pointer.d.next = BIT_0 << bits::<4>(self.reach.val());
        }

        self.holds.next = !self.advance.val() && !self.unsettled.val() && !self.reset.val();
        self.sampled.d.next.valid = self.holds.val();
        self.sampled.d.next.reach = self.reach.val();
        self.sampled.d.next.is_short = self.is_short.val();
        self.sampled.d.next.at_end = self.filled.q.val();
        self.sampled.d.next.limit = bits::<5>(self.window.present.val().get_bit(0)) << 3;
        if self.window.begun.val() && self.window.present.val().get_bit(3) {
            self.sampled.d.next.limit = 31.into();
        } else if self.window.begun.val() && self.window.present.val().get_bit(2) {
            self.sampled.d.next.limit = 24.into();
        } else if self.window.begun.val() && self.window.present.val().get_bit(1) {
            self.sampled.d.next.limit = 16.into();
        }
        // A bit that has not come may be X in simulation, and with it the field's reach.
        self.fits.next = bits::<5>(self.position.q.val()) < self.sampled.q.val().limit
            && (self.sampled.q.val().is_short
                || (bits::<5>(self.position.q.val()) + 1 < self.sampled.q.val().limit
                    && self.sampled.q.val().reach <= self.sampled.q.val().limit));
        self.enough.d.next = self.sampled.q.val().valid && self.holds.val() && self.fits.val();
        self.lacking.d.next = self.sampled.q.val().valid
            && self.holds.val()
            && !self.fits.val()
            && self.sampled.q.val().at_end;
        if self.reset.val() {
            self.position.d.next = 0.into();
            self.pointer.d.next = BIT_0;
            self.filled.d.next = false;
        }
    }
}
