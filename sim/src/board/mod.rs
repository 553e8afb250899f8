//! The whole board under Verilator, reached only through its serial pins.

mod pins;
#[cfg(unix)]
mod terminal;

pub use pins::SimulatedBoard;
#[cfg(unix)]
pub use terminal::VirtualBoard;
