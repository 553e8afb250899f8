//! Options and inputs for the `signal` format.

use crate::inputs::noise;
use lzwcam_model::{Config, Format, Number};
use proptest::prelude::*;
use proptest::sample::select;

/// From the name of a type, the channels, the zero bits and the weights.
pub fn config(number: &str, channels: u16, zero_bits: u8, weights: [i8; 4]) -> Config {
    let config = Config::new(Format::Signal).with_numbers(Number::named(number).unwrap(), channels);
    config.and_then(|it| it.with_zero_bits(zero_bits)?.with_predictor(weights)).unwrap()
}

/// Any options, and often the extreme ones.
pub fn any_config() -> impl Strategy<Value = Config> {
    let channels = prop_oneof![1..=9u16, 1..=1024u16, Just(1024)];
    let weight = || prop_oneof![Just(0), Just(16), Just(-16), -16..=16i8];
    let weights = prop_oneof![1 => Just([0; 4]), 4 => [weight(), weight(), weight(), weight()]];
    let zero_bits = prop_oneof![Just(0), 0..=30u8];
    let all = (
        select(Number::all().collect::<Vec<_>>()),
        channels,
        zero_bits,
        weights,
        10..=12u8,
        0..3u32,
    );
    all.prop_map(|(number, channels, zero_bits, weights, bits, seconds)| {
        let zero_bits = zero_bits.min(8 * number.width() as u8 - 2);
        let config =
            config(&number.to_string(), channels, zero_bits, weights).with_bits(bits).unwrap();
        let rate = lzwcam_model::SampleRate::new(1001, seconds.into());
        rate.map_or(config, |rate| config.with_sample_rate(rate).unwrap())
    })
}

/// The samples that have these residuals, each a number of W bits.
fn with_residuals(config: Config, residuals: impl Iterator<Item = i64>) -> Vec<u8> {
    let signal = config.signal().unwrap();
    let (channels, spare) = (usize::from(signal.channels), 64 - signal.width());
    let (mut samples, mut differences) = (vec![0i64; channels], vec![0i64; 3 * channels]);
    let sample = |(at, residual): (usize, i64)| {
        let weights = signal.predictor.into_iter().zip(signal.distances());
        let terms =
            weights.map(|(weight, back)| i64::from(weight) * differences[differences.len() - back]);
        let difference = (residual + ((4 + terms.sum::<i64>()) >> 3)) << spare >> spare;
        differences.push(difference);
        samples[at % channels] += difference;
        signal.number.write((samples[at % channels] << signal.zero_bits) as u32)
    };
    residuals.enumerate().flat_map(sample).collect()
}

/// So many samples, in spells of silence, of noise of each size, and of spikes.
pub fn spells(config: Config, seed: u64, count: usize) -> Vec<u8> {
    let (mut random, width) = (fastrand::Rng::with_seed(seed), config.signal().unwrap().width());
    let (mut left, mut size, mut spikes) = (0, 0, false);
    let residual = |_| {
        if left == 0 {
            left = 1 << random.u32(..14);
            (size, spikes) = (random.u32(..width + 6).saturating_sub(5), random.bool());
        }
        left -= 1;
        let bits = if spikes && random.u8(..) < 20 { random.u32(..=width) } else { size };
        if bits == 0 { 0 } else { random.i64(..) >> (64 - bits) }
    };
    with_residuals(config, (0..count).map(residual))
}

/// The inputs that cost most, of so many samples each: noise; full-scale steps; residuals of the greatest size; residuals
/// whose classes are as random as they can be beside nearly whole fields; the same for small ones; and silence.
pub fn worst(config: Config, count: usize) -> Vec<Vec<u8>> {
    let (signal, mut random) = (config.signal().unwrap(), fastrand::Rng::with_seed(1));
    let (masks, width) = (signal.zero_masks(), signal.width());
    let mut noise = noise(1, count * masks.len(), u8::MAX);
    noise.iter_mut().zip(masks.iter().cycle()).for_each(|(byte, mask)| *byte &= !mask);
    let top = 1u32 << (8 * masks.len() - 1);
    let steps = (0..count).flat_map(|at| {
        let is_high = (at / usize::from(signal.channels)).is_multiple_of(2);
        signal.number.write(if is_high { top - (1 << signal.zero_bits) } else { top })
    });
    let mut all = vec![noise, steps.collect(), vec![0; count * masks.len()]];
    let lengths = [&[0][..], &[0, 1, 2], &[0, 1, 2, 3, 9], &[0, 2, 3, 12]];
    for shorter in lengths {
        let residual =
            |_| (-1i64 << (width - 1)) >> shorter[random.usize(..shorter.len())].min(width - 1);
        all.push(with_residuals(config, (0..count).map(residual)));
    }
    all
}

