use crate::queue::Queue;
use lzwcam_constraints::Board;
use lzwcam_hdl::kit::*;
use lzwcam_hdl::{Baud, Core, POWER_UP_CLOCKS, Spec, StreamCore};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, Samples};

/// It samples on every second clock, so that its FIFO can catch up after a restart.
const CLOCK_HZ: u64 = 90_000_000;
const BAUD: u32 = 3_000_000;
const POWER_UP_BITS: usize = POWER_UP_CLOCKS.ilog2() as usize;
/// A stream has 2^21 samples, which is 47 ms, and a segment a quarter of that.
const STREAM_BITS: usize = 21;
const SEGMENT_BITS: usize = 19;
/// What follows a stream after which samples were dropped. It is in no stream, so the PC reports a gap there.
const MARK: u8 = b'!';

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    Sampling,
    /// The FIFO was full. What it has goes in, and then an empty last beat.
    Draining,
    Closing,
    /// That stream comes out, and then the mark.
    Ending,
    Marking,
    /// The line catches up.
    Waiting,
}

/// A logic analyser: eight pins, a `recycle` compressor, and a UART that sends one stream after another.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Analyser {
    clk: Input<Clock>,
    rst_n: Input<Bit>,
    rx: Input<Bit>,
    /// Asynchronous.
    pins: Input<Word<8>>,
    tx: Output<Bit>,
    /// From bit 0: it is running; samples have been dropped.
    leds: Output<Word<8>>,
    mark: Fixed<Word<16>>,
    segment_mask: Fixed<Word<STREAM_BITS>>,
    pll: Pll,
    samples: Queue,
    compressor: StreamCore,
    narrow: Narrow,
    bytes: Queue,
    uart: UartSender,
    /// Synchronisers. The FPGA starts with every register at 0.
    awake: DFF<Word<2>>,
    unsettled: DFF<Word<8>>,
    settled: DFF<Word<8>>,
    /// Counts out the time that the block RAMs need after configuration.
    waited: DFF<Word<POWER_UP_BITS>>,
    is_warm: DFF<Bit>,
    reset: DFF<Bit>,
    due: DFF<Bit>,
    phase: DFF<Phase>,
    has_dropped: DFF<Bit>,
    /// The timer counts the stream's samples. The next one ends a segment; and the stream.
    timer: DFF<Word<STREAM_BITS>>,
    flushes: DFF<Bit>,
    restarts: DFF<Bit>,
    clock: Wire<Clock>,
    closes: Wire<Bit>,
    marks: Wire<Bit>,
    about: About<Self>,
}

