//! Other dictionaries and coders, to measure lzwcam's LZW against.
//!
//! [`METHODS`] are whole compressors, each with its decoder. [`dictionaries`] are structures that
//! the model's encoder can use in place of the CAM. The methods' bytes are for counting, and are no
//! file format: this crate serves `lzwcam compare`.

mod bits;
mod coders;
pub mod dictionaries;

pub use coders::{METHODS, Method, measure_fitted};

/// How a method or a dictionary did on one input. Each pair is for compressing, and for decompressing.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    /// Its name in reports.
    pub name: &'static str,
    /// The cores have it.
    pub hardware: bool,
    /// The size of the input.
    pub bytes_in: usize,
    /// The compressed size.
    pub bytes_out: usize,
    /// The times.
    pub seconds: [f64; 2],
    /// For a dictionary: the stored keys looked at.
    pub comparisons: Option<[u64; 2]>,
}

impl Trial {
    /// The totals of two inputs.
    pub fn plus(self, other: Trial) -> Trial {
        let comparisons = self.comparisons.zip(other.comparisons);
        Trial {
            bytes_in: self.bytes_in + other.bytes_in,
            bytes_out: self.bytes_out + other.bytes_out,
            seconds: [0, 1].map(|way| self.seconds[way] + other.seconds[way]),
            comparisons: comparisons.map(|(a, b)| [a[0] + b[0], a[1] + b[1]]),
            ..self
        }
    }
}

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
