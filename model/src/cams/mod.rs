//! The hardware's CAMs: for each, a geometry, and a model that does exactly what it does.

mod banked;
mod dictionary;
pub mod geometry;
pub mod overflowing;
mod parallel;
mod split;

pub use banked::BankedCam;
pub use dictionary::Dictionary;
pub use parallel::ParallelCam;

use crate::{CODE_BITS, Config};
use geometry::Geometry;

/// Which CAM the hardware has. They write the same bytes until one of them drops a string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cam {
    /// Hashed banks of block RAM: see [`BankedCam`].
    #[default]
    Banked,
    /// A register and a comparator for each entry: see [`ParallelCam`].
    Parallel,
    /// Two halves of block RAM that search for both outcomes of the last search at once. It has the
    /// fastest clock, and drops a few strings in a hundred.
    Split,
}

/// One kind of CAM.
struct Kind {
    name: &'static str,
    /// For each of [`BITS`](crate::rules::BITS).
    geometries: [Geometry; 3],
    model: fn(Geometry) -> Box<dyn Dictionary>,
}

impl Cam {
    /// Every kind.
    pub const ALL: &[Cam] = &[Self::Banked, Self::Parallel, Self::Split];

    fn kind(self) -> Kind {
        match self {
            Self::Banked => Kind {
                name: "banked",
                geometries: banked::GEOMETRIES,
                model: |geometry| Box::new(BankedCam::new(geometry)),
            },
            Self::Parallel => Kind {
                name: "parallel",
                geometries: parallel::GEOMETRIES,
                model: |_| Box::new(ParallelCam::default()),
            },
            Self::Split => Kind {
                name: "split",
                geometries: split::GEOMETRIES,
                model: |geometry| Box::new(split::SplitCam::new(geometry)),
            },
        }
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.kind().name
    }

    /// An empty dictionary that behaves as this CAM does at 12 bits.
    pub fn dictionary(self) -> Box<dyn Dictionary> {
        (self.kind().model)(self.geometry(CODE_BITS as u8))
    }

    /// An empty dictionary that behaves as this CAM does at the size that `config` has.
    pub fn dictionary_for(self, config: Config) -> Box<dyn Dictionary> {
        (self.kind().model)(self.geometry(config.bits()))
    }

    #[doc(hidden)]
    pub fn geometry(self, bits: u8) -> Geometry {
        let found = self.kind().geometries.into_iter().find(|geometry| geometry.bits == bits);
        found.expect("a Config or a Design has checked the size")
    }
}
