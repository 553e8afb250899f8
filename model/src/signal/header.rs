//! The twelve or twenty bytes that start a stream.

use super::Signal;
use crate::family::FIRST_BYTE;
use crate::{Config, Fault, Format, Number, SampleRate};

pub const MAGIC: [u8; 2] = [FIRST_BYTE, 0x4c];
const SIGNED: u8 = 0x10;
const BIG_ENDIAN: u8 = 0x20;

pub fn write(bits: u8, signal: Signal) -> Vec<u8> {
    let Signal { number, channels, zero_bits, predictor, sample_rate } = signal;
    let flag = |is_set, flag| if is_set { flag } else { 0 };
    let kind = number.width() as u8
        | flag(number.is_signed(), SIGNED)
        | flag(number.is_big_endian(), BIG_ENDIAN);
    let rate = sample_rate.into_iter().flat_map(|it| <[u32; 2]>::from(it.fraction()));
    [
        &MAGIC[..],
        &[bits, kind],
        &channels.to_le_bytes(),
        &[zero_bits, sample_rate.is_some().into()],
        &predictor.map(|weight| weight as u8),
        &rate.flat_map(u32::to_le_bytes).collect::<Vec<_>>(),
    ]
    .concat()
}

/// `None` if it needs more bytes. Only what [`write()`] writes is a header.
pub fn read(after_magic: &[u8]) -> Result<Option<Config>, Fault> {
    let Some((&[bits, kind, low, high, zero_bits, has_rate, w1, w2, w3, w4], rest)) =
        after_magic.split_first_chunk()
    else {
        return Ok(None);
    };
    let number = Number::new(usize::from(kind & 7), kind & SIGNED != 0, kind & BIG_ENDIAN != 0);
    let config = Config::new(Format::Signal)
        .with_numbers(number.ok_or(Fault::BadHeader)?, u16::from_le_bytes([low, high]))
        .and_then(|it| it.with_bits(bits))
        .and_then(|it| it.with_zero_bits(zero_bits))
        .and_then(|it| it.with_predictor([w1, w2, w3, w4].map(|weight| weight as i8)));
    let mut config = config.ok();
    if has_rate == 1 && config.is_some() {
        let [frames, seconds, ..] = rest.as_chunks().0 else { return Ok(None) };
        let [frames, seconds] = [frames, seconds].map(|&it| u32::from_le_bytes(it).into());
        config = config.and_then(|it| it.with_sample_rate(SampleRate::new(frames, seconds)?).ok());
    }
    let is_exact = |config: &Config| {
        config.signal().is_some_and(|it| after_magic.starts_with(&write(bits, it)[MAGIC.len()..]))
    };
    config.filter(is_exact).map(Some).ok_or(Fault::BadHeader)
}
