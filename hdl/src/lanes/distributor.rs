use super::compactor::Compactor;
use super::differences::Differences;
use super::merger::Merger;
use super::{CELL_BITS, Cell, Keep, MOST_BYTES, Tag};
use crate::design::Lanes;
use crate::prelude::*;

/// Puts two bytes and their bits of `keep` side by side. Only wires.
#[block]
struct CellPacker {
    first: Input<Byte>,
    second: Input<Byte>,
    keep: Input<Word<2>>,
    both: Output<Cell>,
}

#[logic]
impl CellPacker {
    fn update(&mut self) {
        self.both.next = bits::<CELL_BITS>(self.first.val())
            | (bits::<CELL_BITS>(self.second.val()) << BYTE_BITS)
            | (bits::<CELL_BITS>(self.keep.val()) << PAIR_BITS);
    }
}

/// Makes full words of the input's kept bytes, and gives each lane in turn a block of them. The
/// packet's last word is never full.
///
/// Latency: six steps, and a clock. It takes a beat on every step.
#[block]
pub struct Distributor {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub given: Vec<Input<Byte>>,
    pub given_tag: Input<Tag>,
    pub word: Vec<Output<Cell>>,
    /// A bit for the lane that gets it.
    pub takers: Output<Keep>,
    last_word_but_one: Fixed<Pair>,
    last_lane: Fixed<Keep>,
    compactor: Compactor,
    merger: Merger,
    differences: Vec<Differences>,
    merged: Vec<DFF<Byte>>,
    merged_tag: DFF<Tag>,
    dealt: Vec<DFF<Cell>>,
    dealt_to: DFF<Keep>,
    turn: DFF<Keep>,
    words: DFF<Pair>,
    ends_block: DFF<Bit>,
    deals: Wire<Bit>,
    bytes: Vec<Wire<Byte>>,
    packer: Vec<CellPacker>,
}

#[logic]
impl Distributor {
    pub fn new(lanes: Lanes, delta: Option<u8>) -> Self {
        let count = lanes.count();
        Self {
            given: several(count),
            word: several(count / 2),
            last_word_but_one: Fixed::of(lanes.words() - 2),
            last_lane: Fixed::of(1 << (count - 1)),
            compactor: Compactor::new(count),
            merger: Merger::new(count, false),
            differences: delta.map(|it| Differences::new(count, it.into())).into_iter().collect(),
            merged: several(count),
            dealt: several(count / 2),
            bytes: several(count),
            packer: several(count / 2),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.compactor.step.next = self.step.val();
        self.compactor.given_tag.next = self.given_tag.val();
        self.merger.step.next = self.step.val();
        self.merger.given_tag.next = self.compactor.result_tag.val();
        self.deals.next = self.step.val() && self.merged_tag.q.val().valid;
        for i in 0..self.given.len() {
            self.compactor.given[i].next = self.given[i].val();
            self.merger.given[i].next = self.compactor.result[i].val();
            if self.step.val() {
                self.merged[i].d.next = self.merger.result[i].val();
            }
            self.bytes[i].next = self.merged[i].q.val();
            for d in 0..self.differences.len() {
                self.differences[d].given[i].next = self.merged[i].q.val();
                self.bytes[i].next = self.differences[d].result[i].val();
            }
        }
        for d in 0..self.differences.len() {
            self.differences[d].reset.next = self.reset.val();
            self.differences[d].taken.next = self.deals.val();
        }
        for i in 0..self.dealt.len() {
            self.packer[i].first.next = self.bytes[i + i].val();
            self.packer[i].second.next = self.bytes[i + i + 1].val();
            self.packer[i].keep.next = self.merged_tag.q.val().keep.get_bits::<2>(i + i);
            self.dealt[i].d.next = self.packer[i].both.val();
            self.word[i].next = self.dealt[i].q.val();
        }

        self.takers.next = self.dealt_to.q.val();
        self.dealt_to.d.next = 0.into();
        if self.step.val() {
            self.merged_tag.d.next = self.merger.result_tag.val();
        }
        if self.deals.val() {
            self.dealt_to.d.next = self.turn.q.val();
            self.words.d.next = self.words.q.val() + 1;
            self.ends_block.d.next = self.words.q.val() == self.last_word_but_one.val();
            if self.ends_block.q.val() {
                self.words.d.next = 0.into();
                self.turn.d.next = (self.turn.q.val() << 1)
                    | bits::<MOST_BYTES>((self.turn.q.val() & self.last_lane.val()).any());
            }
        }
        if self.reset.val() {
            self.merged_tag.d.next.valid = false;
            self.dealt_to.d.next = 0.into();
            self.turn.d.next = 1.into();
            self.words.d.next = 0.into();
            self.ends_block.d.next = false;
        }
    }
}
