use super::Token;
use super::bracketer::Bracketer;
use super::checksum::Checksum;
use super::feeder::Feeder;
use super::joiner::{Field, Joiner};
use super::searcher::Searcher;
use super::speller::{Speller, Spelling};
use crate::parts::delta::DeltaPlace;
use crate::parts::engine::EnginePort;
use crate::parts::fifo::{CODE_FIFO_DEPTH, Fifo};
use crate::prelude::*;
use lzwcam_link::Direction;
use lzwcam_model::Config;

/// Turns one packet of bytes into one `recycle` stream. While its output is ready it takes a byte on
/// every clock, whatever the data; only a flush costs it four.
///
/// The CRC is of the plain bytes, so the delta stage is here and not in the gate.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct RecycleCompressor {
    pub clock: Input<Clock>,
    pub port: EnginePort,
    pub probe: Probes,
    checksum: Checksum,
    differences: DeltaPlace,
    feeder: Feeder,
    searcher: Searcher,
    codes: Fifo<Token, CODE_FIFO_DEPTH>,
    speller: Speller,
    bracketer: Bracketer,
    joiner: Joiner,
    about: About<Self>,
}

impl RecycleCompressor {
    pub fn new(config: Config) -> Self {
        Self {
            checksum: Checksum::new(),
            differences: DeltaPlace::new(Some(config), Direction::Compress),
            searcher: Searcher::new(config.bits()),
            speller: Speller::new(config.bits()),
            bracketer: Bracketer::new(config),
            ..Self::default()
        }
    }
}

impl Logic for RecycleCompressor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, checksum, differences, feeder, searcher, codes, speller, bracketer);
        clock!(self, clock, joiner);
        self.checksum.reset.next = self.port.reset.val();
        self.differences.reset.next = self.port.reset.val();
        self.feeder.reset.next = self.port.reset.val();
        self.searcher.reset.next = self.port.reset.val();
        self.codes.reset.next = self.port.reset.val();
        self.speller.reset.next = self.port.reset.val();
        self.bracketer.reset.next = self.port.reset.val();
        self.joiner.reset.next = self.port.reset.val();
        self.searcher.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.searcher.wiping.val();
        self.port.fault.next = NO_FAULT;
        self.port.dropping.next = false;
        Probes::link(&mut self.probe, &mut self.searcher.probe);

        self.checksum.feed.next = self.port.work.valid.val()
            && self.differences.sink.ready.val()
            && self.port.work.data.val().keep.get_bit(0);
        self.checksum.value.next = bits::<BYTE_BITS>(self.port.work.data.val().bytes);
        self.differences.decompress.next = false;
        Sink::<Beat>::link(&mut self.port.work, &mut self.differences.sink);
        Source::<Beat>::join(&mut self.differences.source, &mut self.feeder.sink);
        self.feeder.room.next = self.codes.roomy.val();
        self.searcher.step.next = self.feeder.step.val();
        self.codes.sink.data.next = self.searcher.found.val();
        self.codes.sink.valid.next = self.searcher.found_valid.val();
        Source::<Token>::join(&mut self.codes.source, &mut self.speller.sink);
        Source::<Spelling>::join(&mut self.speller.source, &mut self.bracketer.sink);
        self.bracketer.begun.next = self.feeder.step.val().valid;
        self.bracketer.check.next = self.checksum.sum.val();
        Source::<Field>::join(&mut self.bracketer.source, &mut self.joiner.sink);
        Source::<Beat>::link(&mut self.port.result, &mut self.joiner.source);
    }
}
