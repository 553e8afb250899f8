use super::Token;
use super::auditor::Auditor;
use super::parser::Parser;
use super::walker::Walker;
use crate::decompress::{Gatherer, Piece, QueueUser, Reverser, RingUser, SPAN_BITS};
use crate::parts::delta::DeltaPlace;
use crate::parts::engine::EnginePort;
use crate::parts::fifo::{Fifo, SKID_DEPTH};
use crate::parts::slice::Slice;
use crate::prelude::*;
use lzwcam_link::Direction;
use lzwcam_model::Config;
use lzwcam_model::recycle::LONGEST;

/// A ring of two of the longest strings would stall, since the reverser keeps a margin.
const RING_BITS: u8 = (4 * LONGEST).ilog2() as u8;

/// Turns one `recycle` stream, with the header that it was built for, into one packet: up to two bytes
/// in, and a byte out on every clock.
///
/// The CRC is of the plain bytes, so the delta stage is here and not in the gate.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct RecycleDecompressor {
    pub clock: Input<Clock>,
    pub port: EnginePort,
    pub probe: Probes,
    gatherer: Gatherer,
    parser: Parser,
    /// The parser stops a clock after the FIFO is full, and this holds that clock's code.
    overrun: Slice<Token>,
    codes: Fifo<Token, { SKID_DEPTH + 1 }>,
    walker: Walker,
    reverser: Reverser,
    ring_ram: Ram<CODE_BITS, BYTE_BITS>,
    queue_ram: Ram<QUEUE_BITS, SPAN_BITS>,
    sums: DeltaPlace,
    auditor: Auditor,
    about: About<Self>,
}

impl RecycleDecompressor {
    pub fn new(config: Config) -> Self {
        Self {
            parser: Parser::new(config),
            walker: Walker::new(config.bits()),
            reverser: Reverser::new(RING_BITS),
            ring_ram: Ram::new(RING_BITS.into(), BYTE_BITS),
            queue_ram: Ram::new(QUEUE_BITS, SPAN_BITS),
            sums: DeltaPlace::new(Some(config), Direction::Decompress),
            auditor: Auditor::new(),
            ..Self::default()
        }
    }
}

impl Logic for RecycleDecompressor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, gatherer, parser, codes, walker, reverser, ring_ram, queue_ram, sums);
        clock!(self, clock, overrun, auditor);
        self.gatherer.reset.next = self.port.reset.val();
        self.parser.reset.next = self.port.reset.val();
        self.codes.reset.next = self.port.reset.val();
        self.walker.reset.next = self.port.reset.val();
        self.reverser.reset.next = self.port.reset.val();
        self.sums.reset.next = self.port.reset.val();
        self.auditor.reset.next = self.port.reset.val();
        self.walker.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.walker.wiping.val();
        self.port.dropping.next = false;
        Probes::link(&mut self.probe, &mut self.walker.probe);

        Sink::<Beat>::link(&mut self.port.work, &mut self.gatherer.sink);
        Source::<Beat>::join(&mut self.gatherer.source, &mut self.parser.sink);
        self.parser.room.next = self.codes.sink.ready.val();
        self.overrun.reset.next = self.port.reset.val();
        self.overrun.sink.data.next = self.parser.found.val();
        self.overrun.sink.valid.next = self.parser.found_valid.val();
        Source::<Token>::join(&mut self.overrun.source, &mut self.codes.sink);
        Source::<Token>::join(&mut self.codes.source, &mut self.walker.sink);
        Source::<Piece>::join(&mut self.walker.source, &mut self.reverser.sink);
        self.reverser.lets_go.next = self.walker.flushed.val();
        self.reverser.ended.next = self.walker.ended.val();
        RingUser::join(&mut self.reverser.ring, &mut self.ring_ram.port);
        QueueUser::join(&mut self.reverser.queue, &mut self.queue_ram.port);
        self.sums.decompress.next = true;
        Source::<Beat>::join(&mut self.reverser.source, &mut self.sums.sink);
        Source::<Beat>::join(&mut self.sums.source, &mut self.auditor.sink);
        Source::<Beat>::link(&mut self.port.result, &mut self.auditor.source);

        // The first fault in the stream is the one that counts.
        self.auditor.expected.next = self.parser.check.val();
        self.port.fault.next = self.parser.fault.val();
        if self.walker.failed.val() {
            self.port.fault.next = BAD_CODE;
        } else if self.parser.has_check.val() && self.auditor.differs.val() {
            self.port.fault.next = BAD_CHECK;
        }
    }
}
