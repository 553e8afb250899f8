//! The encoder's dictionary: what it must do, and exactly what the hardware's CAMs do.

mod banked;
mod fast;
#[doc(hidden)]
pub mod geometry;
mod parallel;

pub use banked::BankedCam;
pub use fast::FastCam;
pub(crate) use fast::{Letter, Occupancy, Table};
pub use parallel::ParallelCam;

use crate::Code;

/// Maps a string, given as a prefix code and one more byte, to its code.
pub trait Dictionary {
    /// The code of the string, if it is stored.
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code>;

    /// Stores a string that [`find`](Self::find) has just missed, or returns false for lack of
    /// room. The code is above those of the literals, and below [`ENTRIES`](crate::ENTRIES).
    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool;

    /// Forgets every string.
    fn clear(&mut self);

    #[doc(hidden)]
    fn as_fast(&mut self) -> Option<&mut FastCam> {
        None
    }
}

impl<D: Dictionary + ?Sized> Dictionary for Box<D> {
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        (**self).find(prefix, byte)
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        (**self).insert(prefix, byte, code)
    }

    fn clear(&mut self) {
        (**self).clear();
    }
}

/// Which CAM the hardware has. The two write the same bytes unless the banked one drops a string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cam {
    /// Hashed banks of block RAM: see [`BankedCam`].
    #[default]
    Banked,
    /// A register and a comparator for each entry: see [`ParallelCam`].
    Parallel,
}

impl Cam {
    /// Every kind.
    pub const ALL: &[Cam] = &[Self::Banked, Self::Parallel];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Banked => "banked",
            Self::Parallel => "parallel",
        }
    }

    /// An empty dictionary that behaves as this CAM does.
    pub fn dictionary(self) -> Box<dyn Dictionary> {
        match self {
            Self::Banked => Box::new(BankedCam::default()),
            Self::Parallel => Box::new(ParallelCam::default()),
        }
    }
}
