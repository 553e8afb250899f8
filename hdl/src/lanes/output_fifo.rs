use super::{CELL_BITS, Cell, Keep, MOST_BYTES};
use crate::blocks::fifo::SLACK;
use crate::blocks::queue::Queue;
use crate::design::Lanes;
use crate::prelude::*;

/// Holds segments until it has the turn, and then gives one out, a word on every clock, and passes the turn on.
///
/// A segment's last word has no byte in its top cell, whose `keep` is 10 if the packet ends too.
#[block]
pub struct OutputFifo {
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub gets_turn: Input<Bit>,
    pub passes_turn: Output<Bit>,
    pub has_space: Input<Bit>,
    /// All zeros, unless it is `giving`.
    pub word: Vec<Output<Cell>>,
    pub giving: Output<Bit>,
    is_first: Fixed<Bit>,
    top_cell: Fixed<Keep>,
    beats: Skid<Beat>,
    queue: Queue<CELL_BITS>,
    /// A bit for the next cell; and the segment's bytes are all written, and so are the packet's.
    next_cell: DFF<Keep>,
    padding: DFF<Bit>,
    ended: DFF<Bit>,
    // What is being written.
    entry: DFF<Cell>,
    write: DFF<Keep>,
    has_turn: DFF<Bit>,
    had_space: DFF<Bit>,
    given: Vec<DFF<Cell>>,
    gave: DFF<Bit>,
    passed: DFF<Bit>,
    at_top: Wire<Bit>,
    gives: Wire<Bit>,
    top: Wire<Cell>,
}

#[logic]
impl OutputFifo {
    pub fn new(lanes: Lanes, is_first: bool) -> Self {
        let cells = lanes.count();
        Self {
            word: several(cells),
            is_first: Fixed::new(is_first),
            top_cell: Fixed::of(1 << (cells - 1)),
            // A word has two bytes for each of the input's, and a block may grow by half.
            queue: Queue::new(lanes.words() * 3 / 4 + 2 * SLACK, &vec![CELL_BITS; cells]),
            given: several(cells),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        Sink::<Beat>::link(&mut self.sink, &mut self.beats.sink);
        self.beats.source.ready.next =
            self.queue.has_margin.val() && !self.padding.q.val() && !self.ended.q.val();
        self.at_top.next = (self.next_cell.q.val() & self.top_cell.val()).any();
        self.entry.d.next = bits::<CELL_BITS>(self.beats.source.data.val());
        self.write.d.next = 0.into();
        if self.padding.q.val() {
            self.entry.d.next = bits::<CELL_BITS>(self.at_top.val() && self.ended.q.val()) << 17;
            self.padding.d.next = !self.at_top.val();
        } else if self.beats.source.valid.val()
            && self.queue.has_margin.val()
            && !self.ended.q.val()
        {
            self.padding.d.next =
                self.beats.source.data.val().last || self.beats.source.data.val().flush;
            self.ended.d.next = self.beats.source.data.val().last;
        }
        if self.padding.q.val()
            || (self.beats.source.valid.val()
                && self.queue.has_margin.val()
                && !self.ended.q.val()
                && self.beats.source.data.val().keep.any())
        {
            self.write.d.next = self.next_cell.q.val();
            self.next_cell.d.next =
                (self.next_cell.q.val() << 1) | bits::<MOST_BYTES>(self.at_top.val());
        }
        self.queue.write.next = self.write.q.val();
        self.queue.push.next = (self.write.q.val() & self.top_cell.val()).any();

        self.had_space.d.next = self.has_space.val();
        self.queue.ready.next = self.has_turn.q.val() && self.had_space.q.val();
        self.gives.next = self.has_turn.q.val() && self.had_space.q.val() && self.queue.valid.val();
        for i in 0..self.given.len() {
            self.queue.given[i].next = self.entry.q.val();
            self.given[i].d.next = self.queue.word[i].val();
            if !self.gives.val() {
                self.given[i].d.next = 0.into();
            }
            self.word[i].next = self.given[i].q.val();
            self.top.next = self.queue.word[i].val();
        }
        self.gave.d.next = self.gives.val();
        self.giving.next = self.gave.q.val();
        self.passed.d.next = self.gives.val() && !self.top.val().get_bit(PAIR_BITS);
        self.passes_turn.next = self.passed.q.val();
        self.has_turn.d.next = self.gets_turn.val()
            || (self.has_turn.q.val() && (!self.gives.val() || self.top.val().get_bit(PAIR_BITS)));
        if self.reset.val() {
            self.next_cell.d.next = 1.into();
            self.padding.d.next = false;
            self.ended.d.next = false;
            self.write.d.next = 0.into();
            self.has_turn.d.next = self.is_first.val();
        }
    }
}
