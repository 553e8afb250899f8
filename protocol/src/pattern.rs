//! The input that a board makes for itself, to run its compressor at the full rate.
//!
//! It is noise over 16 values, which fills a dictionary in some ten thousand beats. The values change
//! at intervals, so that the dictionary is cleared, or its entries are replaced.

use lzwcam_model::{Config, Samples};

/// It has 2 to the power of this many beats. They are counted from 1.
pub const BEAT_BITS: usize = 18;
/// This bit of the count chooses one of [`ALPHABETS`].
pub const ALPHABET_BIT: usize = 15;
/// The bits of the noise that a beat keeps.
pub const ALPHABETS: [u8; 2] = [0x0f, 0x33];
/// The noise is PRBS31, eight bits at a time, and starts so.
pub const SEED: u32 = 0x2545_f491;
/// The shifts that bring its two taps, at 31 and 28, to the next byte.
pub const TAPS: [usize; 2] = [23, 20];

/// How the noise becomes beats for a format.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The bits that a byte may have.
    pub mask: u8,
    /// The byte of a beat that has the noise. The others are 0.
    pub lane: usize,
    /// The noise moves on after each beat whose count has all of these bits.
    pub pace: u8,
}

impl Shape {
    /// Numbers differ in their lowest byte, and logic changes on every eighth sample.
    pub fn of(config: Config) -> Self {
        let samples = config.samples().map(|it| it.0);
        Self {
            mask: u8::MAX >> (8 - config.min_code_size()),
            lane: samples.filter(|it| it.is_big_endian()).map_or(0, |it| it.width() - 1),
            pace: if samples.is_some_and(Samples::is_logic) { 7 } else { 0 },
        }
    }
}

/// All of it.
pub fn bytes(config: Config) -> Vec<u8> {
    let (Shape { mask, lane, pace }, mut noise) = (Shape::of(config), SEED);
    let width = config.samples().map_or(1, |it| it.0.width());
    let mut bytes = vec![0; width << BEAT_BITS];
    for (beat, count) in bytes.chunks_mut(width).zip(1usize..) {
        beat[lane] = noise as u8 & ALPHABETS[count >> ALPHABET_BIT & 1] & mask;
        if count as u8 & pace == pace {
            noise = noise << 8 | (noise >> TAPS[0] ^ noise >> TAPS[1]) & 0xff;
        }
    }
    bytes
}

/// What a board says of a stream that came in beats of this width: gzip's CRC-32, with each beat
/// filled up to two bytes with zeros.
pub fn check(stream: &[u8], width: usize) -> u32 {
    let filled = |beat: &[u8]| [beat[0], beat.get(1).copied().unwrap_or(0)];
    crc32fast::hash(&stream.chunks(width).flat_map(filled).collect::<Vec<_>>())
}
