use super::stream::{Sink, Source};
use crate::basics::*;

/// Cuts the path of `ready` alone. It has no latency, and holds the one item that comes as its
/// output stops. While it holds none, its input shows through, valid or not.
#[block]
pub struct Slice<T: Synth> {
    pub reset: Input<Bit>,
    pub sink: Sink<T>,
    pub source: Source<T>,
    held: DFF<T>,
    holding: DFF<Bit>,
}

#[logic]
impl<T: Synth> Slice<T> {
    fn update(&mut self) {
        self.sink.ready.next = !self.holding.q.val();
        self.source.valid.next = self.holding.q.val() || self.sink.valid.val();
        self.source.data.next = self.held.q.val();
        if !self.holding.q.val() {
            self.source.data.next = self.sink.data.val();
            self.held.d.next = self.sink.data.val();
        }
        self.holding.d.next =
            self.source.valid.val() && !self.source.ready.val() && !self.reset.val();
    }
}
