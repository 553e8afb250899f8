//! Two ways to try a board against the model.

use crate::model::Model;
use crate::task::{Blocks, Engine, Task};
use anyhow::{Context, Result, ensure};
use lzwcam_hdl::{Core, Spec};
use lzwcam_link::{Host, Line};
use lzwcam_model::Config;
use lzwcam_protocol::{Carried, Direction, Greeting, Job, pattern};

/// The format that a board has, or else `z`.
fn own_config(core: Carried) -> Result<Config> {
    Ok(core.format.unwrap_or_default().with_bits(core.bits)?)
}

fn turn(
    engine: &mut dyn Engine,
    core: Carried,
    direction: Direction,
    mut input: &[u8],
) -> Result<Vec<u8>> {
    let cam = core.cam.context("the board's CAM is newer than this program; run `lzwcam flash`")?;
    let task = Task::new(Job { direction, config: own_config(core)? }, cam, Blocks::default())?;
    let mut output = Vec::new();
    engine.run(&task, &mut input, &mut output).map(|_| output)
}

/// Sends a text through a board in each direction that it has, and returns the text's length. It is too short
/// to fill a dictionary of 12 bits, so every release's board gives the same bytes.
pub fn round_trip(host: &mut Host<impl Line>, core: Carried) -> Result<usize> {
    let config = own_config(core)?;
    let zero_bits = config.signal().map_or(vec![0], |it| it.zero_masks());
    let masks = zero_bits.iter().map(|zeros| pattern::Shape::of(config).mask & !zeros).cycle();
    let text = (0..1000).flat_map(|n| format!("{} ", n * n).into_bytes());
    let plain: Vec<_> = text.zip(masks).map(|(byte, mask)| byte & mask).collect();
    let stream = turn(&mut Model::default(), core, Direction::Compress, &plain)?;
    if core.has(Direction::Compress) {
        let made = turn(host, core, Direction::Compress, &plain)?;
        ensure!(made == stream, "its stream is not the model's");
    }
    if core.has(Direction::Decompress) {
        let restored = turn(host, core, Direction::Decompress, &stream)?;
        ensure!(restored == plain, "it does not restore the model's stream");
    }
    Ok(plain.len())
}

/// What a board's compressor did at its full rate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Measurement {
    /// What it was given.
    pub input: Vec<u8>,
    /// The bytes that it gave, which are the model's.
    pub bytes_out: u64,
    /// The clocks from its first input beat to its last output beat.
    pub cycles: u64,
    /// Its input, in millions of bytes a second.
    pub megabytes_a_second: f64,
}

/// Has a board compress its own pattern, and checks its CRC of the output.
pub fn measure(host: &mut Host<impl Line>, board: &Greeting) -> Result<Measurement> {
    let config = own_config(board.core)?;
    let (done, input) = (host.measure(config)?, pattern::bytes(config, board.core.per_clock));
    let stream = turn(&mut Model::default(), board.core, Direction::Compress, &input)?;
    let Carried { only, format: tied, bits, per_clock, .. } = board.core;
    let core = Spec::new(only.map_or(Core::Codec, Core::only));
    let width = Spec { tied, bits, per_clock, ..core }.check()?.beat_bytes()[1];
    let seen = (done.bytes_in as usize, done.bytes_out as usize, done.check.unwrap_or(0));
    let expected = (input.len(), stream.len(), pattern::check(&stream, width));
    let words = |(taken, given, check): (usize, usize, u32)| {
        format!("{taken} bytes to {given}, with the CRC {check:08x}")
    };
    ensure!(
        seen == expected && done.error_code == 0 && done.cycles > 0,
        "FAIL: at its full rate the core turned {}, and the model {}; \
         flash it with a lower --clock to see whether timing is the cause",
        words(seen),
        words(expected)
    );
    let megabytes_a_second =
        input.len() as f64 / done.cycles as f64 * f64::from(board.clock_hz) / 1e6;
    Ok(Measurement {
        input,
        bytes_out: stream.len() as u64,
        cycles: done.cycles,
        megabytes_a_second,
    })
}
