use crate::prelude::*;

/// A queued string: the ring address of its first byte, and whether that is its only one.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Span {
    top: Code,
    is_single: Bit,
}
packed!(Span: top, is_single);

pub const SPAN_BITS: usize = Span::BITS;
pub type RingUser = RamUser<CODE_BITS, BYTE_BITS>;
pub type QueueUser = RamUser<QUEUE_BITS, SPAN_BITS>;

/// A byte of a string. Strings come backwards, so the `first` byte ends one.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Piece {
    pub value: Byte,
    pub first: Bit,
}

/// A FIFO of strings in a RAM, whose output register is the RAM's own. Latency: two clocks.
/// It takes a push at any time; `nearly_empty` falls early enough for a writer that is three clocks late.
#[block]
struct Spans {
    reset: Input<Bit>,
    ram: QueueUser,
    push: Input<Bit>,
    pushed: Input<Span>,
    nearly_empty: Output<Bit>,
    source: Source<Span>,
    head: DFF<Word<QUEUE_BITS>>,
    tail: DFF<Word<QUEUE_BITS>>,
    used: DFF<Word<QUEUE_BITS>>,
    valid: DFF<Bit>,
}

#[logic]
impl Spans {
    fn update(&mut self) {
        self.ram.write.next = self.push.val();
        self.ram.write_address.next = self.head.q.val();
        self.ram.write_data.next = bits::<SPAN_BITS>(self.pushed.val());
        self.ram.read.next = self.source.ready.val() || !self.valid.q.val();
        self.ram.read_address.next = self.tail.q.val();
        self.source.data.next = self.ram.read_data.val().into();
        self.source.valid.next = self.valid.q.val();
        self.used.d.next = self.head.q.val() - self.tail.q.val();
        self.nearly_empty.next = !(self.used.q.val() | MARGIN).all();
        if self.push.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        if self.ram.read.val() {
            self.valid.d.next = self.head.q.val() != self.tail.q.val();
            if self.head.q.val() != self.tail.q.val() {
                self.tail.d.next = self.tail.q.val() + 1;
            }
        }
        if self.reset.val() {
            self.head.d.next = 0.into();
            self.tail.d.next = 0.into();
            self.used.d.next = 0.into();
            self.valid.d.next = false;
        }
    }
}

/// Turns strings the right way round: it writes each into a ring, and reads it back downwards
/// while the next ones are written.
///
/// A byte in and a byte out on every clock. Latency: a string's length and five clocks, and each
/// byte waits for the next, in case it is the last, until it is told to let go. It stalls its input when the ring or the queue
/// is full, which without back-pressure takes strings of over half the ring, or 248 short strings
/// behind a long one.
#[block]
pub struct Reverser {
    pub reset: Input<Bit>,
    pub sink: Sink<Piece>,
    pub ended: Input<Bit>,
    pub lets_go: Input<Bit>,
    pub source: Source<Beat>,
    pub ring: RingUser,
    pub queue: QueueUser,
    /// The margin, and the bits of a pointer that are beyond the ring's size.
    ring_margin: Fixed<Code>,
    spans: Spans,
    // The writer.
    has_space: DFF<Bit>,
    head: DFF<Code>,
    used: DFF<Code>,
    at_start: DFF<Bit>,
    /// The tops of the last string to be written in full, and of the last to be read in full.
    written: DFF<Code>,
    freed: DFF<Code>,
    // The reader.
    reading: DFF<Bit>,
    address: DFF<Code>,
    top: DFF<Code>,
    last_but_one: DFF<Code>,
    at_bottom: DFF<Bit>,
    fetched: DFF<Bit>,
    held: DFF<Byte>,
    holding: DFF<Bit>,
    drained: DFF<Bit>,
    alone: Wire<Bit>,
    next_string: Wire<Bit>,
}

#[logic]
impl Reverser {
    pub fn new(bits: u8) -> Self {
        Self { ring_margin: Fixed::of(u64::MAX << bits | MARGIN.get()), ..Self::default() }
    }

    fn update(&mut self) {
        QueueUser::link(&mut self.queue, &mut self.spans.ram);

        // The longest string is longer than the ring less its margin, but fits when it is alone.
        self.alone.next = self.written.q.val() == self.freed.q.val();
        self.used.d.next = self.head.q.val() - self.freed.q.val();
        self.has_space.d.next = self.spans.nearly_empty.val()
            && (self.alone.val() || !(self.used.q.val() | self.ring_margin.val()).all());
        self.sink.ready.next = self.has_space.q.val();
        self.ring.write.next = self.sink.valid.val() && self.has_space.q.val();
        self.ring.write_address.next = self.head.q.val();
        self.ring.write_data.next = self.sink.data.val().value;
        self.spans.push.next = self.ring.write.val() && self.sink.data.val().first;
        self.spans.pushed.next.top = self.head.q.val();
        self.spans.pushed.next.is_single = self.at_start.q.val();
        if self.ring.write.val() {
            self.head.d.next = self.head.q.val() + 1;
            self.at_start.d.next = self.sink.data.val().first;
            if self.sink.data.val().first {
                self.written.d.next = self.head.q.val();
            }
        }

        self.next_string.next =
            self.source.ready.val() && (self.at_bottom.q.val() || !self.reading.q.val());
        self.spans.source.ready.next = self.next_string.val();
        self.ring.read.next = self.source.ready.val();
        self.ring.read_address.next = self.address.q.val();
        if self.next_string.val() {
            self.freed.d.next = self.top.q.val();
            self.reading.d.next = self.spans.source.valid.val();
            self.address.d.next = self.spans.source.data.val().top;
            self.at_bottom.d.next = self.spans.source.data.val().is_single;
            self.last_but_one.d.next = self.top.q.val() + 2;
            if self.spans.source.valid.val() {
                self.top.d.next = self.spans.source.data.val().top;
            }
        } else if self.source.ready.val() {
            self.address.d.next = self.address.q.val() - 1;
            self.at_bottom.d.next = self.address.q.val() == self.last_but_one.q.val();
        }

        if self.source.ready.val() {
            self.fetched.d.next = self.reading.q.val();
            self.holding.d.next =
                self.fetched.q.val() || (self.holding.q.val() && !self.lets_go.val());
            if self.fetched.q.val() {
                self.held.d.next = self.ring.read_data.val();
            }
        }
        self.drained.d.next = self.ended.val() && self.alone.val() && !self.fetched.q.val();
        self.source.valid.next = self.drained.q.val()
            || (self.holding.q.val() && (self.fetched.q.val() || self.lets_go.val()));
        self.source.data.next.bytes = bits::<PAIR_BITS>(self.held.q.val());
        self.source.data.next.keep = bits::<2>(self.holding.q.val());
        self.source.data.next.last = self.drained.q.val();

        if self.reset.val() {
            self.has_space.d.next = true;
            self.head.d.next = 1.into();
            self.used.d.next = 0.into();
            self.at_start.d.next = true;
            self.written.d.next = 0.into();
            self.freed.d.next = 0.into();
            self.top.d.next = 0.into();
            self.reading.d.next = false;
            self.fetched.d.next = false;
            self.held.d.next = 0.into();
            self.holding.d.next = false;
            self.drained.d.next = false;
        }
    }
}
