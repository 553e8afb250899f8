use super::narrow::Narrow;
use super::pool::Pool;
use crate::cam::{AnyCam, CamUser, SlotUser};
use crate::compress::Encoder;
use crate::decompress::{Decoder, Stores, StoresUser};
use crate::design::Design;
use crate::parts::engine::EnginePort;
use crate::prelude::*;

/// Both directions, chosen per packet, with a byte on each port on every clock. If the CAM has
/// RAMs, the decoder shares them.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Codec {
    pub clock: Input<Clock>,
    pub port: EnginePort,
    pub probe: Probes,
    encoder: Encoder,
    narrow: Narrow,
    decoder: Decoder,
    cam: AnyCam,
    pool: Vec<Pool>,
    stores: Vec<Stores>,
    /// The decoder has the pool. The CAM gets it back for its sweep.
    lent: DFF<Bit>,
    encoder_reset: Wire<Bit>,
    decoder_reset: Wire<Bit>,
    about: About<Self>,
}

impl Codec {
    pub fn new(design: &Design) -> Self {
        let geometry = design.geometry();
        Self {
            encoder: Encoder::new(design),
            decoder: Decoder::new(design.bits),
            cam: AnyCam::new(design),
            pool: only_if(geometry.banks > 0, || Pool::new(geometry)),
            stores: only_if(geometry.banks == 0, || Stores::new(design.bits)),
            ..Self::default()
        }
    }
}

impl Logic for Codec {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, encoder, narrow, decoder, cam);
        dff_setup!(self, clock, lent);
        self.encoder_reset.next = self.port.reset.val() || self.port.decompress.val();
        self.decoder_reset.next = self.port.reset.val() || !self.port.decompress.val();
        self.lent.d.next = !self.decoder_reset.val();

        self.encoder.reset.next = self.encoder_reset.val();
        self.narrow.reset.next = self.encoder_reset.val();
        self.encoder.dialect.next = self.port.dialect.val();
        self.encoder.segment.next = self.port.segment.val();
        self.encoder.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.encoder.wiping.val();
        Sink::<Beat>::link(&mut self.port.work, &mut self.encoder.sink);
        Source::<Beat>::join(&mut self.encoder.source, &mut self.narrow.sink);
        Source::<Beat>::link(&mut self.port.result, &mut self.narrow.source);
        self.port.fault.next = self.encoder.fault.val();
        self.port.dropping.next = self.encoder.dropping.val();
        Probes::link(&mut self.probe, &mut self.encoder.probe);
        CamUser::join(&mut self.encoder.cam, &mut self.cam.port);

        self.decoder.reset.next = self.decoder_reset.val();
        self.decoder.dialect.next = self.port.dialect.val();
        self.decoder.sink.data.next = self.port.work.data.val();
        self.decoder.sink.valid.next = self.port.work.valid.val();
        self.decoder.source.ready.next = self.port.result.ready.val();
        if self.port.decompress.val() {
            self.port.work.ready.next = self.decoder.sink.ready.val();
            self.port.result.data.next = self.decoder.source.data.val();
            self.port.result.valid.next = self.decoder.source.valid.val();
            self.port.fault.next = self.decoder.fault.val();
            self.probe.insert.next = self.decoder.probe.insert.val();
            self.probe.code.next = self.decoder.probe.code.val();
        }

        for i in 0..self.pool.len() {
            self.pool[i].clock.next = self.clock.val();
            self.pool[i].decompress.next = self.lent.q.val();
            StoresUser::join(&mut self.decoder.stores, &mut self.pool[i].stores);
            for bank in 0..self.cam.ram.len() {
                SlotUser::join(&mut self.cam.ram[bank], &mut self.pool[i].cam[bank]);
            }
        }
        for i in 0..self.stores.len() {
            self.stores[i].clock.next = self.clock.val();
            StoresUser::join(&mut self.decoder.stores, &mut self.stores[i].port);
        }
    }
}
