use super::notes::About;
use super::stream::{Sink, Source};
use crate::basics::*;

/// Cuts the path of `ready` alone. It has no latency, and holds the one item that comes as its
/// output stops. While it holds none, its input shows through, valid or not.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Slice<T: Synth> {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub sink: Sink<T>,
    pub source: Source<T>,
    held: DFF<T>,
    holding: DFF<Bit>,
    about: About<Self>,
}

impl<T: Synth> Logic for Slice<T> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, held, holding);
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
