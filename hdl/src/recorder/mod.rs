//! The shell between a sensor and a link.
//!
//! ```text
//!          in_clk           |                      clk
//! sensor -> admitter -> input FIFO -> feeder -> compressor -+-> output FIFO -> outlet -> link
//!              `-------- mailbox ------> marker ------------'
//! ```
//!
//! A *unit* is the fewest beats that are whole frames. The admitter takes or drops a unit at a time, and tells the feeder
//! of each break by an entry in the FIFO. The position after a break is too wide for that, and waits in the *mailbox*.

mod admitter;
mod feeder;
mod marker;
mod outlet;
mod plan;
mod ports;
mod position;
mod starter;
mod top;

pub use plan::{Plan, Recorder, RecorderError};
pub(crate) use ports::ports;
pub use top::RecorderCore;

use crate::prelude::*;

/// What an entry of the input FIFO is. With no flag it is a beat.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Flags {
    /// A break comes before it, and the mailbox has its position.
    loads: Bit,
    /// It has no beat, and ends a stream; and a recording too.
    ends: Bit,
    closes: Bit,
}
packed!(Flags: loads, ends, closes);

/// A count of the sensor's bytes.
type Place = Word<64>;
