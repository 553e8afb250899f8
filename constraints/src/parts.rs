/// An FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The name in reports.
    pub name: &'static str,
    /// What nextpnr is told.
    pub flags: &'static [&'static str],
    /// Its logic cells.
    pub cells: u64,
    /// Its block RAMs.
    pub rams: u64,
    /// The configuration data in its bitstream, which has little else.
    pub bitstream_bytes: usize,
}

impl Part {
    /// The largest iCE40.
    pub const HX8K: Part = Part {
        name: "hx8k",
        flags: &["--hx8k", "--package", "cb132"],
        cells: 7680,
        rams: 32,
        bitstream_bytes: 135_000,
    };
}
