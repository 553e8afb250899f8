//! What a core gets from a board: a clock, and the block RAMs that it leaves for the line's buffers.

use super::{Baud, Core, DesignError, Spec};
use lzwcam_constraints::{Part, PllSettings};
use lzwcam_model::rules;
use lzwcam_protocol::frame::{LEAST_WINDOW, MOST_WINDOW};

/// A board's clocks. Every core meets the lowest, and none the highest.
pub const CLOCKS_MHZ: std::ops::RangeInclusive<u64> = 24..=144;
/// The line has a buffer each way.
const BUFFERS: u64 = 2;

impl Spec {
    /// The block RAMs of one such core on an iCE40, if its CAM has RAMs and it has no lanes.
    pub fn ice40_rams(&self) -> u64 {
        let plan = self.recorder.and_then(|it| it.plan(&self.inner().check().ok()?).ok());
        let own = (self.family().size)(self).0[usize::from(self.bits - rules::BITS.start())];
        own + plan.map_or(0, |it| it.ice40_rams())
    }

    /// Whether its part has the block RAMs for it. Those of any other family are larger than an iCE40's.
    pub fn has_enough_rams(&self) -> bool {
        self.ice40_rams() <= self.part.rams
    }

    /// The widest code with which it fits its board, beside the line's buffers.
    pub fn most_bits(&self) -> u8 {
        let fits = |&bits: &u8| {
            Self { bits, ..self.clone() }.ice40_rams() + BUFFERS <= self.board.part.rams
        };
        rules::BITS.rev().find(fits).unwrap_or(*rules::BITS.start())
    }

    /// The clocks that its board can have, the highest first.
    pub fn clock_steps(&self) -> impl Iterator<Item = u64> + use<> {
        CLOCKS_MHZ.rev().step_by(self.board.clock_step_mhz as usize)
    }

    /// The clock that it has on its board, unless another is asked for: the highest that it meets, and that
    /// makes its baud rate.
    pub fn usual_mhz(&self) -> u64 {
        let Some(clocks) = (self.family().size)(self).1 else {
            return self.board.clock_hz / 1_000_000;
        };
        let most = clocks[usize::from(self.board.part != Part::HX8K)];
        self.clock_steps().find(|&step| step <= most && self.line_at(step).is_ok()).unwrap_or(most)
    }

    /// A clock that it meets on its part, with other logic beside it.
    pub(crate) fn part_mhz(&self) -> u64 {
        let clocks = (self.family().size)(self).1.unwrap_or([*CLOCKS_MHZ.start(); 2]);
        match self.part {
            Part::HX8K | Part::HX1K => clocks[0],
            Part::UP5K => clocks[1],
            _ => clocks[0] * 3 / 4,
        }
    }

    /// Its line, at the PLL's nearest to a clock.
    pub(super) fn line_at(&self, megahertz: u64) -> Result<Baud, DesignError> {
        let step = self.clock_steps().find(|&step| step == megahertz);
        let pll = step.and_then(|it| PllSettings::new(self.board.oscillator_hz, it * 1_000_000));
        let pll = pll.ok_or(DesignError::Clock(self.board.clock_step_mhz))?;
        Ok(Baud::at(self.baud, pll.output_hz)?)
    }

    /// The bytes of the line's input buffer. It holds a tenth of a second at most, since a hello waits behind
    /// what a killed host had sent. With the codec it holds a hundredth, since that leaves little room to route.
    pub fn window(&self) -> usize {
        let spare = self.board.part.rams - self.ice40_rams() - (BUFFERS - 1);
        let most = self.baud as usize / if self.core == Core::Codec { 1000 } else { 100 };
        ((spare as usize).min(most / LEAST_WINDOW) * LEAST_WINDOW).clamp(LEAST_WINDOW, MOST_WINDOW)
    }
}
