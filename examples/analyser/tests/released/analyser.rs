use crate::sampler::Sampler;
use lzwcam_constraints::Board;
use lzwcam_hdl::kit::*;
use lzwcam_hdl::{Core, Spec, StreamCore};
use lzwcam_model::Config;

const SAMPLES_A_SECOND: u64 = 1_000_000;
/// A flush comes each time that this counter wraps, which is every 35 ms.
const TIMER_BITS: usize = 21;

/// A logic analyser: eight pins, a compressor of 10 bits, and a UART that sends one endless `.Z` stream.
///
/// It starts when the host sends any byte, and the button stops it.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Analyser {
    clk: Input<Clock>,
    rst_n: Input<Bit>,
    rx: Input<Bit>,
    pins: Input<Word<8>>,
    tx: Output<Bit>,
    /// From bit 0: it has started; the line was too slow, and it has stopped.
    leds: Output<Word<8>>,
    pll: Pll,
    sampler: Sampler,
    compressor: StreamCore,
    narrow: Narrow,
    uart: UartSender,
    /// Synchronisers. The FPGA starts with every register at 0.
    awake: DFF<Word<2>>,
    called: DFF<Word<2>>,
    running: DFF<Bit>,
    timer: DFF<Word<TIMER_BITS>>,
    flush: DFF<Bit>,
    clock: Wire<Clock>,
    about: About<Self>,
}

impl Analyser {
    pub fn new(board: Board) -> anyhow::Result<Self> {
        let tied = Some(Config::default());
        let design = Spec { tied, bits: 10, flush: true, ..Spec::new(Core::Compressor) }.check()?;
        Ok(Self {
            pll: Pll::new(board),
            sampler: Sampler::new(board.clock_hz / SAMPLES_A_SECOND),
            compressor: StreamCore::new(&design),
            uart: UartSender::new(design.line()),
            ..Self::default()
        })
    }
}

impl Logic for Analyser {
    #[hdl_gen]
    fn update(&mut self) {
        self.pll.clock_in.next = self.clk.val();
        self.clock.next = self.pll.clock_out.val();
        self.compressor.clk.next = self.clock.val();
        clock!(self, clock, sampler, narrow, uart);
        dff_setup!(self, clock, awake, called, running, timer, flush);
        self.awake.d.next =
            (self.awake.q.val() << 1) | bits::<2>(self.pll.locked.val() && self.rst_n.val());
        self.called.d.next = (self.called.q.val() << 1) | bits::<2>(!self.rx.val());
        self.running.d.next = self.awake.q.val().get_bit(1)
            && (self.running.q.val() || self.called.q.val().get_bit(1));
        self.sampler.reset.next = !self.running.q.val();
        self.compressor.rst.next = !self.running.q.val();
        self.narrow.reset.next = !self.running.q.val();
        self.uart.reset.next = !self.running.q.val();
        self.leds.next =
            (bits::<8>(self.sampler.overrun.val()) << 1) | bits::<8>(self.running.q.val());

        // All zeros is `z` with adaptive clearing.
        self.compressor.cfg.next.format = 0.into();
        self.compressor.cfg.next.min_code_size = 0.into();
        self.compressor.cfg.next.early_change = false;
        self.compressor.cfg.next.when_full = 0.into();
        self.compressor.cfg.next.decompress = false;
        self.compressor.cfg.next.resumed = false;
        self.compressor.cfg.next.goes_on = false;

        // A flush goes with a sample if there is one, and else on a beat with no byte.
        self.sampler.pins.next = self.pins.val();
        self.compressor.s_axis.tdata.next = bits::<16>(self.sampler.source.data.val());
        self.compressor.s_axis.tkeep.next = bits::<2>(self.sampler.source.valid.val());
        self.compressor.s_axis.tuser.next = self.flush.q.val();
        self.compressor.s_axis.tlast.next = false;
        self.compressor.s_axis.tvalid.next = self.sampler.source.valid.val() || self.flush.q.val();
        self.sampler.source.ready.next = self.compressor.s_axis.tready.val();
        self.timer.d.next = self.timer.q.val() + 1;
        self.flush.d.next = self.timer.q.val().all()
            || (self.flush.q.val() && !self.compressor.s_axis.tready.val());
        if !self.running.q.val() {
            self.timer.d.next = 0.into();
            self.flush.d.next = false;
        }

        self.narrow.sink.data.next.bytes = self.compressor.m_axis.tdata.val();
        self.narrow.sink.data.next.keep = self.compressor.m_axis.tkeep.val();
        self.narrow.sink.data.next.last = false;
        self.narrow.sink.data.next.flush = false;
        self.narrow.sink.valid.next = self.compressor.m_axis.tvalid.val();
        self.compressor.m_axis.tready.next = self.narrow.sink.ready.val();
        self.uart.sink.data.next = bits::<8>(self.narrow.source.data.val().bytes);
        self.uart.sink.valid.next = self.narrow.source.valid.val();
        self.narrow.source.ready.next = self.uart.sink.ready.val();
        self.tx.next = self.uart.tx.val();
    }
}
