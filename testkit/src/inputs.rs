//! Seeded inputs.

use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Encoder, Event};
use proptest::prelude::*;

/// The example in the report behind the `raw` format, and its codes.
pub const RAIN: (&str, [u16; 34]) = (
    "the/rain/in/Spain/falls/mainly/on/the/plain/",
    [
        116, 104, 101, 47, 114, 97, 105, 110, 47, 262, 47, 83, 112, 261, 263, 102, 97, 108, 108,
        115, 47, 109, 269, 108, 121, 47, 111, 263, 256, 258, 112, 108, 269, 47,
    ],
);

/// The codes of a `raw` stream.
pub fn raw_codes(stream: &[u8]) -> Vec<u16> {
    let digits: Vec<u16> =
        stream.iter().flat_map(|&byte| [byte >> 4, byte & 15]).map(u16::from).collect();
    digits.chunks_exact(3).map(|code| code[0] << 8 | code[1] << 4 | code[2]).collect()
}

/// Random bytes from 0 to `top`.
pub fn noise(seed: u64, length: usize, top: u8) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..length).map(|_| random.u8(..=top)).collect()
}

/// Each pair of bytes once, so that every search misses.
pub fn no_pair_twice() -> Vec<u8> {
    (0..=255).flat_map(|a| [a].into_iter().chain((a..255).flat_map(move |b| [a, b + 1]))).collect()
}

/// Made-up words whose vocabulary changes every 15 kB, so that adaptive clearing has cause to clear.
pub fn prose(seed: u64, length: usize) -> Vec<u8> {
    let (mut random, mut text) = (fastrand::Rng::with_seed(seed), Vec::new());
    while text.len() < length {
        let mut word =
            || (0..random.usize(2..9)).map(|_| random.lowercase() as u8).chain([b' ']).collect();
        let words: Vec<Vec<u8>> = (0..200).map(|_| word()).collect();
        for _ in 0..2500 {
            let common = random.usize(1..=words.len());
            text.extend(&words[random.usize(..common)]);
        }
    }
    text.truncate(length);
    text
}

/// The largest byte that a configuration takes.
pub fn top_byte(config: Config) -> u8 {
    u8::MAX >> (8 - config.min_code_size())
}

/// Inputs whose last code falls just before, on and after each change of width, and the filling or
/// clearing of the table. The first is empty.
pub fn edges(config: Config, cam: Cam) -> Vec<Vec<u8>> {
    let plain = noise(7, 40_000, top_byte(config));
    let mut encoder = Encoder::with(config, cam.dictionary_for(config), Vec::new());
    encoder.encode(&plain, &mut Vec::new()).unwrap();
    let searches = encoder.observer().iter().filter_map(|event| match event {
        Event::Search(found) => Some(found.is_none()),
        _ => None,
    });
    // The input up to a miss ends with that miss's code, when the next free code is this one.
    let misses = (1..).zip(searches).filter(|(_, missed)| *missed).map(|(length, _)| length);
    let near_edge = |&(next_free, _): &(usize, usize)| {
        (2..=config.bits()).any(|width| next_free.abs_diff(1 << width) <= 3)
    };
    let ends = (config.rules().first_free().into()..).zip(misses).filter(near_edge);
    [0, 1]
        .into_iter()
        .chain(ends.map(|(_, length)| length))
        .map(|length| plain[..length].to_vec())
        .collect()
}

/// Bytes that overflow the banked CAM of 12 bits.
pub fn cam_overflow() -> Vec<u8> {
    lzwcam_model::cam::overflowing(12)
}

/// Any configuration with a dictionary of this size.
pub fn any_config(bits: u8) -> impl Strategy<Value = Config> {
    proptest::sample::select(Config::all_with(bits))
}

/// Up to about `most` bytes: noise over a small or a large alphabet, runs, and short periods.
pub fn any_plain(most: usize) -> impl Strategy<Value = Vec<u8>> {
    let top = proptest::sample::select(vec![0u8, 1, 2, 3, 15, 255]);
    let piece = (
        any::<u64>(),
        prop_oneof![0..4usize, 0..most / 2],
        top,
        prop_oneof![1..6usize, Just(most)],
    );
    let piece = piece.prop_map(|(seed, length, top, period)| {
        noise(seed, period, top).into_iter().cycle().take(length).collect::<Vec<_>>()
    });
    proptest::collection::vec(piece, 0..4).prop_map(|pieces| pieces.concat())
}

/// A configuration, and bytes that it takes.
pub fn any_job(bits: u8, most: usize) -> impl Strategy<Value = (Config, Vec<u8>)> {
    (any_config(bits), any_plain(most)).prop_map(|(config, plain)| {
        (config, plain.iter().map(|byte| byte & top_byte(config)).collect())
    })
}

/// Cuts bytes, flips bits in them, or makes all but their first few random.
pub fn damage(mut bytes: Vec<u8>, seed: u64) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    // Headers and tables come first, and deserve a share of their own.
    let place = |random: &mut fastrand::Rng, length: usize| {
        let reach = if random.bool() { length } else { length.min(8) };
        random.usize(..reach)
    };
    match random.u8(..3) {
        _ if bytes.is_empty() => return noise(seed, random.usize(..9), u8::MAX),
        0 => bytes.truncate(place(&mut random, bytes.len())),
        1 => {
            for _ in 0..random.u8(1..4) {
                let at = place(&mut random, bytes.len());
                bytes[at] ^= 1 << random.u8(..8);
            }
        }
        _ => {
            let kept = random.usize(..=bytes.len().min(4));
            random.fill(&mut bytes[kept..]);
        }
    }
    bytes
}

/// Each kind of CAM at each size.
pub fn dictionaries() -> Vec<(Cam, u8)> {
    Cam::ALL
        .iter()
        .flat_map(|&cam| lzwcam_model::rules::BITS.rev().map(move |bits| (cam, bits)))
        .collect()
}

/// A format with its default options, at this size.
pub fn sized(format: lzwcam_model::Format, bits: u8) -> Config {
    Config::new(format).with_bits(bits).unwrap()
}

/// The model's stream for some pieces, cut where its segments end. One ends after each piece but the last.
pub fn segments(config: Config, cam: Cam, pieces: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let mut encoder = Encoder::for_cam(config, cam);
    let segment = |(count, piece): (usize, &Vec<u8>)| {
        let mut stream = Vec::new();
        encoder.encode(piece, &mut stream).unwrap();
        if count < pieces.len() {
            encoder.end_segment(&mut stream).unwrap();
        } else {
            encoder.finish(&mut stream);
        }
        stream
    };
    (1..).zip(pieces).map(segment).collect()
}
