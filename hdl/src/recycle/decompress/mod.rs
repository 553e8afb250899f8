//! The decompressor of `recycle`.

mod cursor;
mod deframer;
mod expander;
mod stride;
mod unpacker;

use crate::blocks::fifo::{Fifo, SKID_DEPTH};
use crate::blocks::slice::Slice;
use crate::prelude::*;
use crate::recycle::shared::Token;
use crate::shared::gatherer::Gatherer;
use crate::shared::reverser::{Piece, QueueUser, Reverser, RingUser, SPAN_BITS};
use expander::Expander;
use lzwcam_model::recycle::LONGEST;
use unpacker::Unpacker;

/// A ring of two of the longest strings would stall, since the reverser keeps a margin.
const RING_BITS: u8 = (4 * LONGEST).ilog2() as u8;

/// Turns one `recycle` stream, with the header that it was built for, into one packet: up to two bytes
/// in, and a byte out on every clock.
#[block]
pub struct Decompressor {
    pub port: EnginePort,
    gatherer: Gatherer,
    unpacker: Unpacker,
    /// The unpacker stops a clock after the FIFO is full, and this holds that clock's code.
    overrun: Slice<Token>,
    codes: Fifo<Token, { SKID_DEPTH + 1 }>,
    expander: Expander,
    reverser: Reverser,
    ring_ram: Ram<CODE_BITS, BYTE_BITS>,
    queue_ram: Ram<QUEUE_BITS, SPAN_BITS>,
}

#[logic]
impl Decompressor {
    pub fn new(design: &Design) -> Self {
        Self {
            unpacker: Unpacker::new(design.tied.unwrap_or_default()),
            expander: Expander::new(design.bits),
            reverser: Reverser::new(RING_BITS),
            ring_ram: Ram::new(RING_BITS.into(), BYTE_BITS),
            queue_ram: Ram::new(QUEUE_BITS, SPAN_BITS),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.expander.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.expander.wiping.val();
        Probes::link(&mut self.port.probe, &mut self.expander.probe);

        Sink::<Beat>::link(&mut self.port.work, &mut self.gatherer.sink);
        Source::<Beat>::join(&mut self.gatherer.source, &mut self.unpacker.sink);
        self.unpacker.has_space.next = self.codes.sink.ready.val();
        self.overrun.sink.data.next = self.unpacker.found.val();
        self.overrun.sink.valid.next = self.unpacker.found_valid.val();
        Source::<Token>::join(&mut self.overrun.source, &mut self.codes.sink);
        Source::<Token>::join(&mut self.codes.source, &mut self.expander.sink);
        Source::<Piece>::join(&mut self.expander.source, &mut self.reverser.sink);
        self.reverser.lets_go.next = self.expander.flushed.val();
        self.reverser.ended.next = self.expander.ended.val();
        RingUser::join(&mut self.reverser.ring, &mut self.ring_ram.port);
        QueueUser::join(&mut self.reverser.queue, &mut self.queue_ram.port);
        Source::<Beat>::link(&mut self.port.result, &mut self.reverser.source);

        // The first fault in the stream is the one that counts.
        self.port.stated.next = self.unpacker.check.val();
        self.port.is_stated.next = self.unpacker.has_check.val() && !self.expander.failed.val();
        self.port.fault.next = self.unpacker.fault.val();
        if self.expander.failed.val() {
            self.port.fault.next = BAD_CODE;
        }
    }
}
