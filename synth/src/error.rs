use lzwcam_export::tool::Tool;
use std::path::PathBuf;

/// Why a build or a flash failed. Each is one line.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SynthError {
    /// A tool or a file failed.
    #[error(transparent)]
    Tool(#[from] lzwcam_export::ToolError),
    /// The design does not fit its part. The message says what would.
    #[error("{0}")]
    TooLarge(String),
    /// The board's bitstream would not run at its clock.
    #[error(
        "timing is not met: {fmax_mhz:.1} MHz of {clock_mhz}, so there is no bitstream; try another --seed, or a lower --clock"
    )]
    Timing {
        /// What nextpnr reached.
        fmax_mhz: f64,
        /// What it had to.
        clock_mhz: f64,
    },
    /// None of the board's programmers is on the `PATH`.
    #[error("no programmer is installed for the {board}; run `sudo apt install {}` for {}", tool.package, tool.name)]
    NoProgrammer {
        /// The board's name.
        board: &'static str,
        /// Its first choice.
        tool: Tool,
    },
    /// The programmer cannot be told which of several boards is meant.
    #[error(
        "not flashing, since on this system {0} cannot be told which board is meant; unplug the other FTDI boards"
    )]
    Twins(&'static str),
    /// The programmer cannot open the board. iceprog says the same whether it is absent or locked.
    #[error("the programmer finds no board on USB; plug it in with a data cable")]
    Unreachable,
    /// The programmer may not open the board.
    #[error(
        "no permission to use the board's USB device; add the udev rule of docs/board.md, and plug it in again"
    )]
    NoPermission,
    /// A file to flash is something else.
    #[error("{}: not an iCE40 bitstream for this board; `lzwcam synth --on-board` writes one", .0.display())]
    NotBitstream(PathBuf),
}
