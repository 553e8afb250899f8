use super::{Keep, MOST_BYTES, Tag};
use crate::prelude::*;

/// A count of bytes, up to two whole words.
type Fill = Word<6>;

/// Rotates a word upwards by a fixed number of bytes, or leaves it. Combinational.
#[block]
struct Turn {
    turns: Input<Bit>,
    given: Vec<Input<Byte>>,
    result: Vec<Output<Byte>>,
    _by: usize,
}

#[logic]
impl Turn {
    fn update(&mut self) {
        for i in 0..self.given.len() {
            self.result[i].next = self.given[i].val();
        }
        // An index can only be a loop's, so each distance is a loop of one turn.
        for by in self._by..(self._by + 1) {
            for rest in (self.given.len() - self._by)..(self.given.len() - self._by + 1) {
                for i in 0..(self.given.len() - self._by) {
                    if self.turns.val() {
                        self.result[by + i].next = self.given[i].val();
                    }
                }
                for i in 0..self._by {
                    if self.turns.val() {
                        self.result[i].next = self.given[rest + i].val();
                    }
                }
            }
        }
    }
}

/// What the second stage does with its word.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Merging {
    waiting: Keep,
    merges: Bit,
    spills: Bit,
    closes: Bit,
}

/// Joins words whose low bytes are kept into full ones, a word on every step. Only its last is partly
/// kept, with zeros for the rest. Latency: two steps.
#[block]
pub struct Merger {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub given: Vec<Input<Byte>>,
    pub given_tag: Input<Tag>,
    pub result: Vec<Output<Byte>>,
    pub result_tag: Output<Tag>,
    bytes: Fixed<Fill>,
    /// A word goes out once there are so many bytes. One more than it takes leaves some for the last.
    enough: Fixed<Fill>,
    counter: Affine<MOST_BYTES, 6>,
    turn: Vec<Turn>,
    // First stage: the word, and its count.
    taken: Vec<DFF<Byte>>,
    count: DFF<Fill>,
    valid: DFF<Bit>,
    last: DFF<Bit>,
    /// The bytes that wait; and the last word has come, so they go next.
    fill: DFF<Fill>,
    closing: DFF<Bit>,
    // Second stage: the word, rotated to follow those bytes.
    turned: Vec<DFF<Byte>>,
    merging: DFF<Merging>,
    held: Vec<DFF<Byte>>,
    sum: Wire<Fill>,
}

#[logic]
impl Merger {
    /// If it `holds_back`, its last word is empty only if all are; and else its last is never full.
    pub fn new(bytes: usize, holds_back: bool) -> Self {
        let turn = |bit| Turn {
            given: several(bytes),
            result: several(bytes),
            _by: 1usize << bit,
            ..Turn::default()
        };
        // Of a run of ones from bit 0, each changes the count from its own place to the next.
        let count =
            |keep: u64, _| (0..16).fold(0, |sum, at| sum ^ ((keep >> at & 1) * (at ^ (at + 1))));
        Self {
            given: several(bytes),
            result: several(bytes),
            bytes: Fixed::of(bytes),
            enough: Fixed::of(bytes + usize::from(holds_back)),
            counter: Affine::new(count),
            turn: (0..bytes.ilog2()).map(turn).collect(),
            taken: several(bytes),
            turned: several(bytes),
            held: several(bytes),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.counter.given.next = self.given_tag.val().keep;
        self.sum.next = self.fill.q.val() + self.count.q.val();
        for bit in 0..self.turn.len() {
            self.turn[bit].turns.next = self.fill.q.val().get_bit(bit);
        }
        self.result_tag.next.valid = self.merging.q.val().spills || self.merging.q.val().closes;
        self.result_tag.next.last = self.merging.q.val().closes;
        self.result_tag.next.keep = ALL_KEPT;
        if self.merging.q.val().closes {
            self.result_tag.next.keep = self.merging.q.val().waiting;
        }
        for i in 0..self.taken.len() {
            self.turn[0].given[i].next = self.taken[i].q.val();
            for bit in 1..self.turn.len() {
                self.turn[bit].given[i].next = self.turn[bit - 1].result[i].val();
            }
            for top in (self.turn.len() - 1)..self.turn.len() {
                if self.step.val() {
                    self.taken[i].d.next = self.given[i].val();
                    self.turned[i].d.next = self.turn[top].result[i].val();
                }
            }
            self.result[i].next = self.turned[i].q.val();
            if self.merging.q.val().waiting.get_bit(i) {
                self.result[i].next = self.held[i].q.val();
            } else if self.merging.q.val().closes {
                self.result[i].next = 0.into();
            }
            if self.step.val()
                && self.merging.q.val().merges
                && (self.merging.q.val().spills || !self.merging.q.val().waiting.get_bit(i))
            {
                self.held[i].d.next = self.turned[i].q.val();
            }
        }
        if self.step.val() {
            self.count.d.next = self.counter.result.val();
            self.valid.d.next = self.given_tag.val().valid;
            self.last.d.next = self.given_tag.val().last;
            self.closing.d.next = self.valid.q.val() && self.last.q.val();
            self.merging.d.next.waiting = !(ALL_KEPT << self.fill.q.val());
            self.merging.d.next.merges = self.valid.q.val();
            self.merging.d.next.spills = self.valid.q.val() && self.sum.val() >= self.enough.val();
            self.merging.d.next.closes = self.closing.q.val();
            if self.valid.q.val() && self.sum.val() >= self.enough.val() {
                self.fill.d.next = self.sum.val() - self.bytes.val();
            } else if self.valid.q.val() {
                self.fill.d.next = self.sum.val();
            }
        }
        if self.reset.val() {
            self.valid.d.next = false;
            self.fill.d.next = 0.into();
            self.closing.d.next = false;
            self.merging.d.next.merges = false;
            self.merging.d.next.spills = false;
            self.merging.d.next.closes = false;
        }
    }
}
