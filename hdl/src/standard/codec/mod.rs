//! Both directions of the standard formats in one engine.

mod narrow;
mod pool;

pub use narrow::Narrow;

use crate::prelude::*;
use crate::standard::cam::{self, AnyCam, CamUser, SlotUser};
use crate::standard::compress::Encoder;
use crate::standard::decompress::{Decoder, Stores, StoresUser};
use pool::Pool;

/// Both directions, chosen per packet, with a byte on each port on every clock. If the CAM has
/// RAMs, the decoder shares them.
#[block]
pub struct Codec {
    pub port: EnginePort,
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
}

#[logic]
impl Codec {
    pub fn new(design: &Design) -> Self {
        let geometry = design.geometry();
        Self {
            encoder: Encoder::new(design),
            decoder: Decoder::new(design.bits, geometry.banks == 0),
            cam: cam::of(design),
            pool: only_if(geometry.banks > 0, || Pool::new(geometry)),
            stores: only_if(geometry.banks == 0, || Stores::new(design.bits)),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.encoder_reset.next = self.port.reset.val() || self.port.decompress.val();
        self.decoder_reset.next = self.port.reset.val() || !self.port.decompress.val();
        self.lent.d.next = !self.decoder_reset.val();

        // Both get the port's inputs, and its outputs are the encoder's.
        EnginePort::link(&mut self.port, &mut self.decoder.port);
        EnginePort::link(&mut self.port, &mut self.encoder.port);
        self.encoder.port.reset.next = self.encoder_reset.val();
        self.narrow.reset.next = self.encoder_reset.val();
        self.decoder.port.reset.next = self.decoder_reset.val();
        Source::<Beat>::join(&mut self.encoder.port.result, &mut self.narrow.sink);
        Source::<Beat>::link(&mut self.port.result, &mut self.narrow.source);
        CamUser::join(&mut self.encoder.cam, &mut self.cam.port);
        if self.port.decompress.val() {
            self.port.work.ready.next = self.decoder.port.work.ready.val();
            Source::<Beat>::link(&mut self.port.result, &mut self.decoder.port.result);
            self.port.fault.next = self.decoder.port.fault.val();
            Probes::link(&mut self.port.probe, &mut self.decoder.port.probe);
        }

        for i in 0..self.pool.len() {
            self.pool[i].decompress.next = self.lent.q.val();
            StoresUser::join(&mut self.decoder.stores, &mut self.pool[i].stores);
            for bank in 0..self.cam.ram.len() {
                SlotUser::join(&mut self.cam.ram[bank], &mut self.pool[i].cam[bank]);
            }
        }
        for i in 0..self.stores.len() {
            StoresUser::join(&mut self.decoder.stores, &mut self.stores[i].port);
        }
    }
}
