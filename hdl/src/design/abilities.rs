//! What a design may ask for, and what each shell lacks. A family's row has the same for it. The refusals come from here.

use Feature::*;
use lzwcam_model::{Config, stages::AnyStage};

/// Something that a design may ask for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    Decompressor,
    Codec,
    FormatPorts,
    NoSegments,
    ParallelCam,
    FlushPort,
    Delta,
    Samples,
    Rows,
    Lanes,
    PerClock,
}

/// Each feature in words, in their order.
const FEATURES: [(Feature, &str); 11] = [
    (Decompressor, "a decompressor"),
    (Codec, "both directions in one core"),
    (FormatPorts, "cfg_ ports to choose its format"),
    (NoSegments, "a format that cannot be flushed"),
    (ParallelCam, "--cam parallel"),
    (FlushPort, "--flush"),
    (Delta, "--delta"),
    (Samples, "--samples"),
    (Rows, "--row"),
    (Lanes, "--lanes"),
    (PerClock, "--per-clock"),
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
pub(crate) type Lacks = (&'static str, &'static [(Feature, &'static str)]);

/// A family or a shell lacks what was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} cannot have {what}; {2}", what = FEATURES[*.1 as usize].1)]
pub struct Refusal(&'static str, Feature, &'static str);

impl Refusal {
    pub(crate) fn of((name, lacks): Lacks, asked: &[Feature]) -> Result<(), Self> {
        let lack = lacks.iter().find(|(feature, _)| asked.contains(feature));
        lack.map_or(Ok(()), |&(feature, remedy)| Err(Self(name, feature, remedy)))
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
    /// A sensor and a link.
    Recorder,
}

impl Shell {
    fn lacks(self) -> Lacks {
        const SEGMENTS: &str =
            "it needs --format: z, tiff, pdf, or gif with a minimum code size of 8";
        const ANY_READER: &str = "use --core compressor, whose stream any decompressor reads";
        const LANES_LACK: &[(Feature, &str)] = &[
            (Decompressor, ANY_READER),
            (Codec, ANY_READER),
            (FormatPorts, SEGMENTS),
            (NoSegments, SEGMENTS),
            (FlushPort, "leave out --flush, or --lanes"),
            (Samples, "leave out --lanes, or use --delta"),
            (Rows, "leave out --row, or --lanes"),
            (PerClock, "leave out --lanes"),
        ];
        const BOARD_LACKS: &[(Feature, &str)] =
            &[(ParallelCam, "use --cam split or banked"), (Lanes, "--block gives the same bytes")];
        const ONE_WAY: &str = "read its output with `lzwcam decompress`";
        const CHECKED: &str = "give --format signal or recycle";
        const RECORDER_LACKS: &[(Feature, &str)] = &[
            (Decompressor, ONE_WAY),
            (Codec, ONE_WAY),
            (FormatPorts, CHECKED),
            (NoSegments, CHECKED),
            (ParallelCam, "use --cam split or banked"),
            (FlushPort, "it flushes by itself, with --block or --latency"),
            (Lanes, "use --format signal, with --per-clock"),
        ];
        match self {
            Self::Recorder => ("the recorder", RECORDER_LACKS),
            Self::Ports => ("a core", &[]),
            Self::Lanes => ("a core with lanes", LANES_LACK),
            Self::Board => ("the board", BOARD_LACKS),
        }
    }

    pub fn check(self, asked: &[Feature]) -> Result<(), Refusal> {
        Refusal::of(self.lacks(), asked)
    }
}
