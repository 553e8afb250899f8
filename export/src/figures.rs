//! The published sizes and clocks, which `scripts/benchmark` writes into `figures.tsv`. The data
//! sheets, the default seeds, the docs' tables and the checks on them all come from there.

use lzwcam_constraints::{Board, Part};
use lzwcam_hdl::{Core, Design, Feature, Lanes, Spec};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, Samples, WhenFull};
use sha2::{Digest, Sha256};
use std::collections::HashMap;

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
    /// The [`fingerprint`] of what was measured.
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

    /// Its line in the file.
    pub fn line(&self) -> String {
        let clocks = self
            .megahertz
            .each_ref()
            .map(|seeds| seeds.iter().map(f64::to_string).collect::<Vec<_>>().join(" "));
        let Self { options, part, fingerprint, cells, rams, .. } = self;
        format!("{options}\t{}\t{fingerprint}\t{cells}\t{rams}\t{}\n", part.name, clocks.join("\t"))
    }
}

/// A hash of the Verilog that yosys reads, less its comments and its choice of names. While that stays the same, so do the
/// design's cells and RAMs. A name moves the placement only as a seed does.
pub fn fingerprint(design: &Design) -> String {
    let (verilog, mut conditions) = (crate::verilog(design), Vec::new());
    let (mut names, mut hash) = (HashMap::new(), Sha256::new());
    for line in verilog.lines().flat_map(|line| line.split("//").next()).map(str::trim) {
        let is_other = |letter: char| !letter.is_ascii_alphanumeric() && !"_'".contains(letter);
        match line.split_once(' ').unwrap_or((line, "")) {
            ("`ifdef", name) => conditions.push(name == "YOSYS"),
            ("`else", _) => conditions.last_mut().into_iter().for_each(|it| *it = !*it),
            ("`endif", _) => drop(conditions.pop()),
            _ if conditions.contains(&false) => {}
            _ => {
                for token in line.split_inclusive(is_other) {
                    let word = token.trim_end_matches(is_other);
                    if word.starts_with(char::is_alphabetic) {
                        let count = names.len();
                        hash.update(format!("${}", names.entry(word).or_insert(count)));
                    } else {
                        hash.update(word);
                    }
                    hash.update(token[word.len()..].trim());
                }
            }
        }
    }
    format!("{:x}", hash.finalize())[..12].into()
}

/// The file's first line.
pub const HEADER: &str =
    "options\tpart\tfingerprint\tcells\tRAMs\tbare MHz\tplain MHz\trefined MHz\n";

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

