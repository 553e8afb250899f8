//! The input that a board makes for itself, to run its compressor at the full rate.
//!
//! It is noise over 16 values, which fills a dictionary in some ten thousand beats. The values change
//! at intervals, so that the dictionary is cleared, or its entries are replaced.

use lzwcam_model::{Config, Number, Samples};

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
    /// The lowest bit of a sample that has the noise. Its other bytes are 0.
    pub shift: usize,
    /// The noise moves on after each beat whose count has all of these bits.
    pub pace: u8,
}

impl Shape {
    /// Numbers differ in their lowest byte that has no zero bits, and logic changes on every eighth sample.
    pub fn of(config: Config) -> Self {
        let (samples, signal) = (config.samples().map(|it| it.0), config.signal());
        let zero_bits = signal.map_or(0, |it| usize::from(it.zero_bits));
        let byte = zero_bits.div_ceil(8).min(config.sample_bytes() - 1);
        let number = signal.map(|it| it.number).or(samples.and_then(Samples::number));
        let is_big_endian = number.is_some_and(Number::is_big_endian);
        Self {
            mask: u8::MAX >> (8 - config.min_code_size()) << zero_bits.saturating_sub(8 * byte),
            shift: 8 * if is_big_endian { config.sample_bytes() - 1 - byte } else { byte },
            pace: if samples.is_some_and(Samples::is_logic) { 7 } else { 0 },
        }
    }
}

/// All of it, for a core that takes so many samples in a beat. Each has another byte of the noise, the first the lowest.
pub fn bytes(config: Config, per_clock: usize) -> Vec<u8> {
    let (Shape { mask, shift, pace }, mut noise) = (Shape::of(config), SEED);
    let width = config.sample_bytes();
    let mut bytes = vec![0; (per_clock * width) << BEAT_BITS];
    for (beat, count) in bytes.chunks_mut(per_clock * width).zip(1usize..) {
        for (sample, byte) in beat.chunks_mut(width).zip(noise.to_le_bytes()) {
            sample[shift / 8] = byte & ALPHABETS[count >> ALPHABET_BIT & 1] & mask;
        }
        if count as u8 & pace == pace {
            noise = noise << 8 | (noise >> TAPS[0] ^ noise >> TAPS[1]) & 0xff;
        }
    }
    bytes
}

/// What a board says of a stream that came in beats of this width: gzip's CRC-32 of two bytes for each beat, which are the
/// exclusive or of its even bytes, and of its odd ones.
pub fn check(stream: &[u8], width: usize) -> u32 {
    let folded =
        |beat: &[u8]| [0, 1].map(|at| beat.iter().skip(at).step_by(2).fold(0, |a, b| a ^ b));
    crc32fast::hash(&stream.chunks(width).flat_map(folded).collect::<Vec<_>>())
}
