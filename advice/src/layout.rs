//! What kind of samples a file has: their type, their channels and their zero bits; and the weights that predict them.

use crate::sample::sample_of;
use lzwcam_model::signal::{MOST_CHANNELS, MOST_WEIGHT, estimate_bits};
use lzwcam_model::{Config, Number, Signal};

/// Every count of channels is tried at so many places, on so many samples at each.
const PLACES: usize = 8;
const SAMPLES_A_PLACE: usize = 768;
/// So many of the layouts with the smallest differences get weights of their own, from so many bytes.
const FINALISTS: usize = 3;
const ROUGH_BYTES: usize = 1 << 16;
/// The best then gets its weights from so many.
const FINE_BYTES: u64 = 1 << 19;
/// A simpler layout is preferred to one that is smaller by less than this share.
const TIE: f64 = 0.01;
/// The mean sizes of one channel's differences are within so many bits of each other.
const UNEVEN_BITS: f64 = 0.5;
/// What a weight's adder must save, as a share of the output.
const ADDER: f64 = 0.0005;

/// The low bits that are 0 in every sample, unless all are.
fn zero_bits(plain: &[u8], number: Number) -> u8 {
    let all = plain.chunks(number.width()).fold(0, |all, sample| {
        let mut whole = [0; 4];
        whole[..sample.len()].copy_from_slice(sample);
        all | number.read(&whole[..number.width()])
    });
    if all == 0 { 0 } else { all.trailing_zeros().min(8 * number.width() as u32 - 2) as u8 }
}

/// The type with the sign by which the samples jump least.
fn with_sign(plain: &[u8], number: Number, channels: u16) -> Number {
    let spare = u32::BITS - 8 * number.width() as u32;
    let samples = || plain.chunks_exact(number.width()).map(|it| number.read(it) << spare);
    let jumps = |flip: u32| {
        let pairs = samples().zip(samples().skip(channels.into()));
        pairs.filter(|(a, b)| (a ^ flip).abs_diff(b ^ flip) > 1 << 31).count()
    };
    let is_signed = jumps(1 << 31) <= jumps(0);
    Number::new(number.width(), is_signed, number.is_big_endian()).unwrap_or(number)
}

fn length(size: u32) -> u32 {
    (2 * u64::from(size) + 1).ilog2()
}

/// For 1 channel and up: about the bits that each byte of the file would take, by the size of the differences.
fn costs(plain: &[u8], number: Number, zero_bits: u8) -> Vec<f64> {
    let (width, count) = (number.width(), plain.len() / number.width());
    let (spare, most) =
        (u32::BITS - 8 * width as u32, usize::from(MOST_CHANNELS).min(count / 4).max(1));
    let (length, mut sums) = (count.min(most + SAMPLES_A_PLACE), vec![0u64; most]);
    for place in 0..PLACES {
        let bytes = &plain[(count - length) * place / (PLACES - 1) * width..][..length * width];
        let samples: Vec<_> = bytes.chunks(width).map(|it| number.read(it) << spare).collect();
        for (sum, channels) in sums.iter_mut().zip(1..=length) {
            let pairs = samples[most..].iter().zip(&samples[most - channels..]);
            let size = |(a, b): (&u32, &u32)| {
                (a.wrapping_sub(*b) as i32).unsigned_abs() >> spare >> zero_bits
            };
            *sum += pairs.map(|pair| u64::from(self::length(size(pair)))).sum::<u64>();
        }
    }
    let samples = (PLACES * length.saturating_sub(most)).max(1) as f64;
    sums.into_iter().map(|sum| (sum as f64 / samples + 2.0) / width as f64).collect()
}

/// The signed powers of two that make up the weights.
fn adders(weights: [i8; 4]) -> f64 {
    weights
        .map(|it| i32::from(it.abs()))
        .map(|it| ((3 * it) ^ it).count_ones())
        .iter()
        .sum::<u32>()
        .into()
}

fn options(config: Config) -> Signal {
    config.signal().expect("only a format with weights is searched here")
}

