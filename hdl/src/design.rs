//! One value that describes a core. It is checked where it is made, and everything else reads it.

use crate::baud::{Baud, BaudError};
use crate::lanes::MOST_LANES;
use crate::parts::fifo::SKID_DEPTH;
use crate::prefix::Prefix;
use lzwcam_constraints::{Board, Part};
use lzwcam_link::{DEFAULT_BAUD, Direction};
use lzwcam_model::cam::Cam;
use lzwcam_model::cam::geometry::Geometry;
use lzwcam_model::{CODE_BITS, Config, ConfigError, Format};
use std::ops::Deref;

/// A top module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Core {
    /// Bytes to a stream.
    Compressor,
    /// A stream to bytes.
    Decompressor,
    /// Either, chosen per packet.
    Codec,
    /// The codec behind a serial line.
    Board,
}

impl Core {
    /// Every core.
    pub const ALL: &[Core] = &[Self::Compressor, Self::Decompressor, Self::Codec, Self::Board];
    /// Those with stream ports.
    pub const PORTABLE: &[Core] = &[Self::Compressor, Self::Decompressor, Self::Codec];

    /// Its name, what it does, and the bytes of its input and its output.
    fn row(self) -> (&'static str, &'static [Direction], [usize; 2]) {
        use Direction::{Compress, Decompress};
        match self {
            Self::Compressor => ("compressor", &[Compress], [1, 2]),
            Self::Decompressor => ("decompressor", &[Decompress], [2, 1]),
            Self::Codec => ("codec", &[Compress, Decompress], [1, 1]),
            Self::Board => ("board", &[Compress, Decompress], [1, 1]),
        }
    }

    /// The core that does this and nothing else.
    pub fn only(direction: Direction) -> Self {
        match direction {
            Direction::Compress => Self::Compressor,
            Direction::Decompress => Self::Decompressor,
        }
    }

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        self.row().0
    }

    /// What it does.
    pub fn directions(self) -> &'static [Direction] {
        self.row().1
    }

    /// Whether it has a compressing engine.
    pub fn compresses(self) -> bool {
        self.directions().contains(&Direction::Compress)
    }

    /// Whether it has a decompressing engine.
    pub fn decompresses(self) -> bool {
        self.directions().contains(&Direction::Decompress)
    }
}

/// Several compressors in one core, and the block that each takes in its turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lanes {
    count: usize,
    block: usize,
}

impl Lanes {
    /// The bytes of a block, unless another size is given.
    pub const BLOCK: u64 = 8192;

    /// Checks them.
    pub fn new(count: usize, block: u64) -> Result<Self, DesignError> {
        if !count.is_power_of_two() || !(2..=MOST_LANES).contains(&count) {
            return Err(DesignError::LaneCount);
        }
        let fits = (16..=1 << 16).contains(&block) && block.is_multiple_of(count as u64);
        fits.then_some(Self { count, block: block as usize }).ok_or(DesignError::LaneBlock(count))
    }

    /// The compressors.
    pub fn count(self) -> usize {
        self.count
    }

    /// The bytes of a block.
    pub fn block(self) -> u64 {
        self.block as u64
    }

    /// The input beats of a block.
    pub fn words(self) -> usize {
        self.block / self.count
    }
}

/// What is asked for. [`check`](Self::check) makes a [`Design`] of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Spec {
    /// The core.
    pub core: Core,
    /// The width of a code, which gives the size of the dictionary.
    pub bits: u8,
    /// The kind of CAM, for a core that has one.
    pub cam: Cam,
    /// What the `cfg_` ports are tied to; `None` leaves them live. Its size gives way to `bits`.
    pub tied: Option<Config>,
    /// Whether it has `s_axis_tuser`, which ends a segment.
    pub flush: bool,
    /// For a compressor of several.
    pub lanes: Option<Lanes>,
    /// What it is placed on, which makes no difference to its Verilog. A board has its own.
    pub part: Part,
    /// The start of the names.
    pub prefix: Prefix,
    /// For the board: which one.
    pub board: Board,
    /// For the board: its line's rate.
    pub baud: u32,
}

