use super::stride::Peek;
use crate::decompress::Window;
use crate::prelude::*;

/// The place of the next field in the stream, and the bits from there on.
///
/// While the window is whole, any field has come. Else it takes two more clocks to find out.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Cursor {
    pub clock: Input<Clock>,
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
    filled: DFF<Bit>,
    // What was so on the last clock.
    sampled: DFF<Bit>,
    sampled_reach: DFF<FieldWidth>,
    sampled_short: DFF<Bit>,
    sampled_end: DFF<Bit>,
    /// The bits that had come, from the start of the window. 32 count as 31.
    limit: DFF<FieldWidth>,
    enough: DFF<Bit>,
    lacking: DFF<Bit>,
    holds: Wire<Bit>,
    fits: Wire<Bit>,
    about: About<Self>,
}

impl Logic for Cursor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, window);
        dff_setup!(self, clock, position, filled, sampled, sampled_reach, sampled_short);
        dff_setup!(self, clock, sampled_end, limit, enough, lacking);
        self.window.reset.next = self.reset.val();
        self.window.msb_first.next = false;
        Sink::<Beat>::link(&mut self.sink, &mut self.window.sink);
        self.window.slide.next = self.advance.val() && self.reach.val().get_bit(4);
        self.filled.d.next = self.window.filling.val();
        self.place.next = self.position.q.val();
        self.next_bits.next = bits::<PAIR_BITS>(self.window.stream.val() >> self.position.q.val());
        self.peek.stream.next = bits::<{ PAIR_BITS + 1 }>(self.window.stream.val());
        self.peek.place.next = self.position.q.val();
        self.flags.next = self.peek.flags.val();
        self.has_come.next =
            self.enough.q.val() || (self.filled.q.val() && self.window.present.val().get_bit(3));
        self.starved.next = self.lacking.q.val();
        if self.advance.val() {
            self.position.d.next = bits::<4>(self.reach.val());
        }

        self.holds.next = !self.advance.val() && !self.unsettled.val() && !self.reset.val();
        self.sampled.d.next = self.holds.val();
        self.sampled_reach.d.next = self.reach.val();
        self.sampled_short.d.next = self.is_short.val();
        self.sampled_end.d.next = self.filled.q.val();
        self.limit.d.next = bits::<5>(self.window.present.val().get_bit(0)) << 3;
        if self.window.begun.val() && self.window.present.val().get_bit(3) {
            self.limit.d.next = 31.into();
        } else if self.window.begun.val() && self.window.present.val().get_bit(2) {
            self.limit.d.next = 24.into();
        } else if self.window.begun.val() && self.window.present.val().get_bit(1) {
            self.limit.d.next = 16.into();
        }
        // A bit that has not come may be X in simulation, and with it the field's reach.
        self.fits.next = bits::<5>(self.position.q.val()) < self.limit.q.val()
            && (self.sampled_short.q.val()
                || (bits::<5>(self.position.q.val()) + 1 < self.limit.q.val()
                    && self.sampled_reach.q.val() <= self.limit.q.val()));
        self.enough.d.next = self.sampled.q.val() && self.holds.val() && self.fits.val();
        self.lacking.d.next = self.sampled.q.val()
            && self.holds.val()
            && !self.fits.val()
            && self.sampled_end.q.val();
        if self.reset.val() {
            self.position.d.next = 0.into();
            self.filled.d.next = false;
        }
    }
}