/// A signal in pieces of whole samples, of which the last may end inside one. Some end at about where a segment fills.
pub fn any_pieces(config: Config, most: usize) -> impl Strategy<Value = Vec<Vec<u8>>> {
    let count = prop_oneof![0..9usize, 0..most, most.min(4094)..most.min(4094) + 5];
    let width = config.sample_bytes();
    (proptest::collection::vec(count, 1..6), any::<u64>(), 0..width).prop_map(
        move |(counts, seed, tail)| {
            let all = spells(config, seed, counts.iter().sum::<usize>() + 1);
            let mut rest = &all[..];
            let mut pieces: Vec<_> = counts
                .iter()
                .map(|count| rest.split_off(..count * width).unwrap().to_vec())
                .collect();
            pieces[counts.len() - 1].extend(&rest[..tail]);
            pieces
        },
    )
}

/// A capture from a real ADC.
pub struct Capture {
    /// Its file's name.
    pub name: &'static str,
    /// Its samples.
    pub plain: Vec<u8>,
    /// With the weights that are published for it.
    pub config: Config,
}

/// The seven in the test data.
pub fn captures() -> Vec<Capture> {
    let all = [
        ("field", "ecg_12lead.s16le", config("s16le", 12, 0, [2, -1, 2, 3])),
        ("field", "seismic.s16le", config("s16le", 1, 0, [-1, -5, 0, 0])),
        ("signals", "music_2ch.s16le", config("s16le", 2, 0, [14, -11, 4, 1])),
        ("signals", "music_96k_2ch.s24le", config("s24le", 2, 0, [-5, -3, 0, 0])),
        ("signals", "music_12bit_2ch.s16le", config("s16le", 2, 4, [3, -3, 1, 4])),
        ("signals", "eeg_72ch.s24le", config("s24le", 72, 0, [5, -2, 0, 2])),
        ("signals", "meg_192ch.s16le", config("s16le", 192, 0, [0, -2, -2, 1])),
    ];
    let read = |(folder, name, config)| {
        let plain = std::fs::read(crate::data::folder().join(folder).join(name)).unwrap();
        Capture { name, plain, config }
    };
    all.map(read).into()
}

impl Capture {
    /// Each channel in turn, less any zero bits, as a coder of one channel would be given it.
    pub fn planar(&self) -> Vec<u8> {
        let signal = self.config.signal().unwrap();
        let (number, channels) = (signal.number, usize::from(signal.channels));
        let spare = 32 - 8 * number.width();
        let samples =
            |channel| self.plain.chunks_exact(number.width()).skip(channel).step_by(channels);
        let value = |bytes| (number.read(bytes) << spare) as i32 >> spare >> signal.zero_bits;
        let mask = u32::MAX >> (32 - signal.width());
        (0..channels)
            .flat_map(samples)
            .flat_map(|it| number.write(value(it) as u32 & mask))
            .collect()
    }

    /// The options of libaec's `aec` for that.
    pub fn aec_options(&self, block: usize) -> String {
        let signal = self.config.signal().unwrap();
        let three = if signal.number.width() == 3 { " -3" } else { "" };
        format!("-n {} -s -j {block} -r 4096{three}", signal.width())
    }

    /// Its least size in CCSDS 121, over that coder's block sizes.
    pub fn aec_size(&self) -> usize {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("in"), self.planar()).unwrap();
        let size = |block| {
            crate::quietly(folder.path(), &format!("aec {} in out", self.aec_options(block)));
            std::fs::metadata(folder.path().join("out")).unwrap().len() as usize
        };
        [8, 16, 32, 64].map(size).into_iter().min().unwrap()
    }
}
