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
mod hash;
mod overflow;
mod parallel;
mod port;
mod slot;
mod split;
mod sweep;

pub use critical::Select;
pub use port::{CamPort, CamUser};
pub use slot::{SLOT_BITS, SlotPort, SlotRam, SlotUser};
pub use sweep::Sweep;

use crate::design::Design;
use crate::prelude::*;
use banked::BankedCam;
use lzwcam_model::cam::Cam;
use parallel::ParallelCam;
use split::SplitCam;

/// The design's CAM, of whichever kind, less its RAMs. It adds no logic.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct AnyCam {
    pub clock: Input<Clock>,
    pub port: CamPort,
    pub ram: Vec<SlotUser>,
    banked: Vec<BankedCam>,
    parallel: Vec<ParallelCam>,
    split: Vec<SplitCam>,
    about: About<Self>,
}

impl AnyCam {
    pub fn new(design: &Design) -> Self {
        let geometry = design.geometry();
        Self {
            ram: several(geometry.banks),
            banked: only_if(design.cam == Cam::Banked, || BankedCam::new(geometry)),
            parallel: only_if(design.cam == Cam::Parallel, || ParallelCam::new(geometry)),
            split: only_if(design.cam == Cam::Split, || SplitCam::new(geometry)),
            ..Self::default()
        }
    }
}

impl Logic for AnyCam {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.banked.len() {
            self.banked[i].clock.next = self.clock.val();
            CamPort::link(&mut self.port, &mut self.banked[i].port);
            for bank in 0..self.ram.len() {
                SlotUser::link(&mut self.ram[bank], &mut self.banked[i].ram[bank]);
            }
        }
        for i in 0..self.split.len() {
            self.split[i].clock.next = self.clock.val();
            CamPort::link(&mut self.port, &mut self.split[i].port);
            for bank in 0..self.ram.len() {
                SlotUser::link(&mut self.ram[bank], &mut self.split[i].ram[bank]);
            }
        }
        for i in 0..self.parallel.len() {
            self.parallel[i].clock.next = self.clock.val();
            CamPort::link(&mut self.port, &mut self.parallel[i].port);
        }
    }
}