/// Options that cannot be built together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DesignError {
    /// The format or the size is wrong.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The line cannot run at that rate.
    #[error(transparent)]
    Baud(#[from] BaudError),
    /// A board has live `cfg_` ports.
    #[error("the board takes its format with each job, so --format does not apply")]
    TiedBoard,
    /// A board needs a CAM of RAMs.
    #[error("the {} CAM does not fit the board; use --cam split or banked", .0.name())]
    CamTooLarge(Cam),
    /// Not every format has segments.
    #[error("--flush needs --format: z, recycle, gif, tiff or pdf")]
    LiveFlush,
    /// Only some cores have the port.
    #[error("--flush is for --core compressor or codec; a decompressor and a board need no option")]
    NoFlush,
    /// The format has engines of its own.
    #[error("the {} cannot have recycle; --core compressor and --core decompressor can", .0.name())]
    NoRecycle(Core),
    /// The number of lanes is wrong.
    #[error("--lanes is 2, 4 or 8")]
    LaneCount,
    /// A block is a whole number of beats, and must fit in a lane's queues.
    #[error("with --lanes {0}, --block is a multiple of {0}, from 16 to 64K")]
    LaneBlock(usize),
    /// Something else rules lanes out.
    #[error("--lanes {0}")]
    NoLanes(&'static str),
    /// The board's FPGA is too small.
    #[error("--board {0} has block RAMs for --bits {1} at most")]
    TooManyBits(&'static str, u8),
}

impl Spec {
    /// The core with live `cfg_` ports and default options.
    pub fn new(core: Core) -> Self {
        Self {
            core,
            bits: CODE_BITS as u8,
            cam: Cam::default(),
            tied: None,
            flush: false,
            lanes: None,
            part: Part::HX8K,
            prefix: Prefix::default(),
            board: Board::default(),
            baud: DEFAULT_BAUD,
        }
    }

    /// For a core of the `recycle` format, which has engines and a CAM of its own: its options.
    pub fn recycled(&self) -> Option<Config> {
        self.tied.filter(|config| config.format() == Format::Recycle)
    }

    fn against_lanes(&self) -> Option<&'static str> {
        let has_segments = self.tied.is_some_and(|config| config.check_segments().is_ok());
        let reasons = [
            (
                self.core != Core::Compressor,
                "is for --core compressor; any decompressor reads its stream",
            ),
            (
                self.recycled().is_some(),
                "needs blocks that are apart, and recycle keeps its dictionary; use --format z",
            ),
            (!has_segments, "needs --format: z, tiff, pdf, or gif with a minimum code size of 8"),
            (self.flush, "has no flush port; leave out --flush, or --lanes"),
            (
                self.tied.is_some_and(|it| it.row().is_some()),
                "has a delta with no rows; leave out --row, or --lanes",
            ),
        ];
        reasons.into_iter().find_map(|(holds, why)| holds.then_some(why))
    }

    /// Checks the options, and sets to their defaults those that the core has no use for.
    pub fn check(mut self) -> Result<Design, DesignError> {
        let (plain, sized) =
            (Self::new(self.core), self.tied.unwrap_or_default().with_bits(self.bits)?);
        self.tied = self.tied.and(Some(sized));
        if self.recycled().is_some() && self.core.directions().len() > 1 {
            return Err(DesignError::NoRecycle(self.core));
        }
        if !self.core.compresses() || self.recycled().is_some() {
            self.cam = plain.cam;
        }
        if self.flush && (!self.core.compresses() || self.core == Core::Board) {
            return Err(DesignError::NoFlush);
        } else if self.flush {
            self.tied.ok_or(DesignError::LiveFlush)?.check_segments()?;
        }
        if let Some(why) = self.lanes.and_then(|_| self.against_lanes()) {
            return Err(DesignError::NoLanes(why));
        }
        if self.core == Core::Board {
            self.part = self.board.part;
        }
        if self.core != Core::Board {
            (self.board, self.baud) = (plain.board, plain.baud);
        } else if self.bits > self.board.most_bits {
            return Err(DesignError::TooManyBits(self.board.name, self.board.most_bits));
        } else if self.tied.is_some() {
            return Err(DesignError::TiedBoard);
        } else if self.cam.geometry(self.bits).banks == 0 {
            return Err(DesignError::CamTooLarge(self.cam));
        }
        Ok(Design { line: Baud::new(self.baud, self.board)?, spec: self })
    }
}

/// A core with its options, which can be built. It reads as its [`Spec`].
#[derive(Clone, Debug, PartialEq)]
pub struct Design {
    spec: Spec,
    line: Baud,
}

impl Deref for Design {
    type Target = Spec;

    fn deref(&self) -> &Spec {
        &self.spec
    }
}

impl Design {
    /// The core with live `cfg_` ports and default options.
    pub fn new(core: Core) -> Self {
        Spec::new(core).check().expect("the defaults go together")
    }

    /// The same with some options changed.
    pub fn with(&self, change: impl FnOnce(&mut Spec)) -> Result<Self, DesignError> {
        let mut spec = self.spec.clone();
        change(&mut spec);
        spec.check()
    }

    /// The engines that work at once.
    pub fn engines(&self) -> usize {
        self.lanes.map_or(1, Lanes::count)
    }

    /// The bytes in a beat of its input, and of its output.
    pub fn beat_bytes(&self) -> [usize; 2] {
        self.core.row().2.map(|bytes| bytes * self.engines())
    }

    /// The shape of its CAM.
    pub fn geometry(&self) -> Geometry {
        self.cam.geometry(self.bits)
    }

    /// With the output ready, the most clocks from a flush beat to its segment's last beat: when the CAM
    /// is not being swept, when it is, and when each beat that waits in the core is a flush too.
    pub fn flush_clocks(&self) -> [u64; 3] {
        const PIPELINE: u64 = 34;
        let sweeps = self.geometry().banks > 0 && self.recycled().is_none();
        let sweep = 4 + if sweeps { self.geometry().rows() as u64 } else { 0 };
        let has_delta = self.tied.is_some_and(|config| config.delta().is_some());
        let waiting = (SKID_DEPTH * (1 + usize::from(has_delta))) as u64;
        [PIPELINE, PIPELINE + sweep, (PIPELINE + sweep) * waiting + PIPELINE]
    }

    /// The board's serial line.
    pub fn line(&self) -> Baud {
        self.line
    }

    /// Every configuration that it takes.
    pub fn configs(&self) -> Vec<Config> {
        self.tied.map_or_else(|| Config::all_with(self.bits), |config| vec![config])
    }

    /// The name of the top module, and of the files.
    pub fn top(&self) -> String {
        format!("{}_{}", self.prefix.0, self.core.name())
    }

    /// The command that exports it.
    pub fn command(&self) -> String {
        format!("lzwcam verilog {} -o DIR", self.options())
    }

    /// The options that describe it.
    pub fn options(&self) -> String {
        let plain = Spec::new(self.core);
        let mut command = format!("--core {}", self.core.name());
        let mut option = |differs: bool, name: &str, value: &dyn ToString| {
            if differs {
                command += &format!(" --{name} {}", value.to_string());
            }
        };
        if let Some(config) = self.tied {
            let format = config.format();
            option(true, "format", &format);
            option(format == Format::Gif, "min-code-size", &config.min_code_size());
            option(format == Format::Pdf, "early-change", &u8::from(config.early_change()));
            option(config.when_full() != format.policies()[0], "when-full", &config.when_full());
            config.delta().inspect(|delta| option(true, "delta", delta));
            config.row().inspect(|row| option(true, "row", row));
        }
        option(self.bits != plain.bits, "bits", &self.bits);
        option(self.cam != plain.cam, "cam", &self.cam.name());
        if let Some(lanes) = self.lanes {
            option(true, "lanes", &lanes.count());
            option(lanes.block() != Lanes::BLOCK, "block", &lanes.block());
        }
        option(self.prefix != plain.prefix, "prefix", &self.prefix.0);
        option(self.board != plain.board, "board", &self.board.name);
        option(self.baud != plain.baud, "baud", &self.baud);
        command + if self.flush { " --flush" } else { "" }
    }
}
