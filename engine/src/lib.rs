//! What turns the bytes: the [`Model`], a [`HardwareEngine`], or a board behind its [`Host`](lzwcam_link::Host).
//!
//! This crate serves the `lzwcam` command, whose flags and files are the stable interface.

mod board;
mod joined;
mod model;
mod shadow;
mod simulator;
mod task;
pub mod trials;

pub use joined::UpTo;
pub use model::{Model, buffer_for};
pub use shadow::Shadowed;
pub use simulator::HardwareEngine;
pub use task::{Blocks, Counted, Engine, Run, Task};
