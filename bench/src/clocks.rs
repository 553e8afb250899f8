//! Counts of clocks and bytes, which are exact.

use crate::corpus::{Corpus, repeated};
use crate::{Table, fixed, grouped, headed, row};
use anyhow::Result;
use lzwcam_hdl::{Core, Design, Spec};
use lzwcam_link::Host;
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Encoder, Format, compress};
use lzwcam_protocol::message::Job;
use lzwcam_protocol::{DEFAULT_BAUD, Direction, MAX_BAUD};
use lzwcam_sim::board::SimulatedBoard;
use lzwcam_sim::{Packet, Simulator};
use lzwcam_testkit::line::ClockedLine;
use lzwcam_testkit::{inputs::dictionaries, inputs::noise, peers};
use std::time::Duration;

fn input(direction: Direction, config: Config, plain: &[u8]) -> Result<Vec<u8>> {
    Ok(if direction == Direction::Compress { plain.into() } else { compress(config, plain)? })
}

/// The clocks per plain byte, and the bytes that the core gave.
pub fn rate(
    design: &Design,
    direction: Direction,
    config: Config,
    corpus: &Corpus,
) -> Result<(f64, u64)> {
    let (mut bench, mut clocks, mut bytes_out) = (Simulator::Verilator.bench(design)?, 0, 0);
    for file in &corpus.files {
        let (_, outcome) =
            bench.exchange(Packet::new(direction, config, &input(direction, config, file)?[..]))?;
        (clocks, bytes_out) = (clocks + outcome.cycles, bytes_out + outcome.bytes_out);
    }
    Ok((clocks as f64 / corpus.bytes() as f64, bytes_out))
}

pub fn formats(corpora: &[Corpus]) -> Result<Table> {
    let mut table = headed(
        "input|format|when full|compressed bytes|against `compress -b12`|clocks a byte, compressing|decompressing",
    );
    let made = [
        ("1 MB of random bytes", noise(1, 1_000_000, u8::MAX)),
        ("1 MB of one byte", vec![0; 1_000_000]),
        ("1 MB of period 5", b"abcde".repeat(200_000)),
        ("8 MB of one byte", vec![0; 8_000_000]),
    ];
    let made = made.map(|(name, file)| Corpus { name: name.into(), files: vec![file] });
    let is_usual =
        |config: &Config| *config == Config::new(config.format()) || config.format() == Format::Z;
    for (at, corpus) in corpora.iter().chain(&made).enumerate() {
        let peer: usize = corpus.files.iter().map(|file| peers::ncompress(12, file).len()).sum();
        for config in
            Config::all().into_iter().filter(is_usual).take(if at == 0 { usize::MAX } else { 1 })
        {
            let (packing, size) =
                rate(&Design::new(Core::Compressor), Direction::Compress, config, corpus)?;
            let (unpacking, _) =
                rate(&Design::new(Core::Decompressor), Direction::Decompress, config, corpus)?;

            table.push(row![
                corpus.name,
                format!("`{}`", config.format()),
                config.when_full(),
                grouped(size),
                change(size, peer),
                fixed(packing, 3),
                fixed(unpacking, 3)
            ]);
        }
    }
    Ok(table)
}

pub fn packets(corpora: &[Corpus]) -> Result<Table> {
    const PACKETS: usize = 100;
    let mut table = headed("bytes a clock|64 B|1 kB|8 kB");
    let (config, data) = (Config::default(), repeated(corpora, PACKETS * 8192));
    let cores = [
        ("compressor, split CAM", Core::Compressor, Cam::Split, Direction::Compress),
        ("compressor, banked CAM", Core::Compressor, Cam::Banked, Direction::Compress),
        ("compressor, parallel CAM", Core::Compressor, Cam::Parallel, Direction::Compress),
        ("decompressor", Core::Decompressor, Cam::Banked, Direction::Decompress),
        ("codec, compressing", Core::Codec, Cam::Banked, Direction::Compress),
        ("codec, decompressing", Core::Codec, Cam::Banked, Direction::Decompress),
    ];
    for (name, core, cam, direction) in cores {
        let mut cells = row![name];
        for size in [64, 1024, 8192] {
            let inputs =
                data.chunks(size).take(PACKETS).map(|plain| input(direction, config, plain));
            let inputs = inputs.collect::<Result<Vec<_>>>()?;
            let packets =
                inputs.iter().map(|bytes| Packet::new(direction, config, &bytes[..])).collect();
            let outcomes = Simulator::Verilator
                .bench(&Spec { cam, ..Spec::new(core) }.check()?)?
                .run(packets, |_, _| Ok(()))?;
            let clocks = outcomes[PACKETS - 1].started - outcomes[0].started;
            cells.push(fixed(((PACKETS - 1) * size) as f64 / clocks as f64, 2));
        }
        table.push(cells);
    }
    Ok(table)
}

