//! Small blocks and types that both directions use.

pub mod dialect;
pub mod fifo;
pub mod gate;
pub mod keep;
pub mod mirror;
pub mod probes;
pub mod ram;
pub mod stream;
pub mod widths;
pub mod word;
