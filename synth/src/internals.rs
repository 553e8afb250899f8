//! Blocks from inside the cores as Verilog of their own, for proofs and for the virtual board.

use crate::Export;
use crate::verilog::{self, PowerUp};
use lzwcam_hdl::{Baud, Fifo, System, Word};
use rust_hdl::core::prelude::Block;

fn alone(block: &dyn Block, top: &str, power_up: PowerUp) -> Export {
    let printed = verilog::print(block, top, top, power_up);
    let ports = printed.ports;
    Export { text: printed.text, probed: top.into(), probed_ports: ports.clone(), ports }
}

/// The FIFO, four bits wide, as the module `fifo`. With a depth of 2 it is the skid buffer.
pub fn fifo<const DEPTH: usize>() -> Export {
    alone(&Fifo::<Word<4>, DEPTH>::default(), "fifo", PowerUp::Unknown)
}

/// The board less its PLL, as the module `system`.
pub fn system(baud: Baud) -> Export {
    alone(&System::new(baud), "system", PowerUp::Zero)
}
