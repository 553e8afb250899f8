//! Blocks from inside the cores as Verilog of their own, for proofs and for the virtual board.

use crate::verilog::{PowerUp, print};
use lzwcam_hdl::{Design, Fifo, System, Word};

/// The FIFO, four bits wide, as the module `fifo`. With a depth of 2 it is the skid buffer.
pub fn fifo<const DEPTH: usize>() -> String {
    print(&Fifo::<Word<4>, DEPTH>::default(), "fifo", "fifo", PowerUp::Unknown).text
}

/// A board less its PLL, as the module `system`.
pub fn system(design: &Design) -> String {
    print(&System::new(design), "system", "system", PowerUp::Zero).text
}
