//! Inputs for the samples stage, and its coded bytes as `docs/formats.md` gives them, in the plainest steps.

use crate::inputs::{noise, sized};
use lzwcam_model::{Config, Format, Samples, compress, recycle};
use proptest::prelude::*;

/// The coded bytes of a whole input with no rows.
pub fn coded(plain: &[u8], samples: Samples, channels: usize) -> Vec<u8> {
    let (width, mut coded) = (samples.width(), Vec::new());
    let (whole, tail) = plain.split_at(plain.len() - plain.len() % width);
    let number = |bytes: &[u8]| {
        let append = |number, &byte| number * 256 + i64::from(byte);
        if samples.is_big_endian() {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        }
    };
    let values: Vec<i64> = whole.chunks(width).map(number).collect();
    if samples.is_logic() {
        let mut last = 0;
        for run in values.chunk_by(|a, b| a == b).flat_map(|run| run.chunks(16_384)) {
            coded.extend(&(run[0] ^ last).to_le_bytes()[..width]);
            let more = run.len() - 1;
            let count = if more < 128 { vec![more] } else { vec![128 + more % 128, more / 128] };
            coded.extend(count.into_iter().map(|byte| byte as u8));
            last = run[0];
        }
        return [&coded, tail].concat();
    }
    let size = 1 << (8 * width);
    for (value, earlier) in values.iter().zip([vec![0; channels], values.clone()].concat()) {
        let difference = (value - earlier + size / 2).rem_euclid(size) - size / 2;
        let folded = if difference < 0 { -2 * difference - 1 } else { 2 * difference };
        let bytes = folded.to_le_bytes();
        coded.extend(match folded {
            ..240 => vec![bytes[0]],
            240..3328 => vec![240 + bytes[1], bytes[0]],
            3328..65536 => vec![254, bytes[0], bytes[1]],
            _ => [&[255], &bytes[..width]].concat(),
        });
    }
    [&coded, &[253][..tail.len().min(1)], tail].concat()
}

/// So many samples. Numbers move by steps of every size, among them those at which their form changes.
/// Logic has runs of about the lengths at which its count grows.
pub fn signal(config: Config, seed: u64, count: usize) -> Vec<u8> {
    let (samples, channels) = config.samples().unwrap();
    let mut random = fastrand::Rng::with_seed(seed);
    let (mut values, mut plain) = (vec![0u32; channels.into()], Vec::new());
    for channel in (0..values.len()).cycle() {
        let edge = [0u32, 120, 1664, 32_768, 1 << 23, 1 << 31][random.usize(..6)] + random.u32(..3);
        let step =
            if random.bool() { edge.wrapping_sub(1) } else { random.u32(..) >> random.u32(..32) };
        values[channel] = values[channel].wrapping_add(if random.bool() { step } else { !step });
        let mut bytes = values[channel].to_le_bytes()[..samples.width()].to_vec();
        if samples.is_big_endian() {
            bytes.reverse();
        }
        let run = [1, 1, 1, 1, 2, 2, 5, 127][random.usize(..8)] + random.usize(..3);
        plain.extend(bytes.repeat(if samples.is_logic() { run } else { 1 }));
        if plain.len() >= count * samples.width() {
            break;
        }
    }
    plain.truncate(count * samples.width());
    plain
}

/// Pieces of whole samples, of which the last may end inside one.
pub fn any_pieces(config: Config, most: usize) -> impl Strategy<Value = Vec<Vec<u8>>> {
    let piece = (any::<u64>(), prop_oneof![0..4usize, 0..most]);
    let tail = 0..config.samples().unwrap().0.width();
    (proptest::collection::vec(piece, 1..5), tail).prop_map(move |(pieces, tail)| {
        let mut all: Vec<_> =
            pieces.iter().map(|&(seed, count)| signal(config, seed, count)).collect();
        all[pieces.len() - 1].extend(noise(pieces[0].0, tail, u8::MAX));
        all
    })
}

/// Coded bytes that no input gives.
pub fn broken(samples: Samples) -> Vec<Vec<u8>> {
    let value = vec![7; samples.width()];
    let all: Vec<Vec<&[u8]>> = if samples.is_logic() {
        vec![vec![&value], vec![&value, &[200]], vec![&value, &[200, 128], &value, &[0]]]
    } else {
        let cut =
            [&[240][..], &[252], &[253], &[254, 1], &[255, 1]].map(|end| vec![&[1, 2][..], end]);
        cut.into_iter()
            .chain([vec![&[1, 253][..], &value], vec![&[253][..], &value, &[1; 9]]])
            .collect()
    };
    all.iter().map(|parts| parts.concat()).collect()
}

/// The stream that has these coded bytes.
pub fn stream_of(config: Config, coded: &[u8]) -> Vec<u8> {
    let mut stream = compress(sized(config.format(), config.bits()), coded).unwrap();
    if config.format() == Format::Recycle {
        let header = recycle::header(config);
        let check = crc32fast::hash(&[&header, coded].concat());
        stream = [&header, &stream[4..stream.len() - 4], &check.to_le_bytes()].concat();
    }
    stream
}
