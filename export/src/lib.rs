//! Exports the lzwcam cores as Verilog, with all that goes beside it.
//!
//! This crate serves the `lzwcam` command, whose flags and files are the stable interface.

mod error;
pub mod figures;
pub mod internals;
mod kit;
pub mod tool;
mod top;
mod verilog;

pub use error::ToolError;
pub use figures::Flow;
pub use kit::{Wrapper, config_file, kit, options_of, write_kit, yosys_script};
pub use top::{probed_verilog, verilog};
