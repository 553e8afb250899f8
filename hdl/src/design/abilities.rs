//! What each family of engines and each shell can do, as rows of data. The refusals come from here, and
//! so does a table in the docs.

use Feature::*;
use lzwcam_model::{Config, Fault, Format, stages::AnyStage};

/// Something that a design may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    Decompressor,
    Codec,
    LiveFormat,
    NoSegments,
    ParallelCam,
    FlushPort,
    Delta,
    Samples,
    Rows,
    Lanes,
}

/// Each feature in words, in their order.
const FEATURES: [(Feature, &str); 10] = [
    (Decompressor, "a decompressor"),
    (Codec, "both directions in one core"),
    (LiveFormat, "cfg_ ports to choose its format"),
    (NoSegments, "a format that cannot be flushed"),
    (ParallelCam, "--cam parallel"),
    (FlushPort, "--flush"),
    (Delta, "--delta"),
    (Samples, "--samples"),
    (Rows, "--row"),
    (Lanes, "--lanes"),
];

impl Feature {
    /// Those that a format's options ask for.
    pub fn of(config: Config) -> impl Iterator<Item = Self> {
        let no_segments = config.check_segments().err().map(|_| NoSegments);
        // The shells treat any other stage as they do samples.
        let other = AnyStage::of(config).filter(|_| config.delta().is_none());
        let stages =
            [config.delta().map(|_| Delta), other.map(|_| Samples), config.row().map(|_| Rows)];
        stages.into_iter().flatten().chain(no_segments)
    }
}

/// A name, and each feature that it lacks, with what to do instead.
type Limits = (&'static str, &'static [(Feature, &'static str)]);

/// A family or a shell lacks what was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} cannot have {what}; {2}", what = FEATURES[*.1 as usize].1)]
pub struct Refusal(&'static str, Feature, &'static str);

fn check((name, lacks): Limits, asked: &[Feature]) -> Result<(), Refusal> {
    let lack = lacks.iter().find(|(feature, _)| asked.contains(feature));
    lack.map_or(Ok(()), |&(feature, remedy)| Err(Refusal(name, feature, remedy)))
}

/// Formats that have their engines in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// `z`, `gif`, `tiff`, `pdf` and `raw`.
    Standard,
    Recycle,
}

#[non_exhaustive]
pub struct FamilyRow {
    limits: Limits,
    /// Its stream ends with a CRC.
    pub has_check: bool,
    /// A flush is the engine's own work, and empties nothing.
    pub keeps_dictionary: bool,
    /// What can be wrong with a compressor's input, and with a decompressor's.
    pub faults: [&'static [Fault]; 2],
}

impl Family {
    pub fn of(format: Format) -> Self {
        if format == Format::Recycle { Self::Recycle } else { Self::Standard }
    }

    pub fn row(self) -> FamilyRow {
        use Fault::*;
        const RECYCLE_LACKS: &[(Feature, &str)] = &[
            (Codec, "use --core compressor, or --core decompressor"),
            (LiveFormat, "give --format"),
            (NoSegments, "use --format raw"),
            (ParallelCam, "use --cam split or banked, or --format z"),
            (Lanes, "its blocks share a dictionary, so use --format z"),
        ];
        match self {
            Self::Standard => FamilyRow {
                limits: ("a standard format", &[]),
                has_check: false,
                keeps_dictionary: false,
                faults: [&[ByteTooLarge], &[BadHeader, BadCode, TooManyEntries, MissingEoi]],
            },
            Self::Recycle => FamilyRow {
                limits: ("recycle", RECYCLE_LACKS),
                has_check: true,
                keeps_dictionary: true,
                faults: [&[], &[BadHeader, BadCode, BadCheck]],
            },
        }
    }

    pub fn check(self, asked: &[Feature]) -> Result<(), Refusal> {
        check(self.row().limits, asked)
    }

    pub fn has(self, feature: Feature) -> bool {
        self.check(&[feature]).is_ok()
    }
}

/// What is round a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shell {
    /// Two streams.
    Ports,
    /// Two wide streams, and several chains.
    Lanes,
    /// A serial line.
    Board,
}

impl Shell {
    fn limits(self) -> Limits {
        const SEGMENTS: &str =
            "it needs --format: z, tiff, pdf, or gif with a minimum code size of 8";
        const ANY_READER: &str = "use --core compressor, whose stream any decompressor reads";
        const LANES_LACK: &[(Feature, &str)] = &[
            (Decompressor, ANY_READER),
            (Codec, ANY_READER),
            (LiveFormat, SEGMENTS),
            (NoSegments, SEGMENTS),
            (FlushPort, "leave out --flush, or --lanes"),
            (Samples, "leave out --lanes, or use --delta"),
            (Rows, "leave out --row, or --lanes"),
        ];
        const BOARD_LACKS: &[(Feature, &str)] =
            &[(ParallelCam, "use --cam split or banked"), (Lanes, "--block gives the same bytes")];
        match self {
            Self::Ports => ("a core", &[]),
            Self::Lanes => ("a core with lanes", LANES_LACK),
            Self::Board => ("the board", BOARD_LACKS),
        }
    }

    pub fn check(self, asked: &[Feature]) -> Result<(), Refusal> {
        check(self.limits(), asked)
    }
}

/// The table in `docs/architecture.md`.
pub fn table() -> String {
    let families = [Family::Standard, Family::Recycle].map(|family| family.row().limits);
    let columns = [families, [Shell::Lanes, Shell::Board].map(Shell::limits)].concat();
    let line = |head: &str, cell: &dyn Fn(Limits) -> &'static str| {
        let cells: Vec<_> = columns.iter().map(|&it| cell(it)).collect();
        format!("| {head} | {} |\n", cells.join(" | "))
    };
    let row = |(feature, name)| line(name, &|it| check(it, &[feature]).map_or("no", |()| "yes"));
    line("can have", &|(name, _)| name) + &line("---", &|_| "---") + &FEATURES.map(row).concat()
}
