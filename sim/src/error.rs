use std::io;

/// The first difference between the hardware and what it should do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("clock {clock}, input byte {offset}: {subject}: expected {expected}, seen {seen}")]
#[non_exhaustive]
pub struct Mismatch {
    /// Counted from 0 at power-up, as in the waveform.
    pub clock: u64,
    /// The bytes of the packet that the core had taken.
    pub offset: u64,
    /// The kind of event, or the port.
    pub subject: &'static str,
    /// What the model or the stream rules call for.
    pub expected: String,
    /// What the hardware did.
    pub seen: String,
}

/// Why a simulation stopped. Bad data is no such thing: see [`Outcome`](crate::Outcome).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SimError {
    /// The hardware is wrong.
    #[error("the hardware differs from the model at {0}")]
    Mismatch(#[from] Mismatch),
    /// Verilator could not build the core.
    #[error(transparent)]
    Build(#[from] lzwcam_export::ToolError),
    /// Its build does not load.
    #[error("cannot load the Verilator build, which may be deleted: {0}")]
    Load(#[from] libloading::Error),
    /// Reading the input, or writing the output or the waveform, failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A [`Mismatch`] that does not know its place yet.
pub(crate) struct Difference {
    subject: &'static str,
    expected: String,
    seen: String,
}

impl Difference {
    #[cold]
    pub fn new(subject: &'static str, expected: impl ToString, seen: impl ToString) -> Self {
        Self { subject, expected: expected.to_string(), seen: seen.to_string() }
    }

    pub fn at(self, clock: u64, offset: u64) -> Mismatch {
        Mismatch { clock, offset, subject: self.subject, expected: self.expected, seen: self.seen }
    }
}
