//! Runs a core clock by clock, in rust-hdl or in Verilator, and checks it against the golden model.
//!
//! A [`Bench`] drives any [`Device`] with [`Packet`]s. On every clock it checks the stream rules on
//! both ports, and each event of that clock against the model. The bytes that it returns are the
//! hardware's. [`board`] runs the whole board at its serial pins, and [`recorder`] a recorder on its two clocks.
//!
//! This crate serves the `lzwcam` command, whose flags and files are the stable interface.

mod bench;
pub mod board;
mod checker;
mod device;
mod error;
mod expected;
mod monitor;
pub mod recorder;
mod rtl;
mod source;
pub mod verilator;
mod waveform;

pub use bench::{Bench, Outcome, PATIENCE, Stalls};
pub use device::Device;
pub use error::{Mismatch, SimError};
#[doc(no_inline)]
pub use lzwcam_hdl::ports::{Inputs, Outputs, Pin};
pub use rtl::{Rtl, RtlCore};
pub use source::Packet;
pub use waveform::Waveform;

use lzwcam_hdl::{Design, LanesCore};

/// What simulates the hardware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Simulator {
    /// rust-hdl, stepped directly.
    Rtl,
    /// Verilator, on the exported Verilog.
    Verilator,
}

impl Simulator {
    /// A core with stream ports at power-up; for a board, see [`board`]. The first use of Verilator
    /// builds it, which takes a while.
    pub fn device(self, design: &Design) -> Result<Box<dyn Device>, SimError> {
        Ok(match self {
            Self::Rtl => match design.lanes {
                Some(lanes) => Box::new(Rtl::new(LanesCore::new(design, lanes))),
                None => Box::new(RtlCore::new(design)),
            },
            Self::Verilator => Box::new(verilator::StreamCore::new(design)?),
        })
    }

    /// A core on a bench, reset.
    pub fn bench(self, design: &Design) -> Result<Bench, SimError> {
        Ok(Bench::new(self.device(design)?, design))
    }
}
