use super::engine::{EnginePort, EngineUser};
use crate::prelude::*;

/// Stands before an engine, and makes a packet of each segment, so that the engine starts each
/// afresh. It gives the engine nothing of a segment that has no bytes, unless that is the last.
///
/// Latency: one clock for a segment's first beat, and else none. After a flush it takes no byte until
/// the segment has gone out and the CAM is wiped.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Flusher {
    pub clock: Input<Clock>,
    pub outer: EnginePort,
    pub inner: EngineUser,
    halted: DFF<Bit>,
    wipe: DFF<Bit>,
    open: DFF<Bit>,
    resumed: DFF<Bit>,
    goes_on: DFF<Bit>,
    flushes: Wire<Bit>,
    is_null: Wire<Bit>,
    flushed: Wire<Bit>,
    about: About<Self>,
}

impl Logic for Flusher {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, halted, wipe, open, resumed, goes_on);
        self.inner.reset.next = self.halted.q.val();
        self.inner.dialect.next = self.outer.dialect.val();
        self.inner.decompress.next = self.outer.decompress.val();
        self.inner.segment.next.resumed = self.resumed.q.val();
        self.inner.segment.next.goes_on = self.goes_on.q.val();
        self.inner.wipe.next = self.wipe.q.val();
        self.outer.wiping.next = self.inner.wiping.val() || self.wipe.q.val();
        self.outer.fault.next = self.inner.fault.val();
        self.outer.dropping.next = self.inner.dropping.val();

        self.flushes.next = self.outer.work.data.val().flush
            && !self.outer.work.data.val().last
            && !self.outer.decompress.val();
        self.is_null.next =
            !self.outer.work.data.val().keep.any() && !self.outer.work.data.val().last;
        self.inner.work.data.next = self.outer.work.data.val();
        self.inner.work.data.next.last = self.outer.work.data.val().last
            || (self.outer.work.data.val().flush && !self.outer.decompress.val());
        self.inner.work.valid.next = self.outer.work.valid.val() && self.open.q.val();
        self.outer.work.ready.next = (self.open.q.val() && self.inner.work.ready.val())
            || (self.halted.q.val() && self.outer.work.valid.val() && self.is_null.val());
        if self.inner.work.valid.val() && self.inner.work.ready.val() && self.flushes.val() {
            self.open.d.next = false;
            self.goes_on.d.next = true;
        }
        if self.halted.q.val()
            && self.outer.work.valid.val()
            && !self.is_null.val()
            && !self.outer.wiping.val()
        {
            self.halted.d.next = false;
            self.open.d.next = true;
        }

        self.outer.result.data.next = self.inner.result.data.val();
        self.outer.result.data.next.last =
            self.inner.result.data.val().last && !self.goes_on.q.val();
        self.outer.result.data.next.flush =
            self.inner.result.data.val().last && self.goes_on.q.val();
        self.outer.result.valid.next = self.inner.result.valid.val() && !self.halted.q.val();
        self.inner.result.ready.next = self.outer.result.ready.val();
        self.flushed.next = self.outer.result.valid.val()
            && self.outer.result.ready.val()
            && self.outer.result.data.val().flush;
        self.wipe.d.next = self.outer.wipe.val() || self.flushed.val();
        if self.flushed.val() || self.outer.reset.val() {
            self.halted.d.next = true;
            self.open.d.next = false;
            self.resumed.d.next = !self.outer.reset.val();
            self.goes_on.d.next = false;
        }
    }
}