/// Moves the weights by steps of one, each alone or several at once, while that makes these samples smaller. Returns about their bits too.
fn fit(start: Config, samples: &[u8], most_at_once: usize) -> (Config, f64) {
    let mut known = std::collections::HashMap::new();
    let mut cost = |weights: [i8; 4]| {
        *known.entry(weights).or_insert_with(|| {
            let bits = start
                .with_predictor(weights)
                .map_or(f64::MAX, |it| estimate_bits(options(it), samples));
            bits * (1.0 + ADDER * adders(weights))
        })
    };
    // With one channel, the last weight would look where the first does.
    let moves = (1..if options(start).channels == 1 { 27 } else { 81u8 }).map(|number| {
        std::array::from_fn::<i8, 4, _>(|at| {
            [0, 1, -1][usize::from(number / 3u8.pow(at as u32) % 3)]
        })
    });
    let mut moves: Vec<_> =
        moves.map(|it| (it.iter().filter(|&&step| step != 0).count(), it)).collect();
    moves.retain(|it| it.0 <= most_at_once);
    moves.sort_by_key(|it| it.0);
    let mut best = options(start).predictor;
    loop {
        let moved = |(_, steps): &(usize, [i8; 4])| -> [i8; 4] {
            std::array::from_fn(|at| (best[at] + steps[at]).clamp(-MOST_WEIGHT, MOST_WEIGHT))
        };
        let least = cost(best);
        match moves.iter().map(moved).find(|&it| cost(it) < least) {
            Some(better) => best = better,
            None => return (start.with_predictor(best).unwrap_or(start), least),
        }
    }
}

/// Channels that are much alike can pass for fewer. Then the differences are not of one size: they are larger where they go on to the next frame.
fn is_uneven(plain: &[u8], number: Number, channels: usize, parts: usize) -> bool {
    let spare = u32::BITS - 8 * number.width() as u32;
    let first = &plain[..plain.len().min(ROUGH_BYTES)];
    let samples = || first.chunks_exact(number.width()).map(|it| number.read(it) << spare);
    let mut sums = vec![(0.0, 1.0); parts];
    for (at, (a, b)) in samples().zip(samples().skip(channels)).enumerate() {
        let (sum, count) = &mut sums[at / channels % parts];
        *sum += f64::from(length((a.wrapping_sub(b) as i32).unsigned_abs() >> spare));
        *count += 1.0;
    }
    let means = sums.iter().map(|(sum, count)| sum / count);
    sums[0].1 > 1000.0
        && means.clone().fold(0.0, f64::max) - means.fold(f64::MAX, f64::min) > UNEVEN_BITS
}

/// The best layout of one type, with its cost.
fn layout_of(plain: &[u8], bare: Config, number: Number) -> Option<(Config, f64)> {
    let zero_bits = zero_bits(plain, number);
    let costs = costs(plain, number, zero_bits);
    let cost = |channels: &usize| costs[channels - 1];
    let best = (1..=costs.len()).min_by(|a, b| cost(a).total_cmp(&cost(b))).unwrap_or(1);
    let is_as_good = |it: &usize| best.is_multiple_of(*it) && cost(it) <= cost(&best) * (1.0 + TIE);
    let least = (1..=best).find(is_as_good).unwrap_or(best);
    let is_split =
        |parts: &usize| parts * least <= costs.len() && is_uneven(plain, number, least, *parts);
    let least = least * [2, 3].into_iter().find(is_split).unwrap_or(1);
    let config =
        bare.with_numbers(number, least as u16).and_then(|it| it.with_zero_bits(zero_bits));
    Some((config.ok()?, cost(&best)))
}

/// `bare`, which is a format with weights, with the options that suit these bytes best.
pub fn find(plain: &[u8], bare: Config) -> Config {
    let types = Number::all().filter(|number| number.is_signed());
    let mut all: Vec<_> = types.filter_map(|number| layout_of(plain, bare, number)).collect();
    all.sort_by(|a, b| a.1.total_cmp(&b.1));
    // It is whole samples of any type, from the middle of the file.
    let rough = &plain[plain.len().saturating_sub(ROUGH_BYTES) / 24 * 12..];
    let rough = &rough[..rough.len().min(ROUGH_BYTES)];
    let size = |(config, _): (Config, f64)| {
        let config = fit(config, rough, 2).0;
        (config, estimate_bits(options(config), plain))
    };
    let finalists: Vec<_> = all.into_iter().take(FINALISTS).map(size).collect();
    let least = finalists.iter().map(|it| it.1).fold(f64::MAX, f64::min);
    let near = finalists.into_iter().filter(|it| it.1 <= least * (1.0 + TIE));
    let best = near.map(|it| it.0).min_by_key(|&it| options(it).channels).unwrap_or(bare);
    let Signal { number, channels, .. } = options(best);
    let best = best.with_numbers(with_sign(plain, number, channels), channels).unwrap_or(best);
    fit(best, &sample_of(plain, FINE_BYTES), 4).0
}
