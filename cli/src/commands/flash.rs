//! `flash`.

use crate::options::{self, LineOptions};
use crate::{engines, terminal};
use anyhow::{Context, Result, ensure};
use clap::Args;
use lzwcam_constraints::Board;
use lzwcam_link::message::Job;
use lzwcam_link::{Direction, Host, Line, usb};
use lzwcam_model::Config;
use lzwcam_synth::tool::cache_folder;
use lzwcam_synth::{Core, Design, Error, Export, Flow, Programmer};
use sha2::{Digest, Sha256};
use std::path::PathBuf;

#[derive(Args)]
pub struct Options {
    /// A bitstream from `lzwcam synth --core board` [default: one that is built, and kept for next time]
    bitstream: Option<PathBuf>,
    /// The kind of board [default: what its USB product string says]
    #[arg(long, value_parser = options::board())]
    board: Option<Board>,
    #[command(flatten)]
    line: LineOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let (line, port) = (&options.line, options.line.port.as_deref());
    // No board, or no permission, is better heard of before the build than after it.
    port.map(|port| line.open_at(port)).transpose()?;
    let target = usb::find_target(&usb::bridges(), port, options.board)?;
    let programmer = Programmer::find(target.board)?;
    let bitstream = match &options.bitstream {
        Some(bitstream) => bitstream.clone(),
        None => line
            .open_at(&target.port)
            .map(drop)
            .and_then(|()| cached_bitstream(target.board, line))?,
    };
    let flash = || programmer.flash(&bitstream, target.serial_number.as_deref(), &cache_folder());
    match terminal::waiting("flashing", flash) {
        Err(Error::Unreachable) if target.is_usb => return Err(Error::NoPermission.into()),
        flashed => flashed?,
    }
    terminal::note(format_args!(
        "flashed {} with {}",
        terminal::name(&bitstream),
        programmer.name()
    ));
    line.open_at(&target.port)
        .and_then(round_trip)
        .context("the board was flashed, but failed its round trip")
}

fn cached_bitstream(board: Board, line: &LineOptions) -> Result<PathBuf> {
    let mut design = Design::new(Core::Board);
    (design.board, design.baud) = (board, line.baud.unwrap_or_default());
    let hash = format!("{:x}", Sha256::digest(Export::new(&design).text + &design.board.pcf()));
    let folder = cache_folder().join(format!("bitstream-{}", &hash[..16]));
    let bitstream = folder.join(format!("{}.bin", design.top()));
    if !bitstream.is_file() {
        super::export::build(&design, &folder, None, Flow::Refined)?;
    }
    Ok(bitstream)
}

/// The text is too short to fill the dictionary, so every release's board gives the same bytes.
fn round_trip(mut host: Host<impl Line>) -> Result<()> {
    let config = Config::default();
    let greeting = host.hello()?;
    let plain = (0..1000).map(|n| format!("{} ", n * n)).collect::<String>().into_bytes();
    let (mut stream, mut restored) = (Vec::new(), Vec::new());
    engines::board(
        &mut host,
        Job { direction: Direction::Compress, config },
        &mut &plain[..],
        &mut stream,
    )?;
    ensure!(stream == lzwcam_model::compress(config, &plain)?, "its stream is not the model's");
    engines::board(
        &mut host,
        Job { direction: Direction::Decompress, config },
        &mut &stream[..],
        &mut restored,
    )?;
    ensure!(restored == plain, "it does not restore its own stream");
    let ([major, minor, patch], megahertz) = (greeting.build, greeting.clock_hz / 1_000_000);
    terminal::print(format_args!(
        "PASS: the board runs lzwcam {major}.{minor}.{patch} at {megahertz} MHz, and {} bytes made the round trip",
        plain.len()
    ))
}
