//! The compressor of `recycle`.

mod banked;
mod flagger;
mod framer;
mod intake;
mod matcher;
mod packer;
mod split;
mod table;
mod watch;

use crate::blocks::fifo::{CODE_FIFO_DEPTH, Fifo};
use crate::prelude::*;
use crate::recycle::shared::Token;
pub use flagger::Flagger;
use framer::Framer;
pub use intake::Intake;
pub use matcher::Matcher;
pub use packer::{Field, Packer};

/// Turns one packet of bytes into one `recycle` stream. While its output is ready it takes a byte on
/// every clock, whatever the data; only a flush costs it a few.
#[block]
pub struct Compressor {
    pub port: EnginePort,
    intake: Intake,
    matcher: Matcher,
    codes: Fifo<Token, CODE_FIFO_DEPTH>,
    framer: Framer,
    packer: Packer,
}

#[logic]
impl Compressor {
    pub fn new(design: &Design) -> Self {
        let framer = Framer::new(design.tied.unwrap_or_default());
        Self {
            intake: Intake::new(design),
            matcher: Matcher::new(design),
            framer,
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.matcher.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.matcher.wiping.val();

        Sink::<Beat>::link(&mut self.port.work, &mut self.intake.sink);
        self.intake.has_space.next = self.codes.nearly_empty.val();
        self.matcher.step.next = self.intake.step.val();
        self.codes.sink.data.next = self.matcher.found.val();
        self.codes.sink.valid.next = self.matcher.found_valid.val();
        Source::<Token>::join(&mut self.codes.source, &mut self.framer.sink);
        self.framer.begun.next = self.intake.step.val().valid;
        self.framer.check.next = self.port.check.val();
        Source::<Field>::join(&mut self.framer.source, &mut self.packer.sink);
        Source::<Beat>::link(&mut self.port.result, &mut self.packer.source);
        Probes::link(&mut self.port.probe, &mut self.matcher.probe);
    }
}

/// The clocks for which a flush stops the input.
pub fn flush_gaps(design: &Design) -> u8 {
    if design.cam == lzwcam_model::cam::Cam::Split { 6 } else { 4 }
}
