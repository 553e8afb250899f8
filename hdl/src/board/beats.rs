//! Between the line's bytes and a core's beats.

use crate::prelude::*;

const LANES: usize = SAMPLE_BITS / BYTE_BITS;
pub type Keep = Word<LANES>;

/// A beat of a core's widest port.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct WideBeat {
    pub bytes: Word<SAMPLE_BITS>,
    pub keep: Keep,
    pub last: Bit,
    pub flush: Bit,
}

/// Gathers bytes into whole beats. What is left at the end, if only an empty beat, is the last or a flush.
#[block]
pub struct Widener {
    pub reset: Input<Bit>,
    pub sink: Sink<Byte>,
    /// No more will come to `sink`: for good, or else until `resume`.
    pub ends: Input<Bit>,
    pub pauses: Input<Bit>,
    pub resume: Input<Bit>,
    pub source: Source<WideBeat>,
    whole: Fixed<Keep>,
    /// Each byte, in its place.
    lane: Vec<DFF<Word<SAMPLE_BITS>>>,
    keep: DFF<Keep>,
    last: DFF<Bit>,
    flush: DFF<Bit>,
    valid: DFF<Bit>,
    /// The clock on which a byte is taken, and the one after a beat has gone.
    taking: DFF<Bit>,
    gone: DFF<Bit>,
    is_idle: Wire<Bit>,
    bytes: Wire<Word<SAMPLE_BITS>>,
}

#[logic]
impl Widener {
    pub fn new(width: usize) -> Self {
        Self { whole: Fixed::mask(width as u8), lane: several(width), ..Self::default() }
    }

    fn update(&mut self) {
        self.bytes.next = 0.into();
        for i in 0..self.lane.len() {
            self.bytes.next = self.bytes.val() | self.lane[i].q.val();
            if !self.keep.q.val().get_bit(i) && !self.valid.q.val() {
                self.lane[i].d.next = bits::<SAMPLE_BITS>(self.sink.data.val()) << (BYTE_BITS * i);
            }
        }
        self.source.data.next.bytes = self.bytes.val();
        self.source.data.next.keep = self.keep.q.val() & self.whole.val();
        self.source.data.next.last = self.last.q.val();
        self.source.data.next.flush = self.flush.q.val();
        self.source.valid.next = self.valid.q.val();
        self.sink.ready.next = self.taking.q.val();

        self.is_idle.next = !self.valid.q.val() && !self.gone.q.val() && !self.taking.q.val();
        self.taking.d.next = self.is_idle.val() && self.sink.valid.val();
        self.gone.d.next = self.valid.q.val() && self.source.ready.val();
        if self.source.ready.val() {
            self.valid.d.next = false;
        }
        if self.taking.q.val() {
            self.keep.d.next = ((self.keep.q.val() << 1) | 1) & self.whole.val();
            self.valid.d.next = self.keep.q.val() == self.whole.val() >> 1;
        }
        if self.is_idle.val() && !self.last.q.val() && !self.flush.q.val() {
            self.last.d.next = self.ends.val();
            self.flush.d.next = self.pauses.val();
            self.valid.d.next = self.ends.val() || self.pauses.val();
        }
        if self.gone.q.val() || self.reset.val() {
            self.keep.d.next = 0.into();
        }
        if self.resume.val() || self.reset.val() {
            self.flush.d.next = false;
        }
        if self.reset.val() {
            self.last.d.next = false;
            self.valid.d.next = false;
            self.taking.d.next = false;
        }
    }
}

/// Holds a core's beat, and pushes a byte of it on every fourth clock, which leaves a buffer's `full` time to
/// settle. After a last beat it stays closed, and after a flush until `resume`.
#[block]
pub struct Narrower {
    pub reset: Input<Bit>,
    pub sink: Sink<WideBeat>,
    /// It takes a beat on every clock, and pushes nothing.
    pub discards: Input<Bit>,
    /// The beat that it took on the clock before.
    pub taken: Output<WideBeat>,
    pub has_taken: Output<Bit>,
    pub push: Output<Bit>,
    pub value: Output<Byte>,
    pub full: Input<Bit>,
    /// All up to the last beat, or up to a flush, has been pushed.
    pub ended: Output<Bit>,
    pub paused: Output<Bit>,
    pub resume: Input<Bit>,
    open: DFF<Bit>,
    held: DFF<WideBeat>,
    fresh: DFF<Bit>,
    /// The bytes of `held` that have been pushed, as a row of ones; and whether that is all.
    pushed: DFF<Keep>,
    is_done: DFF<Bit>,
    /// A bit for each of the last clocks on which it pushed.
    pushes: DFF<Word<3>>,
    next_byte: DFF<Byte>,
    has_more: Wire<Bit>,
}

#[logic]
impl Narrower {
    fn update(&mut self) {
        self.sink.ready.next = self.open.q.val();
        self.taken.next = self.held.q.val();
        self.has_taken.next = self.fresh.q.val();
        self.push.next = self.pushes.q.val().get_bit(0);
        self.value.next = self.next_byte.q.val();
        self.ended.next = self.is_done.q.val() && self.held.q.val().last;
        self.paused.next = self.is_done.q.val() && self.held.q.val().flush;

        self.next_byte.d.next = bits::<BYTE_BITS>(self.held.q.val().bytes);
        for i in 1..LANES {
            if self.pushed.q.val().get_bit(i - 1) {
                self.next_byte.d.next =
                    self.held.q.val().bytes.get_bits::<BYTE_BITS>(BYTE_BITS * i);
            }
        }
        self.has_more.next =
            (self.held.q.val().keep & !self.pushed.q.val()).any() && !self.discards.val();
        self.pushes.d.next = (self.pushes.q.val() << 1)
            | bits::<3>(
                !self.open.q.val()
                    && self.has_more.val()
                    && !self.full.val()
                    && !self.pushes.q.val().any(),
            );
        if self.push.val() {
            self.pushed.d.next = (self.pushed.q.val() << 1) | 1;
        }
        self.is_done.d.next = !self.open.q.val() && !self.has_more.val();
        self.fresh.d.next = self.open.q.val() && self.sink.valid.val();
        if self.open.q.val() {
            self.held.d.next = self.sink.data.val();
            self.pushed.d.next = 0.into();
            self.open.d.next =
                !self.sink.valid.val() || (self.discards.val() && !self.sink.data.val().last);
        } else if self.resume.val()
            || (self.is_done.q.val() && !self.held.q.val().last && !self.held.q.val().flush)
        {
            self.open.d.next = true;
            self.is_done.d.next = false;
        }
        if self.reset.val() {
            self.open.d.next = true;
            self.fresh.d.next = false;
            self.is_done.d.next = false;
            self.pushes.d.next = 0.into();
        }
    }
}
