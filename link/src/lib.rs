//! The serial protocol between a host and an lzwcam board, and the host's side of it.
//!
//! [`frame`], [`message`], [`Greeting`] and [`pattern`] are the layout, which the hardware is built from too.
//! `docs/protocol.md` in the repository is the specification.

mod error;
pub mod frame;
mod greeting;
mod host;
pub mod message;
pub mod pattern;
#[cfg(feature = "serial")]
mod serial;
#[cfg(feature = "serial")]
pub mod usb;

pub use error::LinkError;
pub use greeting::{Carried, Greeting, VERSIONS};
pub use host::{Cut, Host, Line};
pub use message::{Direction, Job};
#[cfg(feature = "serial")]
pub use serial::SerialLine;

/// The baud rate unless a build sets another.
pub const DEFAULT_BAUD: u32 = 1_000_000;
/// The most that the board's USB bridge does.
pub const MAX_BAUD: u32 = 12_000_000;
/// The rates at which a host looks for a board, in this order.
pub const USUAL_BAUDS: [u32; 14] = [
    DEFAULT_BAUD,
    MAX_BAUD,
    6_000_000,
    4_000_000,
    3_000_000,
    2_000_000,
    115_200,
    921_600,
    460_800,
    230_400,
    57_600,
    38_400,
    19_200,
    9600,
];
