//! The serial protocol between a host and an lzwcam board. The hardware and the host are both built from it.
//!
//! `docs/protocol.md` in the repository is the specification.

pub mod frame;
mod greeting;
pub mod message;
pub mod pattern;

pub use greeting::{Carried, Greeting, VERSIONS};
pub use message::{Direction, Job};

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
