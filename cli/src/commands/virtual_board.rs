//! `virtual-board`.

use crate::options::DictionaryOptions;
use crate::terminal;
use anyhow::Result;
use clap::Args;
use lzwcam_hdl::{Core, Spec};
use lzwcam_sim::board::VirtualBoard;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    dictionary: DictionaryOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let design = options
        .dictionary
        .design(Spec { baud: lzwcam_link::MAX_BAUD, ..Spec::new(Core::Board) })?;
    terminal::note("building the board's simulation, which takes half a minute the first time");
    let board = terminal::waiting("", || VirtualBoard::new(&design))?;
    terminal::print(board.device())?;
    terminal::note(format_args!(
        "ready: use --engine board --port {}; Ctrl-C ends it",
        board.device()
    ));
    match board.serve()? {}
}