pub fn line(corpora: &[Corpus]) -> Result<Table> {
    let mut table = headed("core|window|baud|job|payload in the busier direction|plain kB/s");
    let (recycle, plain) = (Some(Config::new(Format::Recycle)), repeated(corpora, 200_000));
    let one =
        |core, tied, cam| Spec { tied, cam, on_board: true, baud: MAX_BAUD, ..Spec::new(core) };
    for spec in [
        Spec { baud: DEFAULT_BAUD, ..Spec::on_board(Core::Codec) },
        Spec { baud: MAX_BAUD, ..Spec::on_board(Core::Codec) },
        one(Core::Compressor, Some(Config::default()), Cam::Split),
        Spec { bits: 11, ..one(Core::Compressor, Some(Config::default()), Cam::Split) },
        one(Core::Compressor, recycle, Cam::Split),
        one(Core::Decompressor, Some(Config::default()), Cam::Banked),
        one(Core::Decompressor, recycle, Cam::Banked),
    ] {
        let design = spec.check()?;
        let config = design.tied.unwrap_or_default();
        for &direction in design.core.directions() {
            let line = ClockedLine::new(SimulatedBoard::new(&design)?, Duration::from_millis(1));
            let (mut host, given) = (Host::new(line), input(direction, config, &plain)?);
            host.run(Job { direction, config }, &mut &given[..], &mut Vec::new())?;
            let (clocks, size) = (host.line().clocks() as f64, plain.len() as f64);
            table.push(row![
                format!("`{}`", design.carried()),
                design.window(),
                grouped(design.baud.into()),
                direction.verb(),
                format!("{:.0}%", 100.0 * size * host.line().board.clocks_per_byte() / clocks),
                fixed(size * design.line().clock_hz() as f64 / clocks / 1e3, 0),
            ]);
        }
    }
    Ok(table)
}

/// What each dictionary makes of each corpus.
pub fn sizes(corpora: &[Corpus]) -> Result<Table> {
    let corpora = &corpora[..corpora.len().min(2)];
    let mut table = headed("CAM|bits|banks of slots");
    table[0].extend(corpora.iter().flat_map(|corpus| {
        row![format!("{}, bytes", corpus.name), "against `compress -b`", "strings dropped"]
    }));
    for (cam, bits) in dictionaries() {
        let (geometry, config) = (cam.geometry(bits), Config::default().with_bits(bits)?);
        let banks = if geometry.banks == 0 {
            String::new()
        } else {
            format!("{} x {}", geometry.banks, geometry.rows())
        };
        let mut cells = row![cam.name(), bits, banks];
        for corpus in corpora {
            let (mut stream, mut peer, mut dropped) = (Vec::new(), 0, 0);
            for file in &corpus.files {
                let mut encoder = Encoder::for_cam(config, cam);
                encoder.encode(file, &mut stream)?;
                encoder.finish(&mut stream);
                (peer, dropped) =
                    (peer + peers::ncompress(bits, file).len(), dropped + encoder.dropped());
            }
            cells.extend([
                grouped(stream.len() as u64),
                change(stream.len() as u64, peer),
                grouped(dropped),
            ]);
        }
        table.push(cells);
    }
    Ok(table)
}

fn change(size: u64, peer: usize) -> String {
    format!("{:+.1}%", (size as f64 / peer as f64 - 1.0) * 100.0)
}
