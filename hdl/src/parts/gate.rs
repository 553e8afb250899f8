use super::delta::DeltaPlace;
use super::dialect::{Dialect, DialectTable, Settings};
use super::engine::EngineUser;
use super::fifo::Skid;
use super::fixed::Fixed;
use super::notes::About;
use super::stream::{AxisIn, AxisOut, Beat, Sink, Source};
use crate::basics::*;
use crate::design::Design;
use lzwcam_link::Direction;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// Drops what is left of the input packet.
    Draining,
    /// Waits for the CAM's sweep.
    Resting,
    Idle,
    /// The settings become a dialect.
    Decoding,
    /// The engine, still in reset, loads the dialect.
    Loading,
    Running,
}

/// A core's edge. It lets one packet at a time into an engine, and holds the engine in reset
/// between packets, so that no engine needs a way back from an error.
///
/// Latency: three clocks for the first beat, then one each way. A skid buffer on each side keeps every output off the
/// inputs. An engine may offer its last beat for ever: it passes once.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Gate {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub cfg: Input<Settings>,
    pub s_axis: AxisIn,
    pub m_axis: AxisOut,
    pub error_code: Output<ErrorCode>,
    pub cam_dropped: Output<Word<DROPPED_BITS>>,

    pub engine: EngineUser,

    inlet: Skid<Beat>,
    differences: DeltaPlace,
    sums: DeltaPlace,
    outlet: Skid<Beat>,
    /// A core of one direction has no `cfg_decompress`.
    only_decompresses: Fixed<Bit>,
    /// The engine needs no settings, so it starts before the first beat, and that beat need not wait.
    starts_early: Vec<Fixed<Bit>>,
    rules: DialectTable,
    phase: DFF<Phase>,
    settings: DFF<Settings>,
    decoded: DFF<Dialect>,
    halted: DFF<Bit>,
    draining: DFF<Bit>,
    inlet_open: DFF<Bit>,
    outlet_open: DFF<Bit>,
    dropped: DFF<Word<DROPPED_BITS>>,
    taken: Wire<Bit>,
    last_shown: Wire<Bit>,
    about: About<Self>,
}

impl Gate {
    pub fn new(design: &Design) -> Self {
        let (recycles, ways) = (design.recycled().is_some(), design.core.directions());
        let place =
            |way| DeltaPlace::new(design.tied.filter(|_| !recycles && ways.contains(&way)), way);
        Self {
            starts_early: super::only_if(recycles, || Fixed::new(true)),
            rules: DialectTable::new(design.bits),
            differences: place(Direction::Compress),
            sums: place(Direction::Decompress),
            only_decompresses: Fixed::new(!design.core.compresses()),
            ..Self::default()
        }
    }
}

