use super::Synchroniser;
use super::ram::{CrossingRam, TAG_BITS};
use crate::basics::*;
use crate::blocks::{fixed::Fixed, ram::ice40_rams};

/// One end of a FIFO between two clocks: its own count of words, and a late copy of the other end's. Each crosses in Gray code.
#[block]
pub struct Pointer {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub own: Output<Pair>,
    pub own_code: Output<Pair>,
    pub other_code: Input<Pair>,
    pub other: Output<Pair>,
    /// It is ahead of the other end by less than its limit, and by this much, as far as it knows.
    pub is_near: Output<Bit>,
    pub distance: Output<Pair>,
    /// A count has one bit more than an address.
    mask: Fixed<Pair>,
    limit: Fixed<Pair>,
    synchroniser: Synchroniser<Pair>,
    count: DFF<Pair>,
    gray: DFF<Pair>,
    /// The other count on its way to binary, which takes two clocks of one LUT each.
    half_decoded: DFF<Pair>,
    other_count: DFF<Pair>,
    lead: DFF<Pair>,
    was_near: DFF<Bit>,
}

#[logic]
impl Pointer {
    fn new(depth: usize, limit: usize) -> Self {
        Self { mask: Fixed::of(2 * depth - 1), limit: Fixed::of(limit), ..Self::default() }
    }

    fn update(&mut self) {
        self.own.next = self.count.q.val();
        self.own_code.next = self.gray.q.val();
        self.other.next = self.other_count.q.val();
        self.distance.next = self.lead.q.val();
        self.is_near.next = self.was_near.q.val();
        self.synchroniser.given.next = self.other_code.val() & self.mask.val();
        self.half_decoded.d.next = (self.synchroniser.late.val()
            ^ (self.synchroniser.late.val() >> 1))
            ^ ((self.synchroniser.late.val() >> 2) ^ (self.synchroniser.late.val() >> 3));
        self.other_count.d.next = (self.half_decoded.q.val() ^ (self.half_decoded.q.val() >> 4))
            ^ ((self.half_decoded.q.val() >> 8) ^ (self.half_decoded.q.val() >> 12));
        self.gray.d.next = self.count.q.val() ^ (self.count.q.val() >> 1);
        self.lead.d.next = (self.count.q.val() - self.other_count.q.val()) & self.mask.val();
        self.was_near.d.next = self.lead.q.val() < self.limit.val();
        if self.step.val() {
            self.count.d.next = (self.count.q.val() + 1) & self.mask.val();
        }
        if self.reset.val() {
            self.count.d.next = 0.into();
            self.gray.d.next = 0.into();
            self.half_decoded.d.next = 0.into();
            self.other_count.d.next = 0.into();
            self.lead.d.next = 0.into();
            self.was_near.d.next = true;
        }
    }
}

/// A FIFO in block RAM that is written on `write_clock` and read on `clock`, whatever the two are.
///
/// It takes a push at any time, so its writer must heed `has_room`. Each end needs its reset while the other is in reset, or idle after one.
#[block]
pub struct CrossingFifo {
    pub write_clock: Input<Clock>,
    pub write_reset: Input<Bit>,
    pub push: Input<Bit>,
    pub given: Input<Wide>,
    pub given_tag: Input<Word<TAG_BITS>>,
    /// It has space for a whole burst, from this clock on.
    pub has_room: Output<Bit>,
    /// The words that it holds, as the writer sees it.
    pub level: Output<Pair>,
    pub reset: Input<Bit>,
    pub word: Output<Wide>,
    pub tag: Output<Word<TAG_BITS>>,
    pub valid: Output<Bit>,
    pub ready: Input<Bit>,
    head: Pointer,
    tail: Pointer,
    memory: CrossingRam,
    showing: DFF<Bit>,
    reads: Wire<Bit>,
    has_more: Wire<Bit>,
}

#[logic]
impl CrossingFifo {
    /// Its depth is a power of two, up to this.
    pub const MOST: usize = 1 << (PAIR_BITS - 1);

    /// For words of so many bits, and bursts of so many words.
    pub fn new(depth: usize, bits: usize, burst: usize) -> Self {
        Self {
            // `has_room` has not counted the pushes of the last two clocks.
            head: Pointer::new(depth, depth - burst - 1),
            tail: Pointer::new(depth, 0),
            memory: CrossingRam::new(depth, bits),
            ..Self::default()
        }
    }

    pub fn ice40_rams(depth: usize, bits: usize) -> u64 {
        ice40_rams(depth, bits + TAG_BITS)
    }

    fn update(&mut self) {
        self.head.clock.next = self.write_clock.val();
        self.head.reset.next = self.write_reset.val();
        self.head.step.next = self.push.val();
        self.head.other_code.next = self.tail.own_code.val();
        self.has_room.next = self.head.is_near.val();
        self.level.next = self.head.distance.val();
        self.memory.write_clock.next = self.write_clock.val();
        self.memory.write.next = self.push.val();
        self.memory.write_address.next = self.head.own.val();
        self.memory.write_data.next = self.given.val();
        self.memory.write_tag.next = self.given_tag.val();

        self.reads.next = self.ready.val() || !self.showing.q.val();
        self.has_more.next = self.tail.own.val() != self.tail.other.val();
        self.tail.step.next = self.reads.val() && self.has_more.val();
        self.tail.other_code.next = self.head.own_code.val();
        self.memory.read.next = self.reads.val();
        self.memory.read_address.next = self.tail.own.val();
        self.word.next = self.memory.read_data.val();
        self.tag.next = self.memory.read_tag.val();
        self.valid.next = self.showing.q.val();
        if self.reads.val() {
            self.showing.d.next = self.has_more.val();
        }
        if self.reset.val() {
            self.showing.d.next = false;
        }
    }
}
