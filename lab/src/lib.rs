//! Other dictionaries and coders, to measure lzwcam's LZW against.
//!
//! [`METHODS`] are whole compressors, each with its decoder. [`dictionaries`] are structures that
//! the model's encoder can use in place of the CAM. The methods' bytes are for counting, and are no
//! file format: this crate serves `lzwcam compare`.

mod bits;
mod coders;
pub mod dictionaries;

pub use coders::{METHODS, Method, Timed};

/// A decoder was given bytes that its encoder did not write, or that stand for too many.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the data is damaged")]
pub struct DecodeError;

/// A method's or a dictionary's output does not decode to its input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} fails its round trip; this is a bug in lzwcam")]
pub struct RoundTripError(pub &'static str);

/// Runs `work`, and returns its result with the seconds that it took.
fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = std::time::Instant::now();
    (work(), start.elapsed().as_secs_f64())
}
