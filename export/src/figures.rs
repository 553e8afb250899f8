//! The published sizes and clocks, which `scripts/benchmark` writes into `figures.tsv`. The data
//! sheets, the default seeds, the docs' tables and the checks on them all come from there.

use lzwcam_hdl::{Core, Design, Spec};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format};

/// Every clock is measured with the seeds from 1 to this.
pub const SEEDS: u32 = 5;

/// How much help yosys and nextpnr get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// None: `synth_ice40` and nextpnr, as in a project of the user's own.
    Bare,
    /// The kit's yosys script, which maps the blocks of the critical loops one by one.
    Plain,
    /// That, the CAM's RAMs pinned, and an annealer of ours after nextpnr's placer.
    Refined,
}

impl Flow {
    /// Every flow.
    pub const ALL: [Flow; 3] = [Self::Bare, Self::Plain, Self::Refined];
}

/// What was measured of one design.
#[derive(Clone, Debug, PartialEq)]
pub struct Figures {
    /// Its [`Design::options`].
    pub options: String,
    /// Logic cells, as `lzwcam synth` builds it.
    pub cells: u64,
    /// Block RAMs.
    pub rams: u64,
    /// For each of [`Flow::ALL`], the MHz of each seed, or nothing if it was not measured.
    pub megahertz: [Vec<f64>; 3],
}

impl Figures {
    /// The seeds with their clocks, the slowest first.
    pub fn ranked(&self, flow: Flow) -> Vec<(u32, f64)> {
        let mut seeds: Vec<_> = (1..).zip(self.megahertz[flow as usize].iter().copied()).collect();
        seeds.sort_by(|a, b| a.1.total_cmp(&b.1));
        seeds
    }

    /// The median clock, with its seed.
    pub fn median(&self, flow: Flow) -> Option<(u32, f64)> {
        self.ranked(flow).get(SEEDS as usize / 2).copied()
    }

    /// The seed of the highest clock.
    pub fn best_seed(&self, flow: Flow) -> u32 {
        self.ranked(flow).last().map_or(1, |best| best.0)
    }

    /// Its line in the file.
    pub fn line(&self) -> String {
        let clocks = self
            .megahertz
            .each_ref()
            .map(|seeds| seeds.iter().map(f64::to_string).collect::<Vec<_>>().join(" "));
        format!("{}\t{}\t{}\t{}\n", self.options, self.cells, self.rams, clocks.join("\t"))
    }
}

/// The file's first line.
pub const HEADER: &str = "options\tcells\tRAMs\tbare MHz\tplain MHz\trefined MHz\n";

/// Reads a file of figures.
pub fn parse(text: &str) -> Vec<Figures> {
    let row = |line: &str| {
        let [options, cells, rams, bare, plain, refined] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let megahertz =
            [bare, plain, refined].map(|seeds| seeds.split(' ').flat_map(str::parse).collect());
        Some(Figures {
            options: options.into(),
            cells: cells.parse().ok()?,
            rams: rams.parse().ok()?,
            megahertz,
        })
    };
    text.lines().skip(1).map(|line| row(line).expect("the benchmark wrote it")).collect()
}

/// All that is published.
pub fn all() -> Vec<Figures> {
    parse(include_str!("figures.tsv"))
}

/// Those of the design, or else of the same core with live `cfg_` ports, or else as `z`. A `recycle`
/// core is only like another.
pub fn nearest(design: &Design) -> Option<Figures> {
    let like = |tied| {
        let named = |flush| {
            let spec =
                Spec { tied, flush, cam: design.cam, bits: design.bits, ..Spec::new(design.core) };
            let options = spec.check().ok()?.options();
            all().into_iter().find(|row| row.options == options)
        };
        named(design.flush).or_else(|| named(false))
    };
    if let Some(config) = design.recycled() {
        return like(design.tied).or_else(|| like(Some(Config::new(config.format()))));
    }
    like(design.tied).or_else(|| like(None)).or_else(|| like(Some(Config::default())))
}

/// The designs that have figures, and the flows for each.
pub fn published() -> Vec<(Design, &'static [Flow])> {
    use Core::{Board, Codec, Compressor, Decompressor};
    use Flow::{Bare, Refined};
    let (z, live, banked, split) = (Some(Config::default()), None, Cam::Banked, Cam::Split);
    let recycle = Some(Config::new(Format::Recycle));
    let rows: &[(_, _, _, _, &[Flow])] = &[
        (Compressor, z, split, 12, &Flow::ALL),
        (Decompressor, z, banked, 12, &Flow::ALL),
        (Compressor, z, banked, 12, &Flow::ALL),
        (Compressor, recycle, banked, 12, &Flow::ALL),
        (Decompressor, recycle, banked, 12, &Flow::ALL),
        (Compressor, recycle, banked, 11, &[Refined]),
        (Compressor, recycle, banked, 10, &[Refined]),
        (Compressor, z, split, 11, &[Refined]),
        (Compressor, z, split, 10, &[Refined]),
        (Compressor, z, banked, 11, &[Refined]),
        (Compressor, z, banked, 10, &[Refined]),
        (Decompressor, z, banked, 11, &[Refined]),
        (Decompressor, z, banked, 10, &[Refined]),
        (Compressor, live, banked, 12, &[Bare, Refined]),
        (Decompressor, live, banked, 12, &[Bare, Refined]),
        (Codec, live, split, 12, &[Refined]),
        (Codec, live, banked, 12, &[Bare, Refined]),
        (Board, live, split, 12, &[Refined]),
        (Board, live, banked, 12, &[Refined]),
    ];
    let design = |&(core, tied, cam, bits, flows)| {
        (Spec { tied, cam, bits, ..Spec::new(core) }.check().expect("it can be built"), flows)
    };
    let mut designs: Vec<_> = rows.iter().map(design).collect();
    // The first two again, as for a sensor.
    let for_sensor = |(design, _): &(Design, _)| {
        let sensor = |spec: &mut Spec| {
            (spec.tied, spec.flush) =
                (Config::default().with_delta(2).ok(), spec.core.compresses());
        };
        (design.with(sensor).expect("it can be built"), &[Refined][..])
    };
    designs.extend(designs[..2].iter().map(for_sensor).collect::<Vec<_>>());
    designs
}
