//! Counts of clocks and bytes, which are exact.

use crate::corpus::{Corpus, repeated};
use crate::{Table, fixed, grouped, row};
use anyhow::Result;
use lzwcam_hdl::Baud;
use lzwcam_link::message::Job;
use lzwcam_link::{Direction, Host};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, compress};
use lzwcam_sim::board::{Board, ClockedLine};
use lzwcam_sim::{Engine, Packet};
use lzwcam_synth::Core;
use lzwcam_testkit::{inputs::noise, peers};
use std::time::Duration;

const DIRECTIONS: [Direction; 2] = [Direction::Compress, Direction::Decompress];

fn input(direction: Direction, config: Config, plain: &[u8]) -> Result<Vec<u8>> {
    Ok(if direction == Direction::Compress { plain.into() } else { compress(config, plain)? })
}

/// The clocks per plain byte, and the bytes that the core gave.
pub fn rate(
    core: Core,
    direction: Direction,
    config: Config,
    corpus: &Corpus,
) -> Result<(f64, u64)> {
    let (mut bench, mut clocks, mut bytes_out) =
        (Engine::Verilator.bench(core, Cam::Banked)?, 0, 0);
    for file in &corpus.files {
        let (_, outcome) =
            bench.exchange(Packet::new(direction, config, &input(direction, config, file)?[..]))?;
        (clocks, bytes_out) = (clocks + outcome.cycles, bytes_out + outcome.bytes_out);
    }
    Ok((clocks as f64 / corpus.bytes() as f64, bytes_out))
}

pub fn formats(corpora: &[Corpus]) -> Result<Table> {
    let mut table = vec![row![
        "input",
        "format",
        "when full",
        "compressed bytes",
        "against `compress -b12`",
        "clocks a byte, compressing",
        "decompressing"
    ]];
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
            let (packing, size) = rate(Core::Compressor, Direction::Compress, config, corpus)?;
            let (unpacking, _) = rate(Core::Decompressor, Direction::Decompress, config, corpus)?;
            let change = format!("{:+.1}%", (size as f64 / peer as f64 - 1.0) * 100.0);
            table.push(row![
                corpus.name,
                format!("`{}`", config.format()),
                config.when_full(),
                grouped(size),
                change,
                fixed(packing, 3),
                fixed(unpacking, 3)
            ]);
        }
    }
    Ok(table)
}

pub fn packets(corpora: &[Corpus]) -> Result<Table> {
    const PACKETS: usize = 100;
    let mut table = vec![row!["bytes a clock", "64 B", "1 kB", "8 kB"]];
    let (config, data) = (Config::default(), repeated(corpora, PACKETS * 8192));
    let cores = [
        ("compressor", Core::Compressor, Cam::Banked, Direction::Compress),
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
            let outcomes = Engine::Verilator.bench(core, cam)?.run(packets, |_, _| Ok(()))?;
            let clocks = outcomes[PACKETS - 1].started - outcomes[0].started;
            cells.push(fixed(((PACKETS - 1) * size) as f64 / clocks as f64, 2));
        }
        table.push(cells);
    }
    Ok(table)
}

pub fn line(corpora: &[Corpus]) -> Result<Table> {
    let mut table = vec![row![
        "baud",
        "job",
        "payload in the busier direction",
        "plain kB/s",
        "the core is faster by"
    ]];
    let (config, plain) = (Config::default(), repeated(corpora, 100_000));
    for (baud, direction) in
        [Baud::default(), Baud::MAX].into_iter().flat_map(|baud| DIRECTIONS.map(|way| (baud, way)))
    {
        let mut host = Host::new(ClockedLine::new(Board::new(baud)?, Duration::from_millis(1)));
        host.run(
            Job { direction, config },
            &mut &input(direction, config, &plain)?[..],
            &mut Vec::new(),
        )?;
        let (clocks, size) = (host.line().clocks() as f64, plain.len() as f64);
        table.push(row![
            grouped(baud.rate().into()),
            format!("{direction:?}").to_lowercase(),
            format!("{:.0}%", 100.0 * size * host.line().board.clocks_per_byte() as f64 / clocks),
            fixed(size * lzwcam_constraints::CLOCK_HZ as f64 / clocks / 1e3, 0),
            format!("{:.0} times", clocks / size),
        ]);
    }
    Ok(table)
}
