//! The host's side of the serial protocol: finding a board on USB, its port, and a job.

mod error;
mod host;
mod serial;
pub mod usb;

pub use error::LinkError;
pub use host::{Cut, Host, Line};
pub use serial::SerialLine;
