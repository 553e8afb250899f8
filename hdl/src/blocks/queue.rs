use crate::blocks::fifo::{SLACK, ram_depth};
use crate::prelude::*;

/// A FIFO of words in block RAM, whose output register is the RAM's own. Latency: two clocks.
///
/// It takes a push at any time, so its writer must heed `has_margin`. A word may be written a cell at a time.
#[block]
pub struct Queue<const N: usize> {
    pub reset: Input<Bit>,
    pub given: Vec<Input<Word<N>>>,
    /// A bit for each cell of the next word that is written now; and that word is complete.
    pub write: Input<Pair>,
    pub push: Input<Bit>,
    pub has_margin: Output<Bit>,
    pub level: Output<Pair>,
    pub word: Vec<Output<Word<N>>>,
    pub valid: Output<Bit>,
    pub ready: Input<Bit>,
    /// A pointer has one bit more than an address.
    mask: Fixed<Pair>,
    nearly_full: Fixed<Pair>,
    slice_ram: Vec<Ram<PAIR_BITS, N>>,
    head: DFF<Pair>,
    tail: DFF<Pair>,
    used: DFF<Pair>,
    had_space: DFF<Bit>,
    showing: DFF<Bit>,
    reads: Wire<Bit>,
    has_more: Wire<Bit>,
}

#[logic]
impl<const N: usize> Queue<N> {
    /// For at least so many words of cells with these widths.
    pub fn new(words: usize, widths: &[usize]) -> Self {
        let (depth, cells) = (ram_depth(words), widths.len());
        Self {
            given: several(cells),
            word: several(cells),
            mask: Fixed::of(2 * depth - 1),
            nearly_full: Fixed::of(depth - SLACK),
            slice_ram: widths.iter().map(|&bits| Ram::new(depth.ilog2() as usize, bits)).collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.reads.next = self.ready.val() || !self.showing.q.val();
        self.has_more.next = self.head.q.val() != self.tail.q.val();
        for i in 0..self.slice_ram.len() {
            self.slice_ram[i].port.write.next = self.write.val().get_bit(i);
            self.slice_ram[i].port.write_address.next = self.head.q.val();
            self.slice_ram[i].port.write_data.next = self.given[i].val();
            self.slice_ram[i].port.read.next = self.reads.val();
            self.slice_ram[i].port.read_address.next = self.tail.q.val();
            self.word[i].next = self.slice_ram[i].port.read_data.val();
        }
        self.valid.next = self.showing.q.val();
        self.level.next = self.used.q.val();
        self.has_margin.next = self.had_space.q.val();
        self.used.d.next = (self.head.q.val() - self.tail.q.val()) & self.mask.val();
        self.had_space.d.next = self.used.q.val() < self.nearly_full.val();
        if self.push.val() {
            self.head.d.next = (self.head.q.val() + 1) & self.mask.val();
        }
        if self.reads.val() {
            self.showing.d.next = self.has_more.val();
            if self.has_more.val() {
                self.tail.d.next = (self.tail.q.val() + 1) & self.mask.val();
            }
        }
        if self.reset.val() {
            self.head.d.next = 0.into();
            self.tail.d.next = 0.into();
            self.used.d.next = 0.into();
            self.showing.d.next = false;
        }
    }
}
