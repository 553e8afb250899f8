//! Runs Verilog in Verilator, behind a small C shim that is built and loaded at run time.
//!
//! The `verilated` crate does not compile against Verilator 5, and `marlin` needs a newer one than
//! Debian 12 has. A shim also keeps Verilator out of the build: `cargo build` needs only Rust.

mod build;
mod ffi;

pub use build::Module;
pub use ffi::Instance;

use crate::{Device, Inputs, Outputs, SimError};
use lzwcam_hdl::Design;
use lzwcam_hdl::ports::Port;

/// An exported core, with its probes.
pub(crate) struct StreamCore(Instance<{ Inputs::NAMES.len() }, { Outputs::NAMES.len() }>);

impl StreamCore {
    pub fn new(design: &Design) -> Result<Self, SimError> {
        let pin = |port: Port| (port.name, if port.constant.is_some() { 0 } else { port.bits });
        let module = Module {
            verilog: &lzwcam_export::probed_verilog(design),
            top: &design.top(),
            clock: "clk",
            inputs: Inputs::ports(design).map(pin),
            outputs: Outputs::ports(design).map(pin),
        };
        Instance::new(&module).map(Self)
    }
}

impl Device for StreamCore {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        self.0.clock(&inputs.values()).into()
    }
}
