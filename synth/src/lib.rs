//! Exports the lzwcam cores as Verilog, and builds them with yosys and nextpnr.
//!
//! This crate serves the `lzwcam` command, whose flags and files are the stable interface.

mod design;
mod error;
mod export;
pub mod families;
pub mod figures;
mod flash;
mod flow;
pub mod internals;
mod kit;
mod place;
pub mod tool;
mod verilog;

pub use design::{Core, Design, Prefix};
pub use error::Error;
pub use export::Export;
pub use figures::Flow;
pub use flash::Programmer;
pub use flow::{Report, build, default_seed, place_and_route, synthesise};
pub use kit::write_kit;
pub use verilog::Port;
