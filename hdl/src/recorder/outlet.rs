use super::Plan;
use crate::blocks::{queue::Queue, splitter::Splitter};
use crate::prelude::*;

/// Some bytes, the first lowest.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Chunk {
    pub bytes: Wide,
    pub keep: Pair,
    /// No more may follow for a long time.
    pub ends: Bit,
}

/// Gathers narrow words into a wide one, which leaves once it is full or one of them `ends`. Latency: one clock.
#[block]
pub struct Widener {
    pub reset: Input<Bit>,
    pub sink: Sink<Chunk>,
    pub source: Source<Chunk>,
    offset: Vec<Fixed<Byte>>,
    last_number: Fixed<Width>,
    number: DFF<Width>,
    held: DFF<Chunk>,
    is_full: DFF<Bit>,
}

#[logic]
impl Widener {
    fn new(word: usize, wide: usize) -> Self {
        let offset = (0..wide).step_by(word).map(Fixed::of).collect();
        Self { offset, last_number: Fixed::of(wide / word - 1), ..Self::default() }
    }

    fn update(&mut self) {
        self.source.data.next = self.held.q.val();
        self.source.valid.next = self.is_full.q.val();
        self.sink.ready.next = !self.is_full.q.val() || self.source.ready.val();
        if self.source.ready.val() {
            self.is_full.d.next = false;
        }
        if self.sink.valid.val() && self.sink.ready.val() {
            self.held.d.next = self.sink.data.val();
            for i in 1..self.offset.len() {
                if self.number.q.val() == i {
                    self.held.d.next.bytes = self.held.q.val().bytes
                        | (self.sink.data.val().bytes << (self.offset[i].val() << 3));
                    self.held.d.next.keep = self.held.q.val().keep
                        | (self.sink.data.val().keep << self.offset[i].val());
                }
            }
            self.number.d.next = (self.number.q.val() + 1) & self.last_number.val();
            if self.sink.data.val().ends || self.number.q.val() == self.last_number.val() {
                self.number.d.next = 0.into();
                self.is_full.d.next = true;
            }
        }
        if self.reset.val() {
            self.number.d.next = 0.into();
            self.is_full.d.next = false;
        }
    }
}

/// Gives a word in narrower parts. Latency: one clock.
#[block]
pub struct Narrower {
    pub reset: Input<Bit>,
    pub sink: Sink<Chunk>,
    pub source: Source<Chunk>,
    skid: Skid<Chunk>,
    splitter: Splitter,
}

#[logic]
impl Narrower {
    fn update(&mut self) {
        Sink::<Chunk>::link(&mut self.sink, &mut self.skid.sink);
        self.splitter.given.next = self.skid.source.data.val().bytes;
        self.splitter.given_keep.next = self.skid.source.data.val().keep;
        self.splitter.passes.next = self.skid.source.valid.val() && self.source.ready.val();
        self.skid.source.ready.next = self.source.ready.val() && self.splitter.is_final.val();
        self.source.valid.next = self.skid.source.valid.val();
        self.source.data.next.bytes = self.splitter.part.val();
        self.source.data.next.keep = self.splitter.keep.val();
        self.source.data.next.ends = false;
    }
}

/// The output FIFO, and what gives its words the link's width. Its writer must heed `has_margin`.
#[block]
pub struct Outlet {
    pub reset: Input<Bit>,
    pub given: Input<Chunk>,
    pub push: Input<Bit>,
    pub has_margin: Output<Bit>,
    pub level: Output<Pair>,
    pub is_empty: Output<Bit>,
    pub source: Source<Chunk>,
    queue: Queue<WIDE_BITS>,
    widener: Vec<Widener>,
    narrower: Vec<Narrower>,
    skid: Skid<Chunk>,
    word: Wire<Chunk>,
}

#[logic]
impl Outlet {
    /// The bits of a word of the FIFO: its bytes; and `ends`, with a bit for each byte.
    pub fn widths(plan: &Plan) -> [usize; 2] {
        [BYTE_BITS * plan.word_bytes, 1 + plan.word_bytes]
    }

    pub fn new(plan: &Plan) -> Self {
        let (word, out) = (plan.word_bytes, plan.out_bytes);
        Self {
            queue: Queue::new(plan.output_depth, &Self::widths(plan)),
            widener: only_if(out > word, || Widener::new(word, out)),
            narrower: only_if(out < word, || Narrower {
                splitter: Splitter::new(word, out),
                ..Narrower::default()
            }),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.queue.given[0].next = self.given.val().bytes;
        self.queue.given[1].next = (bits::<WIDE_BITS>(self.given.val().keep) << 1)
            | bits::<WIDE_BITS>(self.given.val().ends);
        self.queue.write.next = ALL_KEPT;
        self.queue.push.next = self.push.val();
        self.has_margin.next = self.queue.has_margin.val();
        self.level.next = self.queue.level.val();
        self.is_empty.next = !self.queue.valid.val();

        self.word.next.bytes = self.queue.word[0].val();
        self.word.next.keep = bits::<PAIR_BITS>(self.queue.word[1].val() >> 1);
        self.word.next.ends = self.queue.word[1].val().get_bit(0);
        self.skid.sink.data.next = self.word.val();
        self.skid.sink.valid.next = self.queue.valid.val();
        self.queue.ready.next = self.skid.sink.ready.val();
        for i in 0..self.widener.len() {
            self.widener[i].sink.data.next = self.word.val();
            self.widener[i].sink.valid.next = self.queue.valid.val();
            self.queue.ready.next = self.widener[i].sink.ready.val();
            self.skid.sink.data.next = self.widener[i].source.data.val();
            self.skid.sink.valid.next = self.widener[i].source.valid.val();
            self.widener[i].source.ready.next = self.skid.sink.ready.val();
        }
        for i in 0..self.narrower.len() {
            self.narrower[i].sink.data.next = self.word.val();
            self.narrower[i].sink.valid.next = self.queue.valid.val();
            self.queue.ready.next = self.narrower[i].sink.ready.val();
            self.skid.sink.data.next = self.narrower[i].source.data.val();
            self.skid.sink.valid.next = self.narrower[i].source.valid.val();
            self.narrower[i].source.ready.next = self.skid.sink.ready.val();
        }
        Source::<Chunk>::link(&mut self.source, &mut self.skid.source);
    }
}
