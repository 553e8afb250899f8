//! A dictionary's size and a stage in two or six bytes, as a stream's header and a board's greeting have them.

use crate::{Config, Fault, Samples};

/// Beside the bits: the length of a row follows the second byte.
const HAS_ROW: u8 = 0x80;

pub fn write(config: Config) -> Vec<u8> {
    let size = config.bits() | config.row().map_or(0, |_| HAS_ROW);
    let samples = config.samples().map(|(samples, channels)| samples.header_byte(channels));
    let start = [size, samples.or(config.delta()).unwrap_or(0)];
    start.into_iter().chain(config.row().into_iter().flat_map(u32::to_le_bytes)).collect()
}

/// `bare` with the size and the stage that these bytes start with, or `None` if it needs more of them.
pub fn read(bare: Config, bytes: &[u8]) -> Result<Option<Config>, Fault> {
    let Some((&[size, stage], rest)) = bytes.split_first_chunk() else { return Ok(None) };
    let mut config = bare.with_bits(size & !HAS_ROW);
    if let Some((samples, channels)) = Samples::from_header_byte(stage) {
        config = config.and_then(|it| it.with_samples(samples, channels));
    } else if stage > 0 {
        config = config.and_then(|it| it.with_delta(stage));
    }
    if size & HAS_ROW != 0 && config.is_ok() {
        let Some(&row) = rest.first_chunk() else { return Ok(None) };
        config = config.and_then(|it| it.with_row(u32::from_le_bytes(row)));
    }
    config.map(Some).map_err(|_| Fault::BadHeader)
}
