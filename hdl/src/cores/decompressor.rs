use crate::decompress::{Decoder, Stores, StoresUser};
use crate::design::Design;
use crate::parts::engine::EnginePort;
use crate::prelude::*;

/// The decoder with its RAMs: up to two bytes in, and a byte out on every clock.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Decompressor {
    pub clock: Input<Clock>,
    pub port: EnginePort,
    pub probe: Probes,
    decoder: Decoder,
    stores: Stores,
    about: About<Self>,
}

impl Decompressor {
    pub fn new(design: &Design) -> Self {
        Self {
            decoder: Decoder::new(design.bits),
            stores: Stores::new(design.bits),
            ..Self::default()
        }
    }
}

impl Logic for Decompressor {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, decoder, stores);
        self.decoder.reset.next = self.port.reset.val();
        self.decoder.dialect.next = self.port.dialect.val();
        self.port.wiping.next = false;
        self.port.dropping.next = false;
        self.port.fault.next = self.decoder.fault.val();
        Sink::<Beat>::link(&mut self.port.work, &mut self.decoder.sink);
        Source::<Beat>::link(&mut self.port.result, &mut self.decoder.source);
        Probes::link(&mut self.probe, &mut self.decoder.probe);
        StoresUser::join(&mut self.decoder.stores, &mut self.stores.port);
    }
}
