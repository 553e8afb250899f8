//! Files as a gzip user expects them.

mod capture;
mod container;
mod input;
mod interrupt;
mod names;
mod output;

pub use capture::Capture;
pub use container::{may_be_container, refuse_container};
pub use input::Input;
pub use interrupt::die_of;
pub use names::{compressed_name, plain_name};
pub use output::{Existing, Output, Terminal};

use std::io;

/// Puts a file's name before an error of its, which keeps its kind.
fn named(name: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{name}: {error}"))
}
