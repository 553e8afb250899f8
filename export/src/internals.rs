//! Blocks from inside the cores as Verilog of their own, for proofs, the virtual board and the examples.

use crate::verilog::{Netlist, PowerUp};
use lzwcam_hdl::kit::Block;
use lzwcam_hdl::{Design, Fifo, System, Word};

/// The FIFO, four bits wide, as the module `fifo`. With a depth of 2 it is the skid buffer.
pub fn fifo<const DEPTH: usize>() -> String
where
    Fifo<Word<4>, DEPTH>: Default,
{
    Netlist::new(&Fifo::<Word<4>, DEPTH>::default(), PowerUp::Unknown).print("fifo", "fifo")
}

/// A board less its PLL, as the module `system`.
pub fn system(design: &Design) -> String {
    top(&System::new(design), "system")
}

/// A whole design for an FPGA whose registers start at 0, such as an example, as the module `name`.
pub fn top(block: &impl Block, name: &str) -> String {
    Netlist::new(block, PowerUp::Zero).print(name, name)
}
