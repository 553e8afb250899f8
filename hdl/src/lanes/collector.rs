use super::merger::Merger;
use super::{CELL_BITS, Cell, Keep, Tag};
use crate::blocks::fifo::SLACK;
use crate::blocks::queue::Queue;
use crate::prelude::*;

/// Collects the segments, as their lanes give them in turn, into full beats.
///
/// Latency: six clocks. Its output is a skid buffer, and its queue takes what is on the way when that stops.
#[block]
pub struct Collector {
    pub reset: Input<Bit>,
    pub given: Vec<Input<Cell>>,
    pub giving: Input<Bit>,
    pub has_space: Output<Bit>,
    pub bytes: Vec<Output<Byte>>,
    pub keep: Output<Keep>,
    pub last: Output<Bit>,
    pub valid: Output<Bit>,
    pub ready: Input<Bit>,
    queue: Queue<CELL_BITS>,
    merger: Merger,
    beat_bytes: Vec<Skid<Byte>>,
    beat_tag: Skid<Tag>,
    arrived: Vec<DFF<Cell>>,
    pushed: DFF<Bit>,
    kept: Wire<Keep>,
    top: Wire<Cell>,
    step: Wire<Bit>,
}

#[logic]
impl Collector {
    pub fn new(cells: usize) -> Self {
        Self {
            given: several(cells),
            bytes: several(2 * cells),
            queue: Queue::new(2 * SLACK, &vec![CELL_BITS; cells]),
            merger: Merger::new(2 * cells, true),
            beat_bytes: several(2 * cells),
            arrived: several(cells),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.step.next = self.beat_tag.sink.ready.val();
        self.pushed.d.next = self.giving.val() && !self.reset.val();
        self.queue.push.next = self.pushed.q.val();
        self.queue.write.next = 0.into();
        if self.pushed.q.val() {
            self.queue.write.next = ALL_KEPT;
        }
        self.queue.ready.next = self.step.val();
        self.has_space.next = self.queue.has_margin.val();

        self.kept.next = 0.into();
        for i in 0..self.given.len() {
            self.arrived[i].d.next = self.given[i].val();
            self.queue.given[i].next = self.arrived[i].q.val();
            self.merger.given[i + i].next = self.queue.word[i].val().get_bits::<BYTE_BITS>(0);
            self.merger.given[i + i + 1].next =
                self.queue.word[i].val().get_bits::<BYTE_BITS>(BYTE_BITS);
            self.kept.next =
                self.kept.val().replace_bit(i + i, self.queue.word[i].val().get_bit(PAIR_BITS));
            self.kept.next = self
                .kept
                .val()
                .replace_bit(i + i + 1, self.queue.word[i].val().get_bits::<2>(PAIR_BITS).all());
            self.top.next = self.queue.word[i].val();
        }
        self.merger.step.next = self.step.val();
        self.merger.given_tag.next.valid = self.queue.valid.val();
        self.merger.given_tag.next.keep = self.kept.val();
        self.merger.given_tag.next.last = self.top.val().get_bits::<2>(PAIR_BITS) == 0b10;

        self.beat_tag.sink.data.next = self.merger.result_tag.val();
        self.beat_tag.sink.valid.next = self.merger.result_tag.val().valid;
        self.beat_tag.source.ready.next = self.ready.val();
        self.valid.next = self.beat_tag.source.valid.val();
        self.keep.next = self.beat_tag.source.data.val().keep;
        self.last.next = self.beat_tag.source.data.val().last;
        for i in 0..self.bytes.len() {
            self.beat_bytes[i].sink.data.next = self.merger.result[i].val();
            self.beat_bytes[i].sink.valid.next = self.merger.result_tag.val().valid;
            self.beat_bytes[i].source.ready.next = self.ready.val();
            self.bytes[i].next = self.beat_bytes[i].source.data.val();
        }
    }
}
