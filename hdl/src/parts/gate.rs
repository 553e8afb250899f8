use super::dialect::{DialectTable, Settings};
use super::stream::{AxisIn, AxisOut};
use crate::prelude::*;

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
/// `IN` and `OUT` are the ports' bits, `IN_BYTES` and `OUT_BYTES` their bytes. Latency: three clocks
/// for the first beat, then one each way. A skid buffer on each side keeps every output off the
/// inputs. An engine may offer its last beat for ever: it passes once.
#[derive(LogicBlock, Default)]
pub struct Gate<const IN: usize, const IN_BYTES: usize, const OUT: usize, const OUT_BYTES: usize> {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub cfg: Input<Settings>,
    pub s_axis: AxisIn<IN, IN_BYTES>,
    pub m_axis: AxisOut<OUT, OUT_BYTES>,
    pub error_code: Output<ErrorCode>,

    pub dialect: Output<Dialect>,
    pub engine_reset: Output<Bit>,
    pub work: Source<Beat>,
    pub result: Sink<Beat>,
    /// Must hold from the engine's last beat until its reset.
    pub fault: Input<ErrorCode>,
    /// The next beat is a packet's first.
    pub idle: Output<Bit>,
    pub wipe: Output<Bit>,
    pub wiping: Input<Bit>,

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
}

impl<const IN: usize, const IN_BYTES: usize, const OUT: usize, const OUT_BYTES: usize> Logic
    for Gate<IN, IN_BYTES, OUT, OUT_BYTES>
{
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
        self.dialect.next = self.decoded.q.val();
        self.engine_reset.next = self.halted.q.val();
        self.wipe.next = self.draining.q.val();
        self.idle.next = self.phase.q.val() == Phase::Idle;

        self.inlet.reset.next = self.draining.q.val();
        self.s_axis.tready.next = self.inlet_open.q.val() && self.inlet.sink.ready.val();
        self.taken.next = self.s_axis.tvalid.val() && self.s_axis.tready.val();
        self.inlet.sink.valid.next = self.s_axis.tvalid.val() && self.inlet_open.q.val();
        self.inlet.sink.data.next.bytes = bits::<PAIR_BITS>(self.s_axis.tdata.val());
        self.inlet.sink.data.next.keep = bits::<2>(self.s_axis.tkeep.val());
        self.inlet.sink.data.next.last = self.s_axis.tlast.val();
        self.work.data.next = self.inlet.source.data.val();
        self.work.valid.next = self.inlet.source.valid.val();
        self.inlet.source.ready.next = self.work.ready.val() && !self.halted.q.val();
        if self.taken.val() && self.s_axis.tlast.val() {
            self.inlet_open.d.next = false;
        }

        self.outlet.reset.next = self.reset.val();
        self.outlet.sink.data.next = self.result.data.val();
        self.outlet.sink.valid.next = self.result.valid.val() && self.outlet_open.q.val();
        self.result.ready.next = self.outlet.sink.ready.val();
        if self.result.valid.val() && self.result.ready.val() && self.result.data.val().last {
            self.outlet_open.d.next = false;
        }
        self.outlet.source.ready.next = self.m_axis.tready.val();
        self.m_axis.tvalid.next = self.outlet.source.valid.val();
        self.m_axis.tdata.next = bits::<OUT>(self.outlet.source.data.val().bytes);
        self.m_axis.tkeep.next = bits::<OUT_BYTES>(self.outlet.source.data.val().keep);
        self.m_axis.tlast.next = self.outlet.source.data.val().last;
        self.last_shown.next = self.m_axis.tvalid.val() && self.m_axis.tlast.val();
        self.error_code.next = NO_FAULT;
        if self.last_shown.val() {
            self.error_code.next = self.fault.val();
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
                if !self.wiping.val() {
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