/// On the design's part: its own, or else those of the same core with `cfg_` ports, or else with its family's first format.
pub fn nearest(design: &Design) -> Option<Figures> {
    let like = |tied| {
        let named = |flush| {
            let Spec { cam, bits, lanes, board, on_board, .. } = **design;
            let spec = Spec { tied, flush, cam, bits, lanes, on_board, ..Spec::new(design.core) };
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
    [design.tied].into_iter().chain(with_ports).chain([plainest]).find_map(like)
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
    let bare = |it: Config| Config::new(it.format()).with_when_full(it.when_full()).ok();
    let mut figures =
        nearest(&design.with(|it| (it.tied, it.flush) = (it.tied.and_then(bare), false)).ok()?)?;
    let stages = design.tied.map_or(0, stage_cells)
        * (design.core.directions().len() * design.engines()) as u64;
    figures.cells += figures.cells / 25 + stages + u64::from(design.flush) * FLUSH_CELLS;
    Some((figures, false))
}

/// A design that has figures.
#[derive(Clone, Debug)]
pub struct Published {
    /// The design, on its part.
    pub design: Design,
    /// Its flows, of which the last is the usual one.
    pub flows: Vec<Flow>,
    /// It is measured beside other logic too.
    pub is_crowded: bool,
    /// The slow tests build it even if its Verilog is unchanged, since the flow may not be.
    pub is_rebuilt: bool,
}

/// The designs that have figures.
pub fn published() -> Vec<Published> {
    use Cam::{Banked, Split};
    use Core::{Codec, Compressor, Decompressor};
    let (z, any_format) = (Some(Config::default()), None);
    let (recycle, delta) =
        (Some(Config::new(Format::Recycle)), Config::default().with_delta(2).ok());
    let sampled =
        |format, samples, channels| Config::new(format).with_samples(samples, channels).ok();
    let resetting = Config::default().with_when_full(WhenFull::Reset).ok();
    let core = |core, tied, cam, bits| Spec { tied, cam, bits, ..Spec::new(core) };
    let (split, reader) =
        (|bits| core(Compressor, z, Split, bits), |bits| core(Decompressor, z, Banked, bits));
    let on = |part, spec| Spec { part, ..spec };
    let lanes =
        |part, count| Spec { part, lanes: Lanes::new(count, Lanes::BLOCK).ok(), ..split(12) };
    let board =
        |board, cam, bits| Spec { board, on_board: true, ..core(Codec, any_format, cam, bits) };
    let aboard = |board, spec| Spec { board, on_board: true, ..spec };
    let sampler = |cam| core(Compressor, sampled(Format::Recycle, Samples::Le16, 1), cam, 12);
    // Each has the flows before its usual one, and whether it is crowded and is rebuilt.
    let (all, bare, usual) = (&[Flow::Bare, Flow::Plain][..], &[Flow::Bare][..], &[][..]);
    let rows = [
        (split(12), all, true, true),
        (reader(12), all, true, true),
        (core(Compressor, z, Banked, 12), all, true, true),
        (core(Compressor, recycle, Split, 12), all, true, true),
        (core(Compressor, recycle, Split, 11), bare, false, false),
        (core(Compressor, recycle, Split, 10), bare, false, false),
        (core(Compressor, recycle, Banked, 12), all, false, false),
        (core(Decompressor, recycle, Banked, 12), all, false, false),
        (core(Compressor, recycle, Banked, 11), usual, false, false),
        (core(Compressor, recycle, Banked, 10), usual, false, false),
        (split(11), usual, false, false),
        (split(10), usual, false, false),
        (core(Compressor, z, Banked, 11), usual, false, false),
        (core(Compressor, z, Banked, 10), usual, false, false),
        (reader(11), usual, false, false),
        (reader(10), usual, false, false),
        (core(Compressor, any_format, Banked, 12), bare, false, false),
        (core(Decompressor, any_format, Banked, 12), bare, false, false),
        (Spec { flush: true, ..core(Compressor, delta, Split, 12) }, usual, false, false),
        (core(Decompressor, delta, Banked, 12), usual, false, false),
        (core(Compressor, sampled(Format::Z, Samples::Le16, 1), Split, 12), bare, false, false),
        (core(Compressor, sampled(Format::Z, Samples::Le16, 12), Split, 12), bare, false, false),
        (
            core(Compressor, sampled(Format::Recycle, Samples::Le16, 12), Split, 12),
            bare,
            false,
            false,
        ),
        (core(Codec, any_format, Split, 12), usual, false, true),
        (core(Codec, any_format, Banked, 12), bare, false, false),
        (board(Board::CU, Split, 12), usual, false, false),
        (board(Board::CU, Banked, 12), usual, false, false),
        (aboard(Board::CU, split(12)), usual, false, false),
        (aboard(Board::CU, sampler(Split)), usual, false, false),
        (aboard(Board::CU, reader(12)), usual, false, false),
        (on(Part::HX1K, core(Compressor, resetting, Split, 10)), usual, false, true),
        (on(Part::HX1K, reader(10)), usual, false, true),
        (on(Part::UP5K, split(11)), usual, false, true),
        (on(Part::UP5K, core(Compressor, z, Banked, 11)), usual, false, false),
        (on(Part::UP5K, reader(11)), usual, false, true),
        (board(Board::ICEBREAKER, Banked, 11), usual, false, false),
        (aboard(Board::ICEBREAKER, sampler(Split)), usual, false, false),
        (on(Part::ECP5_25K, split(12)), usual, false, true),
        (on(Part::ECP5_25K, core(Compressor, recycle, Split, 12)), bare, false, false),
        (on(Part::ECP5_25K, reader(12)), usual, false, false),
        (lanes(Part::ECP5_25K, 2), usual, false, false),
        (lanes(Part::ECP5_45K, 4), usual, false, false),
        (lanes(Part::ECP5_85K, 8), usual, false, false),
    ];
    let publish = |(spec, more, is_crowded, is_rebuilt): (Spec, &[Flow], _, _)| {
        let design = spec.check().expect("it can be built");
        let flows = [more, &[Flow::usual(design.part)]].concat();
        Published { design, flows, is_crowded, is_rebuilt }
    };
    rows.map(publish).into()
}
