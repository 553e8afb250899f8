use lzwcam_hdl::ports::{Inputs, Outputs};

/// A simulated core.
pub trait Device {
    /// Applies the inputs, reads the outputs, and then gives a rising edge.
    fn clock(&mut self, inputs: &Inputs) -> Outputs;
}
