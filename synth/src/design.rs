//! What to export.

use lzwcam_constraints::Board;
use lzwcam_hdl::Baud;
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format};
use std::str::FromStr;

/// A top module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Core {
    /// Bytes to a stream.
    Compressor,
    /// A stream to bytes.
    Decompressor,
    /// Either, chosen per packet.
    Codec,
    /// The codec behind a serial line, for the Alchitry Cu.
    Board,
}

impl Core {
    /// Every core.
    pub const ALL: &[Core] = &[Self::Compressor, Self::Decompressor, Self::Codec, Self::Board];
    /// Those with stream ports.
    pub const PORTABLE: &[Core] = &[Self::Compressor, Self::Decompressor, Self::Codec];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Compressor => "compressor",
            Self::Decompressor => "decompressor",
            Self::Codec => "codec",
            Self::Board => "board",
        }
    }
}

/// The start of each module's and file's name: an identifier in Verilog, Tcl and YAML alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefix(String);

impl Default for Prefix {
    fn default() -> Self {
        Self("lzwcam".into())
    }
}

impl FromStr for Prefix {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const LONGEST: usize = 64;
        // The `_` before the core's name is ours to add.
        let text = text.strip_suffix('_').unwrap_or(text);
        let valid = text.starts_with(|first: char| first.is_ascii_alphabetic())
            && text.len() <= LONGEST
            && text.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_');
        valid
            .then(|| Self(text.into()))
            .ok_or("a prefix is a letter, then up to 63 letters, digits or _")
    }
}

/// A core with its options.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The core.
    pub core: Core,
    /// The kind of CAM. The board's is always banked.
    pub cam: Cam,
    /// What the `cfg_` ports are tied to; `None` leaves them live, as the board's always are.
    pub tied: Option<Config>,
    /// The start of the names.
    pub prefix: Prefix,
    /// For the board: its pins.
    pub board: Board,
    /// For the board: its line's rate.
    pub baud: Baud,
}

impl Design {
    /// The core with live `cfg_` ports and default options.
    pub fn new(core: Core) -> Self {
        Self {
            core,
            cam: Cam::default(),
            tied: None,
            prefix: Prefix::default(),
            board: Board::default(),
            baud: Baud::default(),
        }
    }

    /// The same with its `cfg_` ports tied off.
    pub fn tied_to(self, config: Config) -> Self {
        Self { tied: Some(config), ..self }
    }

    /// The same with this kind of CAM.
    pub fn with_cam(self, cam: Cam) -> Self {
        Self { cam, ..self }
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
        let plain = Self::new(self.core);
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
        }
        option(self.cam != plain.cam, "cam", &self.cam.name());
        option(self.prefix != plain.prefix, "prefix", &self.prefix.0);
        option(self.board != plain.board, "board", &self.board.name());
        option(self.baud != plain.baud, "baud", &self.baud.rate());
        command
    }
}
