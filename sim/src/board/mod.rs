//! The whole board under Verilator, reached only through its serial pins.

mod clocked;
mod pins;
#[cfg(unix)]
mod terminal;

pub use clocked::{ClockedLine, Glitch, Path};
pub use pins::SimulatedBoard;
#[cfg(unix)]
pub use terminal::VirtualBoard;
