//! The four or eight bytes that start a stream.

use crate::{Config, Fault, Format, Samples};

/// The first two.
pub const MAGIC: [u8; 2] = [0x1f, 0x52];
/// The bytes that are skipped after a stream. Tape blocks and flash pages are filled up with them.
pub const PADDING: [u8; 2] = [0x00, 0xff];
/// Beside the bits: the length of a row follows byte 3.
const HAS_ROW: u8 = 0x80;

/// The header of a stream with these options.
pub fn header(config: Config) -> Vec<u8> {
    let size = config.bits() | config.row().map_or(0, |_| HAS_ROW);
    let samples = config.samples().map(|(samples, channels)| samples.header_byte(channels));
    let start = [MAGIC[0], MAGIC[1], size, samples.or(config.delta()).unwrap_or(0)];
    start.into_iter().chain(config.row().into_iter().flat_map(u32::to_le_bytes)).collect()
}

/// The CRC before the first byte. That of samples is of their coded bytes, so it must cover their type too.
pub fn first_check(config: Config) -> u32 {
    config.samples().map_or(0, |_| crc32fast::hash(&header(config)))
}

/// The options of the stream that starts so, or `None` if it needs more bytes to tell.
pub fn read_header(start: &[u8]) -> Result<Option<Config>, Fault> {
    if start.iter().zip(MAGIC).any(|(&byte, magic)| byte != magic) {
        return Err(Fault::BadHeader);
    }
    let Some((&[_, _, size, stage], rest)) = start.split_first_chunk() else { return Ok(None) };
    let mut config = Config::new(Format::Recycle).with_bits(size & !HAS_ROW);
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
