use super::{Keep, Tag};
use crate::prelude::*;

/// Moves a beat's kept bytes to its low end. Latency: two steps.
#[block]
pub struct Compactor {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub given: Vec<Input<Byte>>,
    pub given_tag: Input<Tag>,
    pub result: Vec<Output<Byte>>,
    pub result_tag: Output<Tag>,
    taken: Vec<DFF<Byte>>,
    taken_tag: DFF<Tag>,
    placed: Vec<DFF<Byte>>,
    /// For each byte, a bit for its place, or none.
    place: Vec<DFF<Keep>>,
    placed_tag: DFF<Tag>,
    /// For each byte, a bit for the first place that those before it leave free.
    free: Vec<Wire<Keep>>,
    filled: Wire<Keep>,
}

#[logic]
impl Compactor {
    pub fn new(bytes: usize) -> Self {
        Self {
            given: several(bytes),
            result: several(bytes),
            taken: several(bytes),
            placed: several(bytes),
            place: several(bytes),
            free: several(bytes),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.free[0].next = 1.into();
        for i in 1..self.free.len() {
            self.free[i].next = self.free[i - 1].val();
            if self.taken_tag.q.val().keep.get_bit(i - 1) {
                self.free[i].next = self.free[i - 1].val() << 1;
            }
        }
        self.filled.next = 0.into();
        for i in 0..self.taken.len() {
            if self.step.val() {
                self.taken[i].d.next = self.given[i].val();
                self.placed[i].d.next = self.taken[i].q.val();
                self.place[i].d.next = 0.into();
                if self.taken_tag.q.val().keep.get_bit(i) {
                    self.place[i].d.next = self.free[i].val();
                }
            }
            self.filled.next = self.filled.val() | self.place[i].q.val();
            self.result[i].next = self.placed[i].q.val();
            for from in 0..self.taken.len() {
                if self.place[from].q.val().get_bit(i) {
                    self.result[i].next = self.placed[from].q.val();
                }
            }
        }
        self.result_tag.next = self.placed_tag.q.val();
        self.result_tag.next.keep = self.filled.val();
        if self.step.val() {
            self.taken_tag.d.next = self.given_tag.val();
            self.placed_tag.d.next = self.taken_tag.q.val();
        }
        if self.reset.val() {
            self.taken_tag.d.next.valid = false;
            self.placed_tag.d.next.valid = false;
        }
    }
}
