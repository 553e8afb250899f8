//! The dictionary of the compressor: each kind of CAM behind one port.
//!
//! A CAM walks the input, a byte on each `step`, and stands still between steps. It holds the code
//! of the string so far: a hit extends the string, and a miss starts a new one with the byte.
//!
//! L is the latency in its geometry.
//!
//! | step | a byte is | and the CAM |
//! |---|---|---|
//! | n | `ahead` | starts on it |
//! | n + L | being searched | answers `hit` |
//! | n + L + 1 | behind | inserts the string, if it missed |

mod bank;
mod banked;
mod cell;
mod cell_array;
mod critical;
mod overflow;
mod parallel;
mod port;
mod slot;
mod split;

pub use critical::Select;
pub use port::{CamPort, CamUser};
pub use slot::{SLOT_BITS, SlotPort, SlotRam, SlotUser};

use crate::blocks::any::{Any, any};
use crate::prelude::*;
use banked::BankedCam;
use lzwcam_model::cam::Cam;
use parallel::ParallelCam;
use split::SplitCam;

#[derive(Default)]
pub struct CamPorts {
    pub port: CamPort,
    pub ram: Vec<SlotUser>,
}

pub type AnyCam = Any<CamPorts>;

/// A design's CAM, less its RAMs.
pub fn of(design: &Design) -> AnyCam {
    let geometry = design.geometry();
    let ports = CamPorts { ram: several(geometry.banks), ..CamPorts::default() };
    match design.cam {
        Cam::Parallel => any!(ParallelCam::new(geometry), ports, [port]),
        Cam::Split => any!(SplitCam::new(geometry), ports, [port, ram]),
        _ => any!(BankedCam::new(geometry), ports, [port, ram]),
    }
}
