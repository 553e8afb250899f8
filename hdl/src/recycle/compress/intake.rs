use crate::prelude::*;

/// What the matcher takes on one clock: a byte, or a gap that ends the string.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Step {
    pub valid: Bit,
    pub has_byte: Bit,
    pub value: Byte,
    /// The gaps have pushed the last code out, so an ESC can follow.
    pub escapes: Bit,
    pub last: Bit,
}

/// Turns beats into steps, and a flush or the end into enough gaps to empty the matcher, during which it takes no beat.
///
/// Latency: one clock. The step is a register, so back-pressure stays out of the matcher's loop.
#[block]
pub struct Intake {
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub has_space: Input<Bit>,
    pub step: Output<Step>,
    coming: DFF<Step>,
    /// A one for each gap still to go.
    gaps: DFF<Word<6>>,
    all_gaps: Fixed<Word<6>>,
    /// A byte has come since the last flush.
    dirty: DFF<Bit>,
    pausing: Wire<Bit>,
    has_byte: Wire<Bit>,
}

#[logic]
impl Intake {
    pub fn new(design: &Design) -> Self {
        Self {
            all_gaps: Fixed::mask(crate::recycle::compress::flush_gaps(design)),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.step.next = self.coming.q.val();
        self.pausing.next = self.gaps.q.val().get_bit(0);
        self.has_byte.next = self.sink.data.val().keep.get_bit(0);
        self.sink.ready.next = self.has_space.val() && !self.pausing.val();
        self.coming.d.next.valid = self.has_space.val()
            && (self.pausing.val() || (self.sink.valid.val() && self.has_byte.val()));
        self.coming.d.next.has_byte = !self.pausing.val();
        self.coming.d.next.value = bits::<BYTE_BITS>(self.sink.data.val().bytes);
        self.coming.d.next.escapes = self.pausing.val() && !self.gaps.q.val().get_bit(1);
        if self.has_space.val() {
            self.gaps.d.next = (self.gaps.q.val() & self.all_gaps.val()) >> 1;
        }
        if self.sink.valid.val() && self.sink.ready.val() {
            self.coming.d.next.last = self.sink.data.val().last;
            self.dirty.d.next =
                (self.dirty.q.val() || self.has_byte.val()) && !self.sink.data.val().flush;
            if self.sink.data.val().last
                || (self.sink.data.val().flush && (self.dirty.q.val() || self.has_byte.val()))
            {
                self.gaps.d.next = self.all_gaps.val();
            }
        }
        if self.reset.val() {
            self.coming.d.next.valid = false;
            self.gaps.d.next = 0.into();
            self.dirty.d.next = false;
        }
    }
}
