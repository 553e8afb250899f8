//! `virtual-board`.

use crate::options::{self, DictionaryOptions};
use crate::terminal;
use anyhow::Result;
use clap::Args;
use lzwcam_constraints::Board;
use lzwcam_hdl::{Baud, Core, Spec};
use lzwcam_sim::board::VirtualBoard;

#[derive(Args)]
pub struct Options {
    /// The kind of board
    #[arg(long, default_value = Board::default().name, value_parser = options::board())]
    board: Board,
    #[command(flatten)]
    dictionary: DictionaryOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let (board, baud) = (options.board, Baud::fastest(options.board).rate());
    let design = options.dictionary.design(Spec { board, baud, ..Spec::new(Core::Board) })?;
    terminal::note("building the board's simulation, which takes half a minute the first time");
    let board = terminal::waiting("", || VirtualBoard::new(&design))?;
    terminal::print(board.device())?;
    terminal::note(format_args!(
        "ready: use --engine board --port {}; Ctrl-C ends it",
        board.device()
    ));
    match board.serve()? {}
}
