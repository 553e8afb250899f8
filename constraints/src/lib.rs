//! The parts and the boards that lzwcam builds for, as rows of data.

mod boards;
mod parts;
mod pll;

pub use boards::{Board, UsbDevice};
pub use parts::{FpgaFamily, Part};
pub use pll::PllSettings;
