use super::stream::{Sink, Source};
use crate::basics::*;

/// The depth of a skid buffer: the least that passes an item on every clock.
pub const SKID_DEPTH: usize = 2;
/// The depth of the FIFO behind the matcher: one code, and the three that come before it stops.
pub const CODE_FIFO_DEPTH: usize = 4;
/// The depth of the FIFO in the samples stage, in coded samples or in records.
pub const SAMPLE_FIFO_DEPTH: usize = 4;

/// A FIFO in block RAM has room for so many more words once it says that it is nearly full, less the two clocks that it is late.
pub const SLACK: usize = 16;

/// The depth of such a FIFO for at least so many words.
pub fn ram_depth(words: usize) -> usize {
    words.max(2 * SLACK).next_power_of_two()
}

/// Cuts every combinational path between two stages.
pub type Skid<T> = Fifo<T, SKID_DEPTH>;

/// A FIFO of registers that shift towards the output.
///
/// Latency: one clock. Every output comes straight from a register. It is not ready when full,
/// even on a clock when an item leaves.
#[block]
pub struct Fifo<T: Synth, const DEPTH: usize> {
    pub(crate) reset: Input<Bit>,
    pub(crate) sink: Sink<T>,
    pub(crate) source: Source<T>,
    /// It holds one item at most.
    pub(crate) nearly_empty: Output<Bit>,
    /// It has space for an item now, and for two more.
    pub(crate) has_margin: Output<Bit>,
    slot: [DFF<T>; DEPTH],
    /// A bit for each slot; the ones are the lowest.
    filled: DFF<Word<DEPTH>>,
    vacant: DFF<Bit>,
    push: Wire<Bit>,
    pop: Wire<Bit>,
    filled_next: Wire<Word<DEPTH>>,
}

#[logic]
impl<T: Synth, const DEPTH: usize> Fifo<T, DEPTH> {
    fn update(&mut self) {
        self.sink.ready.next = self.vacant.q.val();
        self.source.valid.next = self.filled.q.val().get_bit(0);
        self.source.data.next = self.slot[0].q.val();
        self.nearly_empty.next = !self.filled.q.val().get_bit(1);
        self.has_margin.next = true;
        for i in 2..DEPTH {
            self.has_margin.next = !self.filled.q.val().get_bit(i - 2);
        }
        self.push.next = self.sink.valid.val() && self.vacant.q.val();
        self.pop.next = self.source.valid.val() && self.source.ready.val();

        for i in 0..DEPTH {
            if self.source.ready.val() || !self.filled.q.val().get_bit(i) {
                self.slot[i].d.next = self.sink.data.val();
            }
        }
        for i in 1..DEPTH {
            if self.source.ready.val() && self.filled.q.val().get_bit(i) {
                self.slot[i - 1].d.next = self.slot[i].q.val();
            }
        }

        self.filled_next.next = self.filled.q.val();
        if self.push.val() && !self.pop.val() {
            self.filled_next.next = (self.filled.q.val() << 1) | 1;
        } else if self.pop.val() && !self.push.val() {
            self.filled_next.next = self.filled.q.val() >> 1;
        }
        self.filled.d.next = self.filled_next.val();
        self.vacant.d.next = !self.filled_next.val().all();
        if self.reset.val() {
            self.filled.d.next = 0.into();
            self.vacant.d.next = true;
        }
    }
}
