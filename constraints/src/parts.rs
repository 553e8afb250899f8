/// FPGAs that share their tools.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FpgaFamily {
    /// Its name.
    pub name: &'static str,
    /// yosys's command for it.
    pub synthesis: &'static str,
    /// Its nextpnr, and the Debian package of that if there is one.
    pub nextpnr: (&'static str, Option<&'static str>),
    /// What [`Part::cells`] counts.
    pub cell_name: &'static str,
    /// In nextpnr's report: those, and the block RAMs.
    pub bels: [&'static str; 2],
    /// In yosys's netlist, how the types of its block RAMs start.
    pub ram_types: &'static [&'static str],
}

impl FpgaFamily {
    /// Lattice's iCE40.
    pub const ICE40: FpgaFamily = FpgaFamily {
        name: "iCE40",
        synthesis: "synth_ice40",
        nextpnr: ("nextpnr-ice40", Some("nextpnr-ice40")),
        cell_name: "logic cells",
        bels: ["ICESTORM_LC", "ICESTORM_RAM"],
        ram_types: &["SB_RAM"],
    };

    /// Lattice's ECP5.
    pub const ECP5: FpgaFamily = FpgaFamily {
        name: "ECP5",
        synthesis: "synth_ecp5 -nowidelut",
        nextpnr: ("nextpnr-ecp5", None),
        cell_name: "LUT4s",
        bels: ["TRELLIS_COMB", "DP16KD"],
        ram_types: &["DP16KD", "PDPW16KD"],
    };
}

/// An ECP5's block RAMs are in rows, in groups of four.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct RamRows {
    heights: &'static [usize],
    /// The groups to the left of the clock's spine.
    before_spine: usize,
}

/// An FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Part {
    /// The name on the command line, and in reports.
    pub name: &'static str,
    /// Its family.
    pub family: FpgaFamily,
    /// What nextpnr is told, its package and its speed grade among it.
    pub flags: &'static str,
    /// Its logic cells, or its LUT4s.
    pub cells: u64,
    /// Its block RAMs.
    pub rams: u64,
    /// The pins of that package that a design may use.
    pub pins: usize,
    /// For an ECP5: where its block RAMs are.
    ram_rows: RamRows,
    /// Whether the annealer knows its layout and its delays.
    pub is_refined: bool,
    /// The configuration data in its bitstream, which has little else. 0 if no board has it.
    pub bitstream_bytes: usize,
}

impl Part {
    /// Past this share of its cells, in percent, nextpnr tries for minutes and finds no placement: the
    /// registers of a tile must share their enable and their reset.
    pub const FULLEST: u64 = 90;

    /// Whether it has space for so many cells and block RAMs.
    pub fn holds(self, cells: u64, rams: u64) -> bool {
        cells * 100 <= self.cells * Self::FULLEST && rams <= self.rams
    }

    /// Every part, each family's smallest first.
    pub const ALL: &[Part] =
        &[Self::HX1K, Self::UP5K, Self::HX8K, Self::ECP5_25K, Self::ECP5_45K, Self::ECP5_85K];

    /// The largest iCE40.
    pub const HX8K: Part = Part {
        name: "hx8k",
        family: FpgaFamily::ICE40,
        flags: "--hx8k --package cb132",
        cells: 7680,
        rams: 32,
        pins: 95,
        ram_rows: RamRows { heights: &[], before_spine: 0 },
        is_refined: true,
        bitstream_bytes: 135_000,
    };

    /// The iCEstick's.
    pub const HX1K: Part = Part {
        name: "hx1k",
        flags: "--hx1k --package tq144",
        cells: 1280,
        rams: 16,
        pins: 96,
        is_refined: false,
        bitstream_bytes: 0,
        ..Self::HX8K
    };

    /// The iCEBreaker's.
    pub const UP5K: Part = Part {
        name: "up5k",
        flags: "--up5k --package sg48",
        cells: 5280,
        rams: 30,
        pins: 39,
        bitstream_bytes: 104_000,
        ..Self::HX1K
    };

    /// An LFE5U-25F, of the slowest grade.
    pub const ECP5_25K: Part = Part {
        name: "ecp5-25k",
        family: FpgaFamily::ECP5,
        flags: "--25k --package CABGA381 --speed 6",
        cells: 24_288,
        rams: 56,
        pins: 197,
        ram_rows: RamRows { heights: &[25, 37], before_spine: 3 },
        is_refined: false,
        bitstream_bytes: 0,
    };

    /// An LFE5U-45F, likewise.
    pub const ECP5_45K: Part = Part {
        name: "ecp5-45k",
        flags: "--45k --package CABGA381 --speed 6",
        cells: 43_848,
        rams: 108,
        pins: 203,
        ram_rows: RamRows { heights: &[10, 34, 58], before_spine: 4 },
        ..Self::ECP5_25K
    };

    /// An LFE5U-85F, likewise.
    pub const ECP5_85K: Part = Part {
        name: "ecp5-85k",
        flags: "--85k --package CABGA381 --speed 6",
        cells: 83_640,
        rams: 208,
        pins: 205,
        ram_rows: RamRows { heights: &[22, 46, 70, 82], before_spine: 7 },
        ..Self::ECP5_25K
    };

    /// For an ECP5: nextpnr's names for its block RAMs, by row and from the left.
    pub fn ram_places(self) -> Vec<Vec<String>> {
        let RamRows { heights, before_spine } = self.ram_rows;
        let place = |y, at: usize| {
            let x = 4 + at / 4 * 9 + at % 4 * 2 + if at / 4 < before_spine { 0 } else { 2 };
            format!("X{x}/Y{y}/EBR{}", at % 4)
        };
        let row = |&y| (0..self.rams as usize / heights.len()).map(|at| place(y, at)).collect();
        heights.iter().map(row).collect()
    }
}
