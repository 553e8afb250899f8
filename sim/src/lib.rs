//! Runs a core clock by clock, in rust-hdl or in Verilator, and checks it against the golden model.
//!
//! A [`Bench`] drives any [`Device`] with [`Packet`]s. On every clock it checks the stream rules on
//! both ports, and each event of that clock against the model. The bytes that it returns are the
//! hardware's. [`board`] runs the whole board at its serial pins.
//!
//! This crate serves the `lzwcam` command, whose flags and files are the stable interface.

mod bench;
pub mod board;
mod checker;
mod error;
mod expected;
mod monitor;
mod pins;
mod rtl;
mod source;
pub mod verilator;
mod waveform;

pub use bench::{Bench, Outcome, PATIENCE, Stalls};
pub use error::{Error, Mismatch};
pub use pins::{Device, Inputs, Outputs};
pub use rtl::Rtl;
pub use source::Packet;
pub use waveform::Waveform;

use lzwcam_hdl::{Codec, Compressor, Decompressor};
use lzwcam_model::cam::Cam;
use lzwcam_synth::{Core, Design};

/// What simulates the hardware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// rust-hdl, stepped directly.
    Rtl,
    /// Verilator, on the exported Verilog.
    Verilator,
}

impl Engine {
    /// A core at power-up. The first use of Verilator builds it, which takes a while.
    ///
    /// # Panics
    /// For [`Core::Board`], which has no stream ports: see [`board`].
    pub fn device(self, core: Core, cam: Cam) -> Result<Box<dyn Device>, Error> {
        Ok(match (self, core) {
            (Self::Rtl, Core::Compressor) => Box::new(Rtl::new(Compressor::new(cam))),
            (Self::Rtl, Core::Decompressor) => Box::new(Rtl::new(Decompressor::default())),
            (Self::Rtl, Core::Codec) => Box::new(Rtl::new(Codec::new(cam))),
            (_, Core::Compressor | Core::Decompressor | Core::Codec) => {
                Box::new(verilator::StreamCore::new(&Design::new(core).with_cam(cam))?)
            }
            _ => panic!("{core:?} has no stream ports"),
        })
    }

    /// A core on a bench, reset.
    pub fn bench(self, core: Core, cam: Cam) -> Result<Bench, Error> {
        Ok(Bench::new(self.device(core, cam)?, core, cam))
    }
}
