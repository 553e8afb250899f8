//! Blocks from inside the cores as Verilog of their own, for proofs, the virtual board and the examples.

use crate::verilog::{Netlist, PowerUp};
use lzwcam_hdl::kit::Block;
use lzwcam_hdl::{CrossingFifo, Design, Fifo, StreamCore, System, Word};

/// The FIFO, four bits wide, as the module `fifo`. With a depth of 2 it is the skid buffer.
pub fn fifo<const DEPTH: usize>() -> String
where
    Fifo<Word<4>, DEPTH>: Default,
{
    Netlist::new(&Fifo::<Word<4>, DEPTH>::default(), PowerUp::Unknown).print("fifo", "fifo")
}

/// The FIFO between two clocks, as the module `fifo`.
pub fn crossing_fifo(depth: usize, bits: usize, burst: usize) -> String {
    Netlist::new(&CrossingFifo::new(depth, bits, burst), PowerUp::Unknown).print("fifo", "fifo")
}

/// A core's Verilog, but with a wire in place of its engine.
pub fn stages_alone(design: &Design) -> String {
    let netlist = Netlist::new(&StreamCore::stages_alone(design), PowerUp::Unknown);
    crate::top::file(design, &design.ports(), netlist)
}

/// A board less its PLL, as the module `system`.
pub fn system(design: &Design) -> String {
    Netlist::new(&System::new(design), PowerUp::ZeroThenReset).print("system", "system")
}

/// A whole design for an FPGA whose registers start at 0, such as an example, as the module `name`.
pub fn top(block: &impl Block, name: &str) -> String {
    Netlist::new(block, PowerUp::Zero).print(name, name)
}
