//! The rust-hdl design, stepped directly: its own threaded `Simulation` is twenty times slower.

use crate::{Device, Inputs, Outputs};
use lzwcam_hdl::ports::Port;
use lzwcam_hdl::{Design, LanesCore, StreamCore};
use rust_hdl::core::prelude::Block;

/// A change crosses one level of the hierarchy in each pass, and no path has nearly this many.
const MOST_PASSES: usize = 100;

/// A rust-hdl block with a clock to drive.
pub struct Rtl<B> {
    /// The design, in which a test may plant a fault.
    pub core: B,
}

impl<B: Block> Rtl<B> {
    /// Wraps a design.
    pub fn new(mut core: B) -> Self {
        core.connect_all();
        Self { core }
    }

    /// Updates the design until nothing changes.
    ///
    /// # Panics
    /// If it has a combinational loop.
    pub fn settle(&mut self) {
        let settled = (0..MOST_PASSES).any(|_| {
            self.core.update_all();
            !self.core.has_changed()
        });
        assert!(settled, "the design has a combinational loop");
    }
}

/// A core with stream ports, whose inputs are narrowed and tied as its top module does it.
pub struct RtlCore {
    /// The design.
    pub rtl: Rtl<StreamCore>,
    inputs: [Port; Inputs::NAMES.len()],
}

impl RtlCore {
    /// At power-up.
    pub fn new(design: &Design) -> Self {
        Self { rtl: Rtl::new(StreamCore::new(design)), inputs: Inputs::ports(design) }
    }
}

impl Device for RtlCore {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        let values = inputs.values();
        Inputs::from(std::array::from_fn(|pin| self.inputs[pin].passes(values[pin])))
            .drive(&mut self.rtl.core);
        self.rtl.core.clk.next = false.into();
        self.rtl.settle();
        let outputs = Outputs::read(&self.rtl.core);
        self.rtl.core.clk.next = true.into();
        self.rtl.settle();
        outputs
    }
}

impl Device for Rtl<LanesCore> {
    fn clock(&mut self, inputs: &Inputs) -> Outputs {
        self.core.drive(inputs);
        self.core.clk.next = false.into();
        self.settle();
        let outputs = self.core.read();
        self.core.clk.next = true.into();
        self.settle();
        outputs
    }
}
