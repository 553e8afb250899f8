//! The published sizes and clocks, which `scripts/benchmark` writes into `figures.tsv`. The data
//! sheets, the default seeds, the docs' tables and the checks on them all come from there.

use lzwcam_constraints::Part;
use lzwcam_hdl::{Design, Feature, Spec};
use lzwcam_model::Config;

/// Every clock is measured with the seeds from 1 to this.
pub const SEEDS: u32 = 5;

/// How much help yosys and nextpnr get.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// None: yosys's own command and nextpnr, as in a project of the user's own.
    Bare,
    /// The kit's yosys script, which maps the blocks of the critical loops one by one.
    Plain,
    /// That, the CAM's RAMs pinned, and an annealer of ours after nextpnr's placer.
    Refined,
}

impl Flow {
    /// Every flow.
    pub const ALL: [Flow; 3] = [Self::Bare, Self::Plain, Self::Refined];

    /// What `lzwcam synth` does for a part.
    pub fn usual(part: Part) -> Self {
        if part.is_refined { Self::Refined } else { Self::Plain }
    }
}

/// What was measured of one design.
#[derive(Clone, Debug, PartialEq)]
pub struct Figures {
    /// Its [`Design::options`].
    pub options: String,
    /// What it was placed on.
    pub part: Part,
    /// A hash of the Verilog that was measured.
    pub fingerprint: String,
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
}

/// Reads a file of figures.
pub fn parse(text: &str) -> Vec<Figures> {
    let row = |line: &str| {
        let [options, part, fingerprint, cells, rams, bare, plain, refined] =
            line.split('\t').collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let megahertz =
            [bare, plain, refined].map(|seeds| seeds.split(' ').flat_map(str::parse).collect());
        Some(Figures {
            options: options.into(),
            part: *Part::ALL.iter().find(|it| it.name == part)?,
            fingerprint: fingerprint.into(),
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

/// On the design's part: its own, or else those of the same core with `cfg_` ports, or else with its family's first format,
/// or else those of the first core of its format that takes as many samples on a clock.
pub fn nearest(design: &Design) -> Option<Figures> {
    if design.recorder.is_some() {
        let own =
            all().into_iter().find(|it| it.options == design.options() && it.part == design.part);
        return own.or_else(|| nearest(&design.compressor()));
    }
    let like = |tied| {
        let named = |flush| {
            let Spec { cam, bits, lanes, board, on_board, per_clock, .. } = **design;
            let spec = Spec {
                tied,
                flush,
                cam,
                bits,
                lanes,
                on_board,
                per_clock,
                ..Spec::new(design.core)
            };
            // The Cus differ only in their pins.
            let board = if board.part == spec.board.part { spec.board } else { board };
            let options = Spec { board, ..spec }.check().ok()?.options();
            all().into_iter().find(|row| row.options == options && row.part == design.part)
        };
        named(design.flush).or_else(|| named(false))
    };
    let format = design.tied.unwrap_or_default().format();
    let with_ports = design.family().has(Feature::FormatPorts).then_some(None);
    let plainest = Some(Config::new(format.family().formats()[0]));
    [design.tied].into_iter().chain(with_ports).chain([plainest]).find_map(like).or_else(|| {
        let words = |options: &str| {
            let value =
                |name| options.split(' ').skip_while(|it| *it != name).take(2).collect::<String>();
            ["--core", "--format", "--bits", "--cam", "--per-clock", "--on-board"].map(value)
        };
        let is_alike = |row: &Figures| {
            row.part == design.part && words(&row.options) == words(&design.options())
        };
        all().into_iter().find(is_alike).filter(|_| design.family().built_on.is_some())
    })
}

/// The logic cells that a stage adds, at most: a part for its arithmetic, and one for each bit of its history.
pub fn stage_cells(config: Config) -> u64 {
    let history =
        config.samples().map(|(samples, channels)| samples.width() as u64 * u64::from(channels));
    let logic = config
        .samples()
        .map_or(config.delta().map_or(0, |_| 70), |it| 250 + 120 * it.0.width() as u64);
    let row = config.row().map_or(0, |bytes| 20 + 3 * u64::from(bytes.ilog2()));
    logic + row + 9 * history.or(config.delta().map(u64::from)).unwrap_or(0)
}

/// The figures of a design, and whether they were measured for that very one. If not, they are those of the nearest with no
/// stage, and the cells are the most that the design may have.
pub fn estimate(design: &Design) -> Option<(Figures, bool)> {
    const FLUSH_CELLS: u64 = 60;
    let design = design.with(|spec| spec.prefix = Default::default()).ok()?;
    if let Some(own) = nearest(&design).filter(|it| it.options == design.options()) {
        return Some((own, true));
    }
    if let Some(plan) = design.plan() {
        let (inner, _) = estimate(&design.compressor())?;
        return Some((
            Figures { cells: inner.cells + plan.cells(), rams: design.ice40_rams(), ..inner },
            false,
        ));
    }
    if let Some((format, cells)) = design.family().built_on {
        let on = |part| {
            let Spec { bits, cam, .. } = *design;
            let tied = Some(Config::new(format));
            nearest(&Spec { tied, bits, cam, part, ..Spec::new(design.core) }.check().ok()?)
        };
        let figures = nearest(&design).or_else(|| on(design.part))?;
        let cells = on(Part::HX8K)?.cells + cells(&design);
        return Some((Figures { cells, rams: design.ice40_rams(), ..figures }, false));
    }
    let bare = |it: Config| Config::new(it.format()).with_when_full(it.when_full()).ok();
    let mut figures =
        nearest(&design.with(|it| (it.tied, it.flush) = (it.tied.and_then(bare), false)).ok()?)?;
    let stages = design.tied.map_or(0, stage_cells)
        * (design.core.directions().len() * design.engines()) as u64;
    figures.cells += figures.cells / 25 + stages + u64::from(design.flush) * FLUSH_CELLS;
    Some((figures, false))
}
