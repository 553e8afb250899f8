//! `flash`.

use crate::options::{self, DictionaryOptions, LineOptions};
use crate::terminal;
use crate::usage::usage;
use anyhow::{Context, Result, ensure};
use clap::Args;
use lzwcam_constraints::Board;
use lzwcam_engine::{Blocks, Engine, Model, Task};
use lzwcam_export::Flow;
use lzwcam_export::tool::{cache_folder, cached};
use lzwcam_hdl::{Core, Design, Spec};
use lzwcam_link::{Direction, Host, Job, Line, usb};
use lzwcam_model::Config;
use lzwcam_synth::{Error, Programmer};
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
    #[command(flatten)]
    dictionary: DictionaryOptions,
}

pub fn run(options: &Options) -> Result<()> {
    let (line, port) = (&options.line, options.line.port.as_deref());
    let (dictionary, plain) = (options.dictionary, Spec::new(Core::Board));
    if options.bitstream.is_some() && (dictionary.bits.is_some() || dictionary.cam.is_some()) {
        return Err(usage(
            "a bitstream has its dictionary already; give --bits and --cam to `lzwcam synth`, or give no bitstream",
        ));
    }
    let baud = line.baud.unwrap_or(plain.baud);
    let design = |board| dictionary.design(Spec { baud, board, ..plain.clone() });
    design(options.board.unwrap_or_default())?;
    // No board, or no permission, is better heard of before the build than after it.
    port.map(|port| line.open_at(port)).transpose()?;
    let target = usb::find_target(&usb::bridges(), port, options.board)?;
    let programmer = Programmer::find(target.board)?;
    let bitstream = match &options.bitstream {
        Some(bitstream) => bitstream.clone(),
        None => line
            .open_at(&target.port)
            .map(drop)
            .and_then(|()| cached_bitstream(&design(target.board)?))?,
    };
    let flash = || {
        programmer.flash(&bitstream, target.board, target.serial_number.as_deref(), &cache_folder())
    };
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

fn cached_bitstream(design: &Design) -> Result<PathBuf> {
    let folder = cached("bitstream", &[&lzwcam_export::verilog(design), &design.board.pcf()]);
    let bitstream = folder.join(format!("{}.bin", design.top()));
    if !bitstream.is_file() {
        super::export::build(design, &folder, None, Flow::usual(design.part))?;
    }
    Ok(bitstream)
}

/// The text is too short to fill a dictionary of 12 bits, so every release's board gives the same bytes.
fn round_trip(mut host: Host<impl Line>) -> Result<()> {
    let greeting = host.hello()?;
    let (config, cam) = (
        Config::default().with_bits(greeting.bits)?,
        greeting.cam.context("its CAM is newer than this program")?,
    );
    let plain = (0..1000).map(|n| format!("{} ", n * n)).collect::<String>().into_bytes();
    let turn = |engine: &mut dyn Engine, direction, mut input: &[u8]| -> Result<_> {
        let (task, mut output) =
            (Task::new(Job { direction, config }, cam, Blocks::default())?, Vec::new());
        engine.run(&task, &mut input, &mut output).map(|_| output)
    };
    let stream = turn(&mut host, Direction::Compress, &plain)?;
    let expected = turn(&mut Model::default(), Direction::Compress, &plain)?;
    ensure!(stream == expected, "its stream is not the model's");
    let restored = turn(&mut host, Direction::Decompress, &stream)?;
    ensure!(restored == plain, "it does not restore its own stream");
    let ([major, minor, patch], megahertz) = (greeting.build, greeting.clock_hz / 1_000_000);
    terminal::print(format_args!(
        "PASS: the board runs lzwcam {major}.{minor}.{patch} at {megahertz} MHz with --bits {} --cam {}, and {} bytes made the round trip",
        greeting.bits,
        cam.name(),
        plain.len()
    ))
}
