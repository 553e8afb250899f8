//! Marks, which say where in a sensor's data each stream belongs.

use crate::Fault;
use crate::family::FIRST_BYTE;

/// What stands before each stream of a recording, and after its last.
///
/// ```
/// use lzwcam_model::Mark;
///
/// let bytes = Mark::closing(600).bytes();
/// assert_eq!(bytes[..5], [0x1f, 0x61, 1, 0x58, 0x02]);
/// assert_eq!(Mark::read(&bytes), Ok(Some(Mark::closing(600))));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mark {
    /// The sensor's bytes before this place, recorded or not.
    pub position: u64,
    /// The recording ends here.
    pub is_closing: bool,
}

impl Mark {
    /// Its first bytes.
    pub const MAGIC: [u8; 2] = [FIRST_BYTE, 0x61];
    /// Its length.
    pub const BYTES: usize = 15;
    /// The bytes before its CRC.
    #[doc(hidden)]
    pub const CHECKED: usize = Self::BYTES - 4;

    /// For before a stream.
    pub fn opening(position: u64) -> Self {
        Self { position, is_closing: false }
    }

    /// For after the last stream of a recording.
    pub fn closing(position: u64) -> Self {
        Self { position, is_closing: true }
    }

    /// As it is written.
    pub fn bytes(self) -> [u8; Self::BYTES] {
        let mut bytes = [0; Self::BYTES];
        let (checked, check) = bytes.split_at_mut(Self::CHECKED);
        checked[..2].copy_from_slice(&Self::MAGIC);
        checked[2] = self.is_closing.into();
        checked[3..].copy_from_slice(&self.position.to_le_bytes());
        check.copy_from_slice(&crc32fast::hash(checked).to_le_bytes());
        bytes
    }

    /// The mark that these bytes start with, or `None` if it needs more of them.
    pub fn read(start: &[u8]) -> Result<Option<Self>, Fault> {
        if Self::MAGIC.iter().zip(start).any(|(a, b)| a != b) || start.get(2) > Some(&1) {
            return Err(Fault::BadMark);
        }
        let Some(bytes) = start.first_chunk::<{ Self::BYTES }>() else { return Ok(None) };
        let position = u64::from_le_bytes(std::array::from_fn(|at| bytes[3 + at]));
        let mark = Self { position, is_closing: bytes[2] == 1 };
        (mark.bytes() == *bytes).then_some(Some(mark)).ok_or(Fault::BadMark)
    }

    /// No sensor gives 2^63 bytes.
    pub(crate) fn is_possible(self) -> bool {
        i64::try_from(self.position).is_ok()
    }
}

/// Where a mark is, against the bytes since the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jump {
    /// It is the first.
    Origin,
    /// It is behind them, so it follows a reset.
    Back,
    /// It is ahead by so many, which may be 0.
    Ahead(u64),
    /// The same, after a closing mark.
    Pause(u64),
}

/// A reader's count of the sensor's bytes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Timeline {
    /// The last mark, moved on by the bytes since.
    now: Option<Mark>,
}

impl Timeline {
    /// Streams have given so many more bytes.
    pub fn count(&mut self, bytes: u64) {
        self.now.iter_mut().for_each(|it| it.position = it.position.saturating_add(bytes));
    }

    /// What meeting a mark would give.
    pub fn jump_to(&self, mark: Mark) -> Jump {
        let Some(now) = self.now else { return Jump::Origin };
        let ahead = if now.is_closing { Jump::Pause } else { Jump::Ahead };
        mark.position.checked_sub(now.position).map_or(Jump::Back, ahead)
    }

    /// Takes a mark.
    pub fn meet(&mut self, mark: Mark) -> Jump {
        (self.jump_to(mark), self.now = Some(mark)).0
    }

    /// The same for a reader that allows no gap.
    pub fn follow(&mut self, mark: Mark) -> Result<(), Fault> {
        match self.meet(mark) {
            _ if !mark.is_possible() => Err(Fault::BadMark),
            Jump::Ahead(1..) => Err(Fault::Dropped),
            _ => Ok(()),
        }
    }

    /// It has had a mark.
    pub fn has_begun(&self) -> bool {
        self.now.is_some()
    }
}
