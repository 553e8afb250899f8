//! The shell with stream ports.
//!
//! One table lists a core's ports. The top module, both simulators' pins, the waveform, the testbench
//! and the data sheet all come from it.

mod core;
mod gate;
mod row;
mod table;

pub use core::StreamCore;
pub use row::{Pin, Port, Role, Setting};
pub use table::{Inputs, Outputs};

use crate::design::Design;

impl Design {
    /// Every row of the table. One that this core lacks has no bits, and one that is tied has a value.
    pub fn all_ports(&self) -> Vec<Port> {
        match self.plan() {
            Some(plan) => crate::recorder::ports(self, &plan),
            None if self.on_board => table::board(self),
            None => table::streams(self),
        }
    }

    /// The top module's ports, and the probes too.
    pub fn probed_ports(&self) -> Vec<Port> {
        self.all_ports()
            .into_iter()
            .filter(|port| port.bits > 0 && port.constant.is_none())
            .collect()
    }

    /// The bits of `s_axis_tdata` that are zero bits.
    pub fn unread_bits(&self) -> Pin {
        let masks = self.tied.and_then(|it| it.signal()).map_or(Vec::new(), |it| it.zero_masks());
        masks.repeat(self.per_clock).iter().rfold(0, |all, &mask| all << 8 | Pin::from(mask))
    }

    /// The top module's ports.
    pub fn ports(&self) -> Vec<Port> {
        self.probed_ports().into_iter().filter(|port| !matches!(port.role, Role::Probe)).collect()
    }
}
