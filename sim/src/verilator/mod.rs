//! Runs Verilog in Verilator, behind a small C shim that is built and loaded at run time.
//!
//! The `verilated` crate does not compile against Verilator 5, and `marlin` needs a newer one than
//! Debian 12 has. A shim also keeps Verilator out of the build: `cargo build` needs only Rust.

mod build;
mod ffi;

pub use build::Module;
pub use ffi::Instance;

use crate::{Device, Error, Inputs, Outputs};
use lzwcam_synth::{Design, Export};

/// An exported core's probed module.
pub(crate) struct StreamCore(Instance<{ Inputs::NAMES.len() }, { Outputs::NAMES.len() }>);

impl StreamCore {
    pub fn new(design: &Design) -> Result<Self, Error> {
        let export = Export::new(design);
        let bits = |name| {
            export.probed_ports.iter().find(|port| port.name == name).map_or(0, |port| port.bits)
        };
        let module = Module {
            verilog: &export.text,
            top: &export.probed,
            clock: "clk",
            inputs: Inputs::NAMES.map(|name| (name, bits(name))),
            outputs: Outputs::NAMES.map(|name| (name, bits(name))),
        };
        Instance::new(&module).map(Self)
    }
}

impl Device for StreamCore {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        self.0.clock(&(*inputs).into()).into()
    }
}
