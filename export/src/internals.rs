//! Blocks from inside the cores as Verilog of their own, for proofs, the virtual board and the examples.

use crate::verilog::{Netlist, PowerUp};
use lzwcam_hdl::kit::Block;
use lzwcam_hdl::{Core, Design, Fifo, Spec, StreamCore, System, Word};
use lzwcam_model::{Config, Format, Samples, cam::Cam};

/// The FIFO, four bits wide, as the module `fifo`. With a depth of 2 it is the skid buffer.
pub fn fifo<const DEPTH: usize>() -> String
where
    Fifo<Word<4>, DEPTH>: Default,
{
    Netlist::new(&Fifo::<Word<4>, DEPTH>::default(), PowerUp::Unknown).print("fifo", "fifo")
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

/// The seeds with which the tests run the testbench of each [`audited`] core.
pub const SEEDS: std::ops::RangeInclusive<u32> = 1..=6;

/// The cores whose tests are measured with mutants. Between them they have each family, direction, stage and CAM with RAMs.
pub fn audited() -> Vec<Design> {
    use {Cam::*, Core::*};
    let (z, recycle) = (Config::default(), Config::new(Format::Recycle));
    let cores = [
        (Compressor, None, Banked, false),
        (Compressor, Some(z), Split, false),
        (Decompressor, None, Banked, false),
        (Compressor, recycle.with_samples(Samples::Le16, 2).ok(), Split, true),
        (Compressor, recycle.with_delta(2).ok(), Banked, false),
        (Decompressor, recycle.with_samples(Samples::Logic16, 1).ok(), Banked, false),
    ];
    let spec = |(core, tied, cam, flush)| Spec { tied, cam, flush, ..Spec::new(core) };
    cores.map(|it| spec(it).check().expect("it can be built")).into()
}
