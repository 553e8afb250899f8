use super::dialect::{Dialect, DialectTable, Settings};
use super::engine::EngineUser;
use super::fifo::Skid;
use super::notes::About;
use super::stream::{AxisIn, AxisOut, Beat};
use crate::basics::*;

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

    pub engine: EngineUser,

    inlet: Skid<Beat>,
    outlet: Skid<Beat>,
    rules: DialectTable,
    phase: DFF<Phase>,
    settings: DFF<Settings>,
    decoded: DFF<Dialect>,
    halted: DFF<Bit>,
    draining: DFF<Bit>,
    inlet_open: DFF<Bit>,
    outlet_open: DFF<Bit>,
    taken: Wire<Bit>,
    last_shown: Wire<Bit>,
    about: About<Self>,
}

impl Gate {
    pub fn new(bits: u8) -> Self {
        Self { rules: DialectTable::new(bits), ..Self::default() }
    }
}

impl Logic for Gate {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, inlet, outlet);
        dff_setup!(
            self,
            clock,
            phase,
            settings,
            decoded,
            halted,
            draining,
            inlet_open,
            outlet_open
        );
        self.rules.settings.next = self.settings.q.val();
        self.decoded.d.next = self.rules.dialect.val();
        self.engine.dialect.next = self.decoded.q.val();
        self.engine.reset.next = self.halted.q.val();
        self.engine.wipe.next = self.draining.q.val();
        self.engine.decompress.next = self.settings.q.val().decompress;

        self.inlet.reset.next = self.draining.q.val();
        self.s_axis.tready.next = self.inlet_open.q.val() && self.inlet.sink.ready.val();
        self.taken.next = self.s_axis.tvalid.val() && self.s_axis.tready.val();
        self.inlet.sink.valid.next = self.s_axis.tvalid.val() && self.inlet_open.q.val();
        self.inlet.sink.data.next.bytes = self.s_axis.tdata.val();
        self.inlet.sink.data.next.keep = self.s_axis.tkeep.val();
        self.inlet.sink.data.next.last = self.s_axis.tlast.val();
        self.engine.work.data.next = self.inlet.source.data.val();
        self.engine.work.valid.next = self.inlet.source.valid.val();
        self.inlet.source.ready.next = self.engine.work.ready.val() && !self.halted.q.val();
        if self.taken.val() && self.s_axis.tlast.val() {
            self.inlet_open.d.next = false;
        }

        self.outlet.reset.next = self.reset.val();
        self.outlet.sink.data.next = self.engine.result.data.val();
        self.outlet.sink.valid.next = self.engine.result.valid.val() && self.outlet_open.q.val();
        self.engine.result.ready.next = self.outlet.sink.ready.val();
        if self.engine.result.valid.val()
            && self.engine.result.ready.val()
            && self.engine.result.data.val().last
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
        self.m_axis.tuser.next =
            self.error_code.val() != NO_FAULT && self.error_code.val() != MISSING_EOI;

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
