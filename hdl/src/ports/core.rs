use super::gate::Gate;
use crate::blocks::stream::{AxisIn, AxisOut};
use crate::prelude::*;
use crate::stages::{self, Identity};

/// A chain between two stream ports. It has every port that any core has, at its widest; the top module
/// around it keeps those of one design.
///
/// Latency: three clocks for the first beat, then one each way. A skid buffer on each side keeps every
/// output off the inputs.
#[block]
pub struct StreamCore {
    /// The clock.
    pub clk: Input<Clock>,
    pub rst: Input<Bit>,
    pub cfg: Input<Settings>,
    pub s_axis: AxisIn,
    pub m_axis: AxisOut,
    pub(crate) error_code: Output<ErrorCode>,
    pub(crate) cam_dropped: Output<Word<DROPPED_BITS>>,
    pub(crate) probe: Probes,
    /// A core of one direction has no `cfg_decompress`.
    only_decompresses: Fixed<Bit>,
    gate: Gate,
    inlet: Skid<Beat>,
    pub(crate) chain: AnyEngine,
    outlet: Skid<Beat>,
    dropped: DFF<Word<DROPPED_BITS>>,
    halted: Wire<Bit>,
    last_shown: Wire<Bit>,
}

#[logic]
impl StreamCore {
    /// The core of a design, less any board.
    pub fn new(design: &Design) -> Self {
        Self::around(design, (design.family().engine)(design))
    }

    /// The same with no LZW, so that a proof can set a stage against its inverse.
    pub fn stages_alone(design: &Design) -> Self {
        Self::around(design, engine!(Identity::default()))
    }

    fn around(design: &Design, engine: AnyEngine) -> Self {
        let (only_decompresses, chain) =
            (Fixed::new(!design.core.compresses()), stages::around(design, engine));
        Self { only_decompresses, gate: Gate::new(design), chain, ..Self::default() }
    }

    fn update(&mut self) {
        self.halted.next = self.gate.open.val().halted;
        self.gate.reset.next = self.rst.val();
        self.gate.cfg.next = self.cfg.val();
        self.gate.wiping.next = self.chain.port.wiping.val();
        self.chain.port.reset.next = self.halted.val();
        self.chain.port.wipe.next = self.gate.open.val().draining;
        self.chain.port.dialect.next = self.gate.dialect.val();
        self.chain.port.decompress.next =
            self.gate.settings.val().decompress || self.only_decompresses.val();
        self.chain.port.segment.next.resumed = self.gate.settings.val().resumed;
        self.chain.port.segment.next.goes_on = self.gate.settings.val().goes_on;

        self.inlet.reset.next = self.gate.open.val().draining;
        self.s_axis.tready.next = self.gate.open.val().inlet && self.inlet.sink.ready.val();
        self.inlet.sink.valid.next = self.s_axis.tvalid.val() && self.gate.open.val().inlet;
        self.inlet.sink.data.next.bytes = self.s_axis.tdata.val();
        self.inlet.sink.data.next.keep = self.s_axis.tkeep.val();
        self.inlet.sink.data.next.upper = self.s_axis.tdata_1.val();
        self.inlet.sink.data.next.upper_keep = self.s_axis.tkeep_1.val();
        self.inlet.sink.data.next.top = self.s_axis.tdata_2.val();
        self.inlet.sink.data.next.top_keep = self.s_axis.tkeep_2.val();
        self.inlet.sink.data.next.last = self.s_axis.tlast.val();
        self.inlet.sink.data.next.flush = self.s_axis.tuser.val();
        self.gate.offered.next = self.s_axis.tvalid.val();
        self.gate.last_in.next =
            self.s_axis.tvalid.val() && self.s_axis.tready.val() && self.s_axis.tlast.val();
        Source::<Beat>::join(&mut self.inlet.source, &mut self.chain.port.work);
        self.inlet.source.ready.next = self.chain.port.work.ready.val() && !self.halted.val();

        self.outlet.reset.next = self.rst.val();
        Source::<Beat>::join(&mut self.chain.port.result, &mut self.outlet.sink);
        self.outlet.sink.valid.next =
            self.chain.port.result.valid.val() && self.gate.open.val().outlet;
        self.gate.last_made.next = self.chain.port.result.valid.val()
            && self.outlet.sink.ready.val()
            && self.chain.port.result.data.val().last;
        self.outlet.source.ready.next = self.m_axis.tready.val();
        self.m_axis.tvalid.next = self.outlet.source.valid.val();
        self.m_axis.tdata.next = self.outlet.source.data.val().bytes;
        self.m_axis.tkeep.next = self.outlet.source.data.val().keep;
        self.m_axis.tdata_1.next = self.outlet.source.data.val().upper;
        self.m_axis.tkeep_1.next = self.outlet.source.data.val().upper_keep;
        self.m_axis.tdata_2.next = self.outlet.source.data.val().top;
        self.m_axis.tkeep_2.next = self.outlet.source.data.val().top_keep;
        self.m_axis.tlast.next = self.outlet.source.data.val().last;
        self.last_shown.next = self.m_axis.tvalid.val() && self.m_axis.tlast.val();
        self.gate.last_out.next = self.last_shown.val() && self.m_axis.tready.val();

        self.error_code.next = NO_FAULT;
        if self.last_shown.val() {
            self.error_code.next = self.chain.port.fault.val();
        }
        self.m_axis.tuser.next = self.outlet.source.data.val().flush
            || (self.error_code.val() != NO_FAULT && self.error_code.val() != MISSING_EOI);
        self.cam_dropped.next = self.dropped.q.val();
        if self.chain.port.dropping.val() && !self.dropped.q.val().all() {
            self.dropped.d.next = self.dropped.q.val() + 1;
        }

        Probes::link(&mut self.probe, &mut self.chain.port.probe);
        if self.halted.val() {
            self.dropped.d.next = 0.into();
            self.probe.byte.next.valid = false;
            self.probe.search.next.valid = false;
            self.probe.insert.next.valid = false;
            self.probe.code.next.valid = false;
        }
    }
}
