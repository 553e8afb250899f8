//! `flash`.

use crate::options::{self, LineOptions};
use crate::{engines, terminal};
use anyhow::{Context, Result, ensure};
use clap::Args;
use lzwcam_constraints::Board;
use lzwcam_link::Direction;
use lzwcam_link::message::Job;
use lzwcam_model::Config;
use lzwcam_synth::tool::cache_folder;
use lzwcam_synth::{Core, Design, Error, Export, Placement, Programmer};
use sha2::{Digest, Sha256};
use std::path::PathBuf;

#[derive(Args)]
pub struct Options {
    /// A bitstream from `lzwcam synth --core board` [default: one that is built, and kept for next time]
    bitstream: Option<PathBuf>,
    /// Which board to build for
    #[arg(long, default_value = "cu", value_parser = options::board())]
    board: Board,
    #[command(flatten)]
    line: LineOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let programmer = Programmer::find()?;
    let bitstream = match &options.bitstream {
        Some(bitstream) => bitstream.clone(),
        // No board, or no permission, is better heard of before the build than after it.
        None => options.line.open().map(drop).and_then(|()| cached_bitstream(options))?,
    };
    match terminal::waiting("flashing", || programmer.flash(&bitstream, &cache_folder())) {
        Err(Error::Unreachable) => {
            return options.line.device().and(Err(Error::NoPermission.into()));
        }
        flashed => flashed?,
    }
    terminal::note(format_args!(
        "flashed {} with {}",
        terminal::name(&bitstream),
        programmer.name()
    ));
    round_trip(&options.line).context("the board was flashed, but failed its round trip")
}

fn cached_bitstream(options: &Options) -> Result<PathBuf> {
    let mut design = Design::new(Core::Board);
    (design.board, design.baud) = (options.board, options.line.baud.unwrap_or_default());
    let hash = format!("{:x}", Sha256::digest(Export::new(&design).text + &design.board.pcf()));
    let folder = cache_folder().join(format!("bitstream-{}", &hash[..16]));
    let bitstream = folder.join(format!("{}.bin", design.top()));
    if !bitstream.is_file() {
        super::export::build(&design, &folder, None, Placement::Refined)?;
    }
    Ok(bitstream)
}

fn round_trip(line: &LineOptions) -> Result<()> {
    let (mut host, config) = (line.open()?, Config::default());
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
