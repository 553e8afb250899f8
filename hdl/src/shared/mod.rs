//! What several families use.

pub mod dialect;
pub mod engine;
pub mod gatherer;
pub mod mirror;
pub mod probes;
pub mod reverser;
pub mod table;
pub mod widths;
pub mod window;
