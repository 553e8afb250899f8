use crate::prelude::*;

pub fn around(design: &Design, inner: AnyEngine) -> AnyEngine {
    let is_wanted = design.flush && !design.family().keeps_dictionary;
    if is_wanted { Flush::around(inner) } else { inner }
}

/// Makes a packet of each segment, so that the engine starts each
/// afresh. It gives the engine nothing of a segment that has no bytes, unless that is the last.
///
/// Latency: one clock for a segment's first beat, and else none. After a flush it takes no byte until
/// the segment has gone out and the CAM is wiped.
#[block]
pub struct Flush {
    pub port: EnginePort,
    inner: AnyEngine,
    halted: DFF<Bit>,
    wipe: DFF<Bit>,
    open: DFF<Bit>,
    resumed: DFF<Bit>,
    goes_on: DFF<Bit>,
    passes: Wire<Bit>,
    flushes: Wire<Bit>,
    is_null: Wire<Bit>,
    flushed: Wire<Bit>,
}

#[logic]
impl Flush {
    pub fn around(inner: AnyEngine) -> AnyEngine {
        engine!(Self { inner, ..Self::default() })
    }

    fn update(&mut self) {
        EnginePort::link(&mut self.port, &mut self.inner.port);
        self.inner.port.reset.next = self.halted.q.val();
        self.inner.port.segment.next.resumed =
            self.resumed.q.val() || self.port.segment.val().resumed;
        self.inner.port.segment.next.goes_on = self.goes_on.q.val();
        self.inner.port.wipe.next = self.wipe.q.val();
        self.port.wiping.next = self.inner.port.wiping.val() || self.wipe.q.val();

        self.passes.next = self.port.work.valid.val() && self.open.q.val();
        self.flushes.next = self.port.work.data.val().flush
            && !self.port.work.data.val().last
            && !self.port.decompress.val();
        self.is_null.next =
            !self.port.work.data.val().keep.any() && !self.port.work.data.val().last;
        self.inner.port.work.data.next.last = self.port.work.data.val().last
            || (self.port.work.data.val().flush && !self.port.decompress.val());
        self.inner.port.work.valid.next = self.passes.val();
        self.port.work.ready.next = (self.open.q.val() && self.inner.port.work.ready.val())
            || (self.halted.q.val() && self.port.work.valid.val() && self.is_null.val());
        if self.passes.val() && self.inner.port.work.ready.val() && self.flushes.val() {
            self.open.d.next = false;
            self.goes_on.d.next = true;
        }
        if self.halted.q.val()
            && self.port.work.valid.val()
            && !self.is_null.val()
            && !self.port.wiping.val()
        {
            self.halted.d.next = false;
            self.open.d.next = true;
        }

        self.port.result.data.next.last =
            self.inner.port.result.data.val().last && !self.goes_on.q.val();
        self.port.result.data.next.flush =
            self.inner.port.result.data.val().last && self.goes_on.q.val();
        self.port.result.valid.next = self.inner.port.result.valid.val() && !self.halted.q.val();
        self.flushed.next = self.port.result.valid.val()
            && self.port.result.ready.val()
            && self.port.result.data.val().flush;
        self.wipe.d.next = self.port.wipe.val() || self.flushed.val();
        if self.flushed.val() || self.port.reset.val() {
            self.halted.d.next = true;
            self.open.d.next = false;
            self.resumed.d.next = !self.port.reset.val();
            self.goes_on.d.next = false;
        }
        if self.halted.q.val() {
            self.port.probe.byte.next.valid = false;
            self.port.probe.search.next.valid = false;
            self.port.probe.insert.next.valid = false;
            self.port.probe.code.next.valid = false;
        }
    }
}
