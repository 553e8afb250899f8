//! What can be wrong with the data.

/// The cause of an [`Error`]. The discriminant is the value of the cores' `error_code` port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A header is missing or impossible, or that of a `.Z` stream is cut short.
    #[error(
        "bad header: a .Z stream starts with 1f 9d and a code width of 9 to 16 bits, a recycle stream with 1f 52 and its options, and a signal stream with 1f 4c"
    )]
    BadHeader = 1,
    /// A code names an entry that does not exist yet.
    #[error("impossible code: the stream is damaged, or in another format")]
    BadCode = 2,
    /// A stream goes on to wider codes than the dictionary has.
    #[error("this stream needs more entries than the dictionary has; use more bits, or gzip -d")]
    TooManyEntries = 3,
    /// A byte to compress does not fit the GIF's code size.
    #[error("this byte is too large for the minimum code size")]
    ByteTooLarge = 4,
    /// The stream ends without its EOI code. Only a warning: real files do this.
    #[error("the stream has no end code (EOI), so it may be cut short")]
    MissingEoi = 5,
    /// A `recycle` or `signal` stream is cut short, or its CRC is not that of its bytes.
    #[error("the stream is cut short, or fails its check")]
    BadCheck = 6,
    /// A core was given a part of a sample before the last beat, or a stream's bytes do not code whole samples.
    #[error(
        "broken sample: a beat is partly kept, or the stream is damaged or has another type of sample"
    )]
    BadSample = 7,
    /// A sample to compress has one of its zero bits set. A core does not read those bits, so none reports this.
    #[error("this sample has one of its zero bits set; give fewer --zero-bits")]
    ZeroBitSet = 8,
    /// A [mark](crate::Mark) is ahead of the bytes before it. No core reports this.
    #[error(
        "samples are missing before this mark: the recorder dropped them, or a stream was lost"
    )]
    Dropped = 9,
    /// A mark fails its check, or has a position of 2^63 or more. No core reports this.
    #[error("this mark is damaged, or its position is impossible")]
    BadMark = 10,
}

impl Fault {
    /// Every fault.
    pub const ALL: &[Fault] = &[
        Self::BadHeader,
        Self::BadCode,
        Self::TooManyEntries,
        Self::ByteTooLarge,
        Self::MissingEoi,
        Self::BadCheck,
        Self::BadSample,
        Self::ZeroBitSet,
        Self::Dropped,
        Self::BadMark,
    ];

    /// The fault that an `error_code` stands for; `None` for 0.
    pub fn from_code(code: u8) -> Option<Fault> {
        Self::ALL.iter().copied().find(|&fault| fault as u8 == code)
    }

    /// Whether the output is complete in spite of it.
    pub fn is_warning(self) -> bool {
        self == Self::MissingEoi
    }
}

/// A fault, and where in the input it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("byte {offset}: {fault}")]
#[non_exhaustive]
pub struct Error {
    /// The cause.
    pub fault: Fault,
    /// The offset in the input, from 0, of the bad byte or of the bad code's first bit.
    pub offset: u64,
}

impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::new(std::io::ErrorKind::InvalidData, error)
    }
}
