//! The kinds of top module.

use lzwcam_protocol::Direction;

/// A top module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Core {
    /// Bytes to a stream.
    Compressor,
    /// A stream to bytes.
    Decompressor,
    /// Either, chosen per packet.
    Codec,
}

impl Core {
    /// Every core.
    pub const ALL: &[Core] = &[Self::Compressor, Self::Decompressor, Self::Codec];
    /// What names the top module of any core on a board. As a `--core`, it is short for the codec there.
    pub const ON_BOARD: &str = "board";
    /// The same for a compressor in a recorder.
    pub const RECORDER: &str = "recorder";

    /// Its name, what it does, and the bytes of its input and its output.
    fn row(self) -> (&'static str, &'static [Direction], [usize; 2]) {
        use Direction::{Compress, Decompress};
        match self {
            Self::Compressor => ("compressor", &[Compress], [1, 2]),
            Self::Decompressor => ("decompressor", &[Decompress], [2, 1]),
            Self::Codec => ("codec", &[Compress, Decompress], [1, 1]),
        }
    }

    /// The core that does this and nothing else.
    pub fn only(direction: Direction) -> Self {
        match direction {
            Direction::Compress => Self::Compressor,
            Direction::Decompress => Self::Decompressor,
        }
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// The bytes in a beat of its input and of its output, with no samples and no lanes.
    pub fn beat_bytes(self) -> [usize; 2] {
        self.row().2
    }

    /// What it does.
    pub fn directions(self) -> &'static [Direction] {
        self.row().1
    }

    /// Whether it has a compressing engine.
    pub fn compresses(self) -> bool {
        self.directions().contains(&Direction::Compress)
    }

    /// Whether it has a decompressing engine.
    pub fn decompresses(self) -> bool {
        self.directions().contains(&Direction::Decompress)
    }
}