impl Logic for Gate {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, inlet, differences, sums, outlet);
        dff_setup!(self, clock, phase, settings, decoded, halted, draining);
        dff_setup!(self, clock, inlet_open, outlet_open, dropped);
        self.rules.settings.next = self.settings.q.val();
        self.decoded.d.next = self.rules.dialect.val();
        self.engine.dialect.next = self.decoded.q.val();
        self.engine.reset.next = self.halted.q.val();
        self.engine.wipe.next = self.draining.q.val();
        self.engine.decompress.next =
            self.settings.q.val().decompress || self.only_decompresses.val();
        self.engine.segment.next.resumed = self.settings.q.val().resumed;
        self.engine.segment.next.goes_on = self.settings.q.val().goes_on;
        self.differences.reset.next = self.halted.q.val();
        self.differences.decompress.next = self.engine.decompress.val();
        self.sums.reset.next = self.halted.q.val();
        self.sums.decompress.next = self.engine.decompress.val();

        self.inlet.reset.next = self.draining.q.val();
        self.s_axis.tready.next = self.inlet_open.q.val() && self.inlet.sink.ready.val();
        self.taken.next = self.s_axis.tvalid.val() && self.s_axis.tready.val();
        self.inlet.sink.valid.next = self.s_axis.tvalid.val() && self.inlet_open.q.val();
        self.inlet.sink.data.next.bytes = self.s_axis.tdata.val();
        self.inlet.sink.data.next.keep = self.s_axis.tkeep.val();
        self.inlet.sink.data.next.last = self.s_axis.tlast.val();
        self.inlet.sink.data.next.flush = self.s_axis.tuser.val();
        self.differences.sink.data.next = self.inlet.source.data.val();
        self.differences.sink.valid.next = self.inlet.source.valid.val();
        self.inlet.source.ready.next = self.differences.sink.ready.val() && !self.halted.q.val();
        Source::<Beat>::link(&mut self.engine.work, &mut self.differences.source);
        if self.taken.val() && self.s_axis.tlast.val() {
            self.inlet_open.d.next = false;
        }

        self.outlet.reset.next = self.reset.val();
        Sink::<Beat>::link(&mut self.engine.result, &mut self.sums.sink);
        self.outlet.sink.data.next = self.sums.source.data.val();
        self.outlet.sink.valid.next = self.sums.source.valid.val() && self.outlet_open.q.val();
        self.sums.source.ready.next = self.outlet.sink.ready.val();
        if self.sums.source.valid.val()
            && self.outlet.sink.ready.val()
            && self.sums.source.data.val().last
        {
            self.outlet_open.d.next = false;
        }
        self.outlet.source.ready.next = self.m_axis.tready.val();
        self.m_axis.tvalid.next = self.outlet.source.valid.val();
        self.m_axis.tdata.next = self.outlet.source.data.val().bytes;
        self.m_axis.tkeep.next = self.outlet.source.data.val().keep;
        self.m_axis.tlast.next = self.outlet.source.data.val().last;
        self.last_shown.next = self.m_axis.tvalid.val() && self.m_axis.tlast.val();
        self.error_code.next = NO_FAULT;
        if self.last_shown.val() {
            self.error_code.next = self.engine.fault.val();
        }
        self.m_axis.tuser.next = self.outlet.source.data.val().flush
            || (self.error_code.val() != NO_FAULT && self.error_code.val() != MISSING_EOI);
        self.cam_dropped.next = self.dropped.q.val();
        if self.engine.dropping.val() && !self.dropped.q.val().all() {
            self.dropped.d.next = self.dropped.q.val() + 1;
        }
        if self.halted.q.val() {
            self.dropped.d.next = 0.into();
        }

        match self.phase.q.val() {
            Phase::Draining => {
                if !self.inlet_open.q.val() {
                    self.phase.d.next = Phase::Resting;
                    self.draining.d.next = false;
                }
            }
            Phase::Resting => {
                if !self.engine.wiping.val() {
                    self.phase.d.next = Phase::Idle;
                    self.inlet_open.d.next = true;
                }
            }
            Phase::Idle => {
                self.settings.d.next = self.cfg.val();
                if self.s_axis.tvalid.val() {
                    self.phase.d.next = Phase::Decoding;
                }
            }
            Phase::Decoding => self.phase.d.next = Phase::Loading,
            Phase::Loading => {
                self.phase.d.next = Phase::Running;
                self.halted.d.next = false;
                self.outlet_open.d.next = true;
            }
            Phase::Running => {}
        }
        for i in 0..self.starts_early.len() {
            if self.starts_early[i].val() && self.phase.q.val() == Phase::Resting {
                self.inlet_open.d.next = false;
                if !self.engine.wiping.val() {
                    self.phase.d.next = Phase::Loading;
                }
            } else if self.phase.q.val() == Phase::Loading {
                self.inlet_open.d.next = true;
            }
        }
        if self.reset.val() || (self.last_shown.val() && self.m_axis.tready.val()) {
            self.phase.d.next = Phase::Draining;
            self.halted.d.next = true;
            self.draining.d.next = true;
        }
        if self.reset.val() {
            self.inlet_open.d.next = false;
            self.outlet_open.d.next = false;
        }
    }
}
