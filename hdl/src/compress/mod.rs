//! The compressing engine.

mod framer;
mod intake;
mod matcher;
mod noise;
mod packer;
mod policy;

use crate::cam::CamUser;
use crate::design::Design;
use crate::parts::fifo::{CODE_FIFO_DEPTH, Fifo};
use crate::prelude::*;
use framer::{Field, Framer};
use intake::{Intake, Symbol};
use matcher::{Match, Matcher};
use packer::Packer;

/// Turns one packet of bytes into one stream, and then waits for a reset. It owns no CAM.
///
/// Back-pressure ends in the FIFO behind the matcher, and so stays out of the CAM's loop.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Encoder {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub segment: Input<Segment>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    pub fault: Output<ErrorCode>,
    pub dropping: Output<Bit>,
    /// Wipes the CAM, between packets.
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    pub cam: CamUser,
    pub probe: Probes,
    intake: Intake,
    matcher: Matcher,
    codes: Fifo<Match, CODE_FIFO_DEPTH>,
    framer: Framer,
    packer: Packer,
    dropped: DFF<Bit>,
    about: About<Self>,
}

impl Encoder {
    pub fn new(design: &Design) -> Self {
        Self {
            matcher: Matcher::new(design.geometry()),
            framer: Framer::new(design.bits),
            ..Self::default()
        }
    }
}

impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, intake, matcher, codes, framer, packer);
        dff_setup!(self, clock, dropped);
        self.intake.reset.next = self.reset.val();
        self.matcher.reset.next = self.reset.val();
        self.codes.reset.next = self.reset.val();
        self.framer.reset.next = self.reset.val();
        self.packer.reset.next = self.reset.val();
        self.intake.dialect.next = self.dialect.val();
        self.matcher.dialect.next = self.dialect.val();
        self.framer.dialect.next = self.dialect.val();
        self.framer.segment.next = self.segment.val();
        self.packer.msb_first.next = self.dialect.val().msb_first;

        Sink::<Beat>::link(&mut self.sink, &mut self.intake.sink);
        Source::<Symbol>::join(&mut self.intake.source, &mut self.matcher.sink);
        CamUser::link(&mut self.cam, &mut self.matcher.cam);
        self.codes.sink.data.next = self.matcher.found.val();
        self.codes.sink.valid.next = self.matcher.found_valid.val();
        self.matcher.room.next = self.codes.roomy.val();
        Source::<Match>::join(&mut self.codes.source, &mut self.framer.sink);
        Source::<Field>::join(&mut self.framer.source, &mut self.packer.sink);
        Source::<Beat>::link(&mut self.source, &mut self.packer.source);

        self.matcher.wipe.next = self.wipe.val();
        self.wiping.next = self.cam.wiping.val();
        self.fault.next = self.intake.fault.val();
        self.dropping.next = self.dropped.q.val();
        self.dropped.d.next = self.cam.insert.val().valid && !self.cam.insert.val().stored;

        self.probe.byte.next = self.matcher.byte_probe.val();
        self.probe.search.next = self.matcher.search_probe.val();
        self.probe.insert.next = self.cam.insert.val();
        self.probe.code.next = self.framer.probe.val();
        if self.reset.val() {
            self.dropped.d.next = false;
            self.probe.byte.next.valid = false;
            self.probe.search.next.valid = false;
            self.probe.insert.next.valid = false;
            self.probe.code.next.valid = false;
        }
    }
}

#[cfg(test)]
mod tests;
