//! The serial protocol between a host and an lzwcam board, and the host's side of it.
//!
//! [`frame`] and [`message`] are the layout, which the hardware is built from too.
//! `docs/protocol.md` in the repository is the specification.

mod error;
pub mod frame;
mod host;
pub mod message;
#[cfg(feature = "serial")]
mod serial;
#[cfg(feature = "serial")]
pub mod usb;

pub use error::LinkError;
pub use host::{Host, Line};
pub use message::{Direction, Job};
#[cfg(feature = "serial")]
pub use serial::SerialLine;

/// The baud rate unless a build sets another.
pub const DEFAULT_BAUD: u32 = 1_000_000;
/// The most that the board's USB bridge does.
pub const MAX_BAUD: u32 = 12_000_000;
