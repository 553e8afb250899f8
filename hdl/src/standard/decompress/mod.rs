//! The decompressor of `z`, `gif`, `tiff`, `pdf` and `raw`. An opener and a screener stand on either
//! side of its unpacker.

mod decoder;
mod expander;
mod opener;
mod screener;
mod stores;
mod unpacker;

pub use decoder::Decoder;
pub use stores::{Stores, StoresPort, StoresUser};

use crate::prelude::*;

/// The decoder with its RAMs: up to two bytes in, and a byte out on every clock.
#[block]
pub struct Decompressor {
    pub port: EnginePort,
    decoder: Decoder,
    stores: Stores,
}

#[logic]
impl Decompressor {
    pub fn new(design: &Design) -> Self {
        Self {
            decoder: Decoder::new(design.bits, true),
            stores: Stores::new(design.bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        EnginePort::link(&mut self.port, &mut self.decoder.port);
        StoresUser::join(&mut self.decoder.stores, &mut self.stores.port);
    }
}
