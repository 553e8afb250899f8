//! A recorder on its two clocks. A [`Rig`] has its pins, and a [`Session`] plays a capture into one.

mod rig;
mod session;

pub use rig::{Edge, Rig, Seen, Wires};
pub use session::{Recorded, Session};
