use super::{CELL_BITS, Cell, Keep};
use crate::blocks::queue::Queue;
use crate::design::Lanes;
use crate::prelude::*;

/// Holds a block, and gives it out a byte on every clock, with a flush on its last.
///
/// A word that is not full ends the packet. Latency: five clocks.
#[block]
pub struct InputFifo {
    pub reset: Input<Bit>,
    pub given: Vec<Input<Cell>>,
    pub push: Input<Bit>,
    pub has_margin: Output<Bit>,
    pub source: Source<Beat>,
    last_word_but_one: Fixed<Pair>,
    /// A one for each byte of a word.
    whole: Fixed<Keep>,
    queue: Queue<CELL_BITS>,
    beats: Skid<Beat>,
    arrived: Vec<DFF<Cell>>,
    pushed: DFF<Bit>,
    /// The word being given out, which moves down a cell at a time, and a one for each byte to go.
    cells: Vec<DFF<Cell>>,
    left: DFF<Keep>,
    second: DFF<Bit>,
    words: DFF<Pair>,
    ends_block: DFF<Bit>,
    is_top: Wire<Bit>,
    lowest: Wire<Cell>,
    kept: Wire<Bit>,
}

#[logic]
impl InputFifo {
    pub fn new(lanes: Lanes) -> Self {
        let cells = lanes.count() / 2;
        Self {
            given: several(cells),
            last_word_but_one: Fixed::of(lanes.words() - 2),
            whole: Fixed::mask(lanes.count() as u8),
            queue: Queue::new(lanes.words(), &vec![CELL_BITS; cells]),
            arrived: several(cells),
            cells: several(cells),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        Source::<Beat>::link(&mut self.source, &mut self.beats.source);
        self.pushed.d.next = self.push.val();
        self.queue.push.next = self.pushed.q.val();
        self.queue.write.next = 0.into();
        if self.pushed.q.val() {
            self.queue.write.next = ALL_KEPT;
        }
        self.has_margin.next = self.queue.has_margin.val();

        self.is_top.next = !self.left.q.val().get_bit(1);
        self.queue.ready.next = self.beats.sink.ready.val() && self.is_top.val();
        for i in 0..self.cells.len() {
            if self.push.val() {
                self.arrived[i].d.next = self.given[i].val();
            }
            self.queue.given[i].next = self.arrived[i].q.val();
            if self.beats.sink.ready.val() && self.is_top.val() {
                self.cells[i].d.next = self.queue.word[i].val();
            }
        }
        for i in 1..self.cells.len() {
            if self.beats.sink.ready.val() && !self.is_top.val() && self.second.q.val() {
                self.cells[i - 1].d.next = self.cells[i].q.val();
            }
        }

        self.lowest.next = self.cells[0].q.val();
        self.kept.next = self.lowest.val().get_bit(PAIR_BITS);
        self.beats.sink.data.next.bytes = bits::<PAIR_BITS>(self.lowest.val().get_bits::<8>(0));
        if self.second.q.val() {
            self.kept.next = self.lowest.val().get_bit(PAIR_BITS + 1);
            self.beats.sink.data.next.bytes = bits::<PAIR_BITS>(self.lowest.val().get_bits::<8>(8));
        }
        self.beats.sink.valid.next = self.left.q.val().get_bit(0);
        self.beats.sink.data.next.keep = bits::<2>(self.kept.val());
        self.beats.sink.data.next.last = self.is_top.val() && !self.kept.val();
        self.beats.sink.data.next.flush = self.is_top.val() && self.ends_block.q.val();
        if self.beats.sink.ready.val() {
            self.left.d.next = self.left.q.val() >> 1;
            self.second.d.next = !self.is_top.val() && !self.second.q.val();
            if self.is_top.val() && self.queue.valid.val() {
                self.left.d.next = self.whole.val();
            }
            if self.is_top.val() && self.left.q.val().get_bit(0) {
                self.words.d.next = self.words.q.val() + 1;
                self.ends_block.d.next = self.words.q.val() == self.last_word_but_one.val();
                if self.ends_block.q.val() {
                    self.words.d.next = 0.into();
                }
            }
        }
        if self.reset.val() {
            self.pushed.d.next = false;
            self.left.d.next = 0.into();
            self.words.d.next = 0.into();
            self.ends_block.d.next = false;
        }
    }
}