impl Analyser {
    pub fn new(mut board: Board) -> anyhow::Result<Self> {
        board.clock_hz = CLOCK_HZ;
        let tied = Some(Config::new(Format::Recycle).with_samples(Samples::Logic8, 1)?);
        let core =
            Spec { tied, bits: 11, cam: Cam::Split, flush: true, ..Spec::new(Core::Compressor) };
        Ok(Self {
            mark: Fixed::of(MARK),
            segment_mask: Fixed::of((1 << SEGMENT_BITS) - 1),
            pll: Pll::new(board),
            samples: Queue::new(9),
            compressor: StreamCore::new(&core.check()?),
            bytes: Queue::new(12),
            uart: UartSender::new(Baud::new(BAUD, board)?),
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
        clock!(self, clock, samples, narrow, bytes, uart);
        dff_setup!(self, clock, awake, unsettled, settled, reset, due, phase, has_dropped);
        dff_setup!(self, clock, timer, flushes, restarts, waited, is_warm);
        self.awake.d.next =
            (self.awake.q.val() << 1) | bits::<2>(self.pll.locked.val() && self.rst_n.val());
        self.waited.d.next = self.waited.q.val() + 1;
        self.is_warm.d.next = self.is_warm.q.val() || self.waited.q.val().all();
        self.reset.d.next = !self.awake.q.val().get_bit(1) || !self.is_warm.q.val();
        self.samples.reset.next = self.reset.q.val();
        self.compressor.rst.next = self.reset.q.val();
        self.narrow.reset.next = self.reset.q.val();
        self.bytes.reset.next = self.reset.q.val();
        self.uart.reset.next = self.reset.q.val();
        self.leds.next =
            (bits::<8>(self.has_dropped.q.val()) << 1) | bits::<8>(!self.reset.q.val());

        self.unsettled.d.next = self.pins.val();
        self.settled.d.next = self.unsettled.q.val();
        self.due.d.next = !self.due.q.val() && self.phase.q.val() == Phase::Sampling;
        self.samples.push.next = self.due.q.val();
        self.samples.pushed.next = self.settled.q.val();

        self.closes.next = self.phase.q.val() == Phase::Closing;
        self.compressor.s_axis.tdata.next = bits::<16>(self.samples.source.data.val());
        self.compressor.s_axis.tkeep.next = bits::<2>(self.samples.source.valid.val());
        self.compressor.s_axis.tuser.next = self.flushes.q.val();
        self.compressor.s_axis.tlast.next = self.restarts.q.val() || self.closes.val();
        self.compressor.s_axis.tvalid.next = self.samples.source.valid.val() || self.closes.val();
        self.samples.source.ready.next = self.compressor.s_axis.tready.val();
        if self.samples.source.valid.val() && self.compressor.s_axis.tready.val() {
            self.timer.d.next = self.timer.q.val() + 1;
            self.flushes.d.next = ((self.timer.q.val() ^ 1) | !self.segment_mask.val()).all();
            self.restarts.d.next = (self.timer.q.val() ^ 1).all();
        }

        self.marks.next = self.phase.q.val() == Phase::Marking;
        self.narrow.sink.data.next.bytes = self.compressor.m_axis.tdata.val();
        self.narrow.sink.data.next.keep = self.compressor.m_axis.tkeep.val();
        if self.marks.val() {
            self.narrow.sink.data.next.bytes = self.mark.val();
            self.narrow.sink.data.next.keep = 1.into();
        }
        self.narrow.sink.valid.next = self.compressor.m_axis.tvalid.val() || self.marks.val();
        self.compressor.m_axis.tready.next = self.narrow.sink.ready.val();
        self.narrow.source.ready.next = !self.bytes.nearly_full.val();
        self.bytes.push.next = self.narrow.source.valid.val() && !self.bytes.nearly_full.val();
        self.bytes.pushed.next = bits::<8>(self.narrow.source.data.val().bytes);
        self.uart.sink.data.next = self.bytes.source.data.val();
        self.uart.sink.valid.next = self.bytes.source.valid.val();
        self.bytes.source.ready.next = self.uart.sink.ready.val();
        self.tx.next = self.uart.tx.val();

        match self.phase.q.val() {
            Phase::Sampling => {
                if self.samples.nearly_full.val() {
                    self.phase.d.next = Phase::Draining;
                    self.has_dropped.d.next = true;
                }
            }
            Phase::Draining => {
                if self.samples.empty.val() {
                    self.phase.d.next = Phase::Closing;
                }
            }
            Phase::Closing => {
                if self.compressor.s_axis.tready.val() {
                    self.phase.d.next = Phase::Ending;
                }
            }
            Phase::Ending => {
                if self.compressor.m_axis.tvalid.val()
                    && self.compressor.m_axis.tlast.val()
                    && self.narrow.sink.ready.val()
                {
                    self.phase.d.next = Phase::Marking;
                }
            }
            Phase::Marking => {
                if self.narrow.sink.ready.val() {
                    self.phase.d.next = Phase::Waiting;
                }
            }
            Phase::Waiting => {
                if self.bytes.empty.val() {
                    self.phase.d.next = Phase::Sampling;
                }
            }
        }
        if self.reset.q.val() || self.marks.val() {
            self.timer.d.next = 0.into();
            self.flushes.d.next = false;
            self.restarts.d.next = false;
        }
        if self.reset.q.val() {
            self.phase.d.next = Phase::Waiting;
            self.has_dropped.d.next = false;
        }
    }
}
