//! What both directions use.

pub mod dialect;
pub mod engine;
pub mod mirror;
pub mod probes;
pub mod recycle;
pub mod widths;
