use lzwcam_hdl::kit::*;

/// The queue holds 2048 samples, in four block RAMs.
const QUEUE_BITS: usize = 11;

/// Samples eight pins at a steady rate, into a queue that rides out the compressor's pauses.
///
/// If the queue fills it stops for good, so that a capture never has a gap. It gives a sample on
/// every second clock at most.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Sampler {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    /// Asynchronous.
    pub pins: Input<Word<8>>,
    pub source: Source<Word<8>>,
    pub overrun: Output<Bit>,
    last_tick: Fixed<Word<16>>,
    queue: Ram<QUEUE_BITS, 8>,
    unsettled: DFF<Word<8>>,
    settled: DFF<Word<8>>,
    ticks: DFF<Word<16>>,
    due: DFF<Bit>,
    head: DFF<Word<QUEUE_BITS>>,
    tail: DFF<Word<QUEUE_BITS>>,
    stopped: DFF<Bit>,
    valid: DFF<Bit>,
    about: About<Self>,
}

impl Sampler {
    pub fn new(clocks_per_sample: u64) -> Self {
        Self {
            last_tick: Fixed::of(clocks_per_sample - 1),
            queue: Ram::new(QUEUE_BITS, 8),
            ..Self::default()
        }
    }
}

impl Logic for Sampler {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, queue);
        dff_setup!(self, clock, unsettled, settled, ticks, due, head, tail, stopped, valid);
        self.unsettled.d.next = self.pins.val();
        self.settled.d.next = self.unsettled.q.val();
        self.ticks.d.next = self.ticks.q.val() + 1;
        self.due.d.next = false;
        if self.ticks.q.val() == self.last_tick.val() {
            self.ticks.d.next = 0.into();
            self.due.d.next = !self.stopped.q.val();
        }

        self.queue.port.write.next = self.due.q.val();
        self.queue.port.write_address.next = self.head.q.val();
        self.queue.port.write_data.next = self.settled.q.val();
        if self.due.q.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        self.stopped.d.next = self.stopped.q.val() || self.head.q.val() + 1 == self.tail.q.val();
        self.overrun.next = self.stopped.q.val();

        self.queue.port.read.next = !self.valid.q.val();
        self.queue.port.read_address.next = self.tail.q.val();
        self.source.data.next = self.queue.port.read_data.val();
        self.source.valid.next = self.valid.q.val();
        self.valid.d.next = self.head.q.val() != self.tail.q.val();
        if self.valid.q.val() && self.source.ready.val() {
            self.tail.d.next = self.tail.q.val() + 1;
            self.valid.d.next = false;
        }

        if self.reset.val() {
            self.ticks.d.next = 0.into();
            self.due.d.next = false;
            self.head.d.next = 0.into();
            self.tail.d.next = 0.into();
            self.stopped.d.next = false;
            self.valid.d.next = false;
        }
    }
}
