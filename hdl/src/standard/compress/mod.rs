//! The compressor of `z`, `gif`, `tiff`, `pdf` and `raw`.

mod encoder;
mod framer;
mod intake;
mod matcher;
mod noise;
mod packer;
mod policy;
#[cfg(test)]
mod tests;

pub use encoder::Encoder;

use crate::prelude::*;
use crate::standard::cam::{self, AnyCam, CamUser, SlotRam, SlotUser};

/// The encoder with its CAM and its RAMs: a byte in on every clock, and up to two out.
#[block]
pub struct Compressor {
    pub port: EnginePort,
    encoder: Encoder,
    cam: AnyCam,
    pub bank_ram: Vec<SlotRam>,
}

#[logic]
impl Compressor {
    pub fn new(design: &Design) -> Self {
        let geometry = design.geometry();
        let ram = |_| SlotRam::new(geometry.row_bits, 2 * usize::from(design.bits));
        Self {
            encoder: Encoder::new(design),
            cam: cam::of(design),
            bank_ram: (0..geometry.banks).map(ram).collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        EnginePort::link(&mut self.port, &mut self.encoder.port);
        CamUser::join(&mut self.encoder.cam, &mut self.cam.port);
        for i in 0..self.bank_ram.len() {
            SlotUser::join(&mut self.cam.ram[i], &mut self.bank_ram[i].port);
        }
    }
}
