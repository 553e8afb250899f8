use crate::prelude::*;

/// The delta stage for whole words: it takes from each byte the one that came a fixed number before it.
/// It has no latency. The history is in registers, and is zeros at the start of a packet.
#[block]
pub struct Differences {
    pub reset: Input<Bit>,
    pub taken: Input<Bit>,
    pub given: Vec<Input<Byte>>,
    pub result: Vec<Output<Byte>>,
    history: Vec<DFF<Byte>>,
    /// The history, the oldest byte first, and then the word.
    recent: Vec<Wire<Byte>>,
}

#[logic]
impl Differences {
    pub fn new(bytes: usize, distance: usize) -> Self {
        Self {
            given: several(bytes),
            result: several(bytes),
            history: several(distance),
            recent: several(distance + bytes),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        for i in 0..self.history.len() {
            self.recent[i].next = self.history[i].q.val();
        }
        for start in self.history.len()..(self.history.len() + 1) {
            for i in 0..self.given.len() {
                self.recent[start + i].next = self.given[i].val();
            }
        }
        for i in 0..self.given.len() {
            self.result[i].next = self.given[i].val() - self.recent[i].val();
        }
        for start in self.given.len()..(self.given.len() + 1) {
            for i in 0..self.history.len() {
                if self.reset.val() {
                    self.history[i].d.next = 0.into();
                } else if self.taken.val() {
                    self.history[i].d.next = self.recent[start + i].val();
                }
            }
        }
    }
}
