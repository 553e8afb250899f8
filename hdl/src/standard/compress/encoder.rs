use super::framer::{Field, Framer};
use super::intake::{Intake, Symbol};
use super::matcher::{Match, Matcher};
use super::packer::Packer;
use crate::blocks::fifo::{CODE_FIFO_DEPTH, Fifo};
use crate::prelude::*;
use crate::standard::cam::CamUser;

/// Turns one packet of bytes into one stream. It owns no CAM.
///
/// Back-pressure ends in the FIFO behind the matcher, and so stays out of the CAM's loop.
#[block]
pub struct Encoder {
    pub port: EnginePort,
    pub cam: CamUser,
    intake: Intake,
    matcher: Matcher,
    codes: Fifo<Match, CODE_FIFO_DEPTH>,
    framer: Framer,
    packer: Packer,
    dropped: DFF<Bit>,
}

#[logic]
impl Encoder {
    pub fn new(design: &Design) -> Self {
        Self {
            matcher: Matcher::new(design.geometry()),
            framer: Framer::new(design.bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.intake.dialect.next = self.port.dialect.val();
        self.matcher.dialect.next = self.port.dialect.val();
        self.framer.dialect.next = self.port.dialect.val();
        self.framer.segment.next = self.port.segment.val();
        self.packer.msb_first.next = self.port.dialect.val().msb_first;

        Sink::<Beat>::link(&mut self.port.work, &mut self.intake.sink);
        Source::<Symbol>::join(&mut self.intake.source, &mut self.matcher.sink);
        CamUser::link(&mut self.cam, &mut self.matcher.cam);
        self.codes.sink.data.next = self.matcher.found.val();
        self.codes.sink.valid.next = self.matcher.found_valid.val();
        self.matcher.has_space.next = self.codes.nearly_empty.val();
        Source::<Match>::join(&mut self.codes.source, &mut self.framer.sink);
        Source::<Field>::join(&mut self.framer.source, &mut self.packer.sink);
        Source::<Beat>::link(&mut self.port.result, &mut self.packer.source);

        self.matcher.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.cam.wiping.val();
        self.port.fault.next = self.intake.fault.val();
        self.port.dropping.next = self.dropped.q.val();
        self.dropped.d.next =
            self.cam.insert.val().valid && !self.cam.insert.val().stored && !self.port.reset.val();

        self.port.probe.byte.next = self.matcher.byte_probe.val();
        self.port.probe.search.next = self.matcher.search_probe.val();
        self.port.probe.insert.next = self.cam.insert.val();
        self.port.probe.code.next = self.framer.probe.val();
    }
}
