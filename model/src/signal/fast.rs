//! Classes and fields, a batch at a time. Each step is a short loop of its own, which the compiler can vectorise.

use super::{Fields, Signal, Split, Splitter, k_of, quickly};
use std::cell::Cell;
use std::hint::select_unpredictable as select;

const BATCH: usize = 1 << 11;
/// Every level is under this.
const LEVELS: usize = 1 << 9;

/// Values in the order of their samples: so many that are past, and then those of a batch.
#[derive(Clone, Debug)]
struct History<T> {
    values: Vec<T>,
    past: usize,
    end: usize,
}

impl<T: Copy> History<T> {
    fn new(past: usize, before_start: T) -> Self {
        Self { values: vec![before_start; past], past, end: past }
    }

    /// The past, and places for so many more.
    fn extend(&mut self, count: usize) -> &mut [T] {
        if self.end >= self.past + BATCH {
            self.values.copy_within(self.end - self.past..self.end, 0);
            self.end = self.past;
        }
        self.end += count;
        self.values.resize(self.values.len().max(self.end), self.values[0]);
        &mut self.values[self.end - count - self.past..self.end]
    }
}

/// For each of `count` samples, the differences that its four weights look at.
fn earlier<T>(all: &[T], signal: Signal, count: usize) -> [&[T]; 4] {
    signal.distances().map(|back| &all[all.len() - count - back..][..count])
}

/// Has `$work` done for the samples' own width and byte order, as `$bytes` and `$is_big`.
macro_rules! for_type {
    ($number:expr, $work:ident $arguments:tt) => {
        match ($number.width(), $number.is_big_endian()) {
            (1, _) => $work::<1, false> $arguments,
            (2, false) => $work::<2, false> $arguments,
            (2, true) => $work::<2, true> $arguments,
            (3, false) => $work::<3, false> $arguments,
            (3, true) => $work::<3, true> $arguments,
            (_, false) => $work::<4, false> $arguments,
            (_, true) => $work::<4, true> $arguments,
        }
    };
}

/// Each sample at the top of a word, where sums wrap as they must.
#[inline(always)]
fn load<const BYTES: usize, const IS_BIG: bool>(bytes: &[u8], words: &mut [i32]) {
    for (sample, word) in bytes.as_chunks::<BYTES>().0.iter().zip(words) {
        let mut whole = [0; 4];
        whole[if IS_BIG { 0 } else { 4 - BYTES }..][..BYTES].copy_from_slice(sample);
        *word = if IS_BIG { i32::from_be_bytes(whole) } else { i32::from_le_bytes(whole) };
    }
}

#[inline(always)]
fn store<const BYTES: usize, const IS_BIG: bool>(words: &[i32], bytes: &mut [u8]) {
    for (sample, word) in bytes.as_chunks_mut::<BYTES>().0.iter_mut().zip(words) {
        let whole = if IS_BIG { word.to_be_bytes() } else { word.to_le_bytes() };
        sample.copy_from_slice(&whole[if IS_BIG { 0 } else { 4 - BYTES }..][..BYTES]);
    }
}

#[inline(always)]
fn decayed(level: u32) -> u32 {
    (7 * level) >> 3
}

#[inline(always)]
fn next_level(level: u32, folded: u32) -> u32 {
    decayed(level) + 2 * (u32::BITS - folded.leading_zeros())
}

#[inline(always)]
fn field_width(class: u32, k: u32, whole: u32) -> u32 {
    select(class == 3, whole, k + (class >> 1))
}

#[derive(Clone, Debug)]
pub struct Tuned {
    signal: Signal,
    samples: History<i32>,
    differences: History<i32>,
    levels: History<u32>,
    folded: Vec<u32>,
    /// By level: the width of each class's field.
    widths: Box<[[u8; 4]; LEVELS]>,
}

impl Tuned {
    /// Fills `folded`.
    #[inline(always)]
    fn predict(&mut self, bytes: &[u8]) {
        let (signal, count) = (self.signal, bytes.len() / self.signal.number.width());
        let (channels, spare) = (usize::from(signal.channels), u32::BITS - signal.width());
        let samples = self.samples.extend(count);
        for_type!(signal.number, load(bytes, &mut samples[channels..]));
        let differences = self.differences.extend(count);
        let pairs = samples[channels..].iter().zip(&*samples);
        for (difference, (sample, last)) in differences[3 * channels..].iter_mut().zip(pairs) {
            *difference = sample.wrapping_sub(*last) >> spare;
        }
        let fold = |residual: i32| {
            let residual = residual << spare >> spare;
            (residual << 1 ^ residual >> 31) as u32
        };
        let (own, [a, b, c, d]) =
            (&differences[3 * channels..], earlier(differences, signal, count));
        self.folded.resize(count, 0);
        let (own, folded) = (&own[..count], &mut self.folded[..count]);
        let [w1, w2, w3, w4] = signal.predictor.map(i32::from);
        let weighed = |[a, b, c, d]: [i32; 4]| {
            let [a, b, c, d] =
                [a.wrapping_mul(w1), b.wrapping_mul(w2), c.wrapping_mul(w3), d.wrapping_mul(w4)];
            a.wrapping_add(b).wrapping_add(c).wrapping_add(d)
        };
        if spare >= 3 {
            for i in 0..count {
                let eighths = weighed([a[i], b[i], c[i], d[i]]).wrapping_add(4);
                folded[i] = fold(own[i].wrapping_sub(eighths >> 3));
            }
        } else {
            // The eighths need more than a word.
            for i in 0..count {
                let wholes = weighed([a[i] >> 3, b[i] >> 3, c[i] >> 3, d[i] >> 3]);
                let eighths = weighed([a[i] & 7, b[i] & 7, c[i] & 7, d[i] & 7]) + 4;
                folded[i] = fold(own[i].wrapping_sub(wholes).wrapping_sub(eighths >> 3));
            }
        }
    }

    /// Appends the splits of `folded`.
    #[inline(always)]
    fn classify(&mut self, splits: &mut Vec<Split>) {
        let (lag, whole, count, start) =
            (self.signal.lag(), self.signal.width(), self.folded.len(), splits.len());
        let levels = self.levels.extend(count);
        let cells = Cell::from_mut(levels).as_slice_of_cells();
        for ((earlier, level), &folded) in cells.iter().zip(&cells[lag..]).zip(&self.folded) {
            level.set(next_level(earlier.get(), folded));
        }
        splits.resize(start + count, Split::default());
        let pairs = levels.iter().zip(&levels[lag..]);
        for ((split, &folded), (&earlier, &level)) in
            splits[start..].iter_mut().zip(&self.folded).zip(pairs)
        {
            // No vector instruction counts bits, but the levels tell.
            let (length, k) = ((level - decayed(earlier)) / 2, k_of(earlier, whole));
            let class = (length.max(k) - k).min(3);
            let width = field_width(class, k, whole);
            let mask = select(class == 3, u32::MAX, (1 << (width % 32)) - 1);
            *split = Split::new(class, folded & mask, width);
        }
    }

    /// Fills `folded`, as far as the fields have come.
    #[inline(always)]
    fn read_fields(&mut self, classes: &[u8], fields: &mut Fields<'_>) {
        let (lag, mut count) = (self.signal.lag(), 0);
        let levels = Cell::from_mut(self.levels.extend(classes.len())).as_slice_of_cells();
        self.folded.resize(classes.len(), 0);
        // A copy can stay in registers.
        let (mut own, widths) = (Fields { ..*fields }, &*self.widths);
        let (folded, later) = (&mut self.folded[..classes.len()], &levels[lag..][..classes.len()]);
        let earlier = &levels[..classes.len()];
        while count < classes.len() {
            let (class, level) = (usize::from(classes[count]) % 4, earlier[count].get());
            let width = widths[level as usize % LEVELS][class];
            let Some(field) = own.take(width.into()) else { break };
            folded[count] = field | [0, 1, 1, 0][class] << (width % 32);
            later[count].set(next_level(level, folded[count]));
            count += 1;
        }
        fields.at = own.at;
        self.folded.truncate(count);
        self.levels.end -= classes.len() - count;
    }

    /// Appends the samples of `folded`.
    #[inline(always)]
    fn restore(&mut self, bytes: &mut Vec<u8>) {
        let (signal, count) = (self.signal, self.folded.len());
        let (channels, spare) = (usize::from(signal.channels), u32::BITS - signal.width());
        let differences = Cell::from_mut(self.differences.extend(count)).as_slice_of_cells();
        let samples = Cell::from_mut(self.samples.extend(count)).as_slice_of_cells();
        let residual = |folded: u32| (folded >> 1 ^ (folded & 1).wrapping_neg()) as i32;
        let (own, [mut a, b, c, _]) =
            (&differences[3 * channels..], earlier(differences, signal, count));
        let (own, folded) = (&own[..count], &self.folded[..count]);
        // At the top of 64 bits, one shift both rounds the eighths and wraps the difference.
        let (up, down) = (61 - signal.width(), 64 - signal.width());
        let [mut w1, w2, w3, mut w4] = signal.predictor.map(|weight| i64::from(weight) << up);
        if channels == 1 {
            // The last difference is in a register, and need not be waited for in memory.
            (w1, w4, a) = (0, w1.wrapping_add(w4), c);
        }
        let mut latest = i64::from(differences[3 * channels - 1].get());
        // The residuals are unfolded many at once, ahead of the loop that must take one at a time.
        own.iter().zip(folded).for_each(|(own, &folded)| own.set(residual(folded)));
        let half = 4 << up;
        for (own, (a, (b, c))) in own.iter().zip(a.iter().zip(b.iter().zip(c))) {
            let times =
                |weight: i64, earlier: &Cell<i32>| weight.wrapping_mul(earlier.get().into());
            let known = [times(8 << up, own), times(w3, c), times(w2, b), times(w1, a)];
            let known = known.into_iter().fold(half, i64::wrapping_add);
            latest = known.wrapping_add(w4.wrapping_mul(latest)) >> down;
            own.set(latest as i32);
        }
        let mut sum = samples[0].get();
        for (own, (before, after)) in own.iter().zip(samples.iter().zip(&samples[channels..])) {
            sum = if channels == 1 { sum } else { before.get() }.wrapping_add(own.get() << spare);
            after.set(sum);
        }
        let (start, values) = (bytes.len(), &self.samples.values[..self.samples.end]);
        bytes.resize(start + count * signal.number.width(), 0);
        for_type!(signal.number, store(&values[values.len() - count..], &mut bytes[start..]));
    }
}

impl Splitter for Tuned {
    fn new(signal: Signal) -> Self {
        let (channels, width) = (usize::from(signal.channels), signal.width());
        let widths = |level| {
            [0, 1, 2, 3].map(|class| field_width(class, k_of(level as u32, width), width) as u8)
        };
        Self {
            widths: Box::new(std::array::from_fn(widths)),
            signal,
            samples: History::new(channels, 0),
            differences: History::new(3 * channels, 0),
            levels: History::new(signal.lag(), 8 * width),
            folded: Vec::new(),
        }
    }

    fn split(&mut self, samples: &[u8], splits: &mut Vec<Split>) {
        for batch in samples.chunks(BATCH * self.signal.number.width()) {
            quickly(
                #[inline(always)]
                || self.predict(batch),
            );
            quickly(
                #[inline(always)]
                || self.classify(splits),
            );
        }
    }

    fn join(&mut self, classes: &[u8], fields: &mut Fields<'_>, samples: &mut Vec<u8>) {
        for batch in classes.chunks(BATCH) {
            quickly(
                #[inline(always)]
                || self.read_fields(batch, fields),
            );
            quickly(
                #[inline(always)]
                || self.restore(samples),
            );
            if self.folded.len() < batch.len() {
                return;
            }
        }
    }
}

/// About the bits that these samples take: their fields, and the entropy of their groups. It is for comparing options quickly.
pub fn estimate_bits(signal: Signal, samples: &[u8]) -> f64 {
    let (mut splitter, mut splits) = (Tuned::new(signal), Vec::new());
    let (mut groups, mut field_bits, width) = ([0u32; 256], 0, signal.number.width());
    for batch in samples[..samples.len() / width * width].chunks(BATCH * width) {
        splits.clear();
        splitter.split(batch, &mut splits);
        for group in splits.chunks(super::GROUP) {
            groups[group.iter().fold(0, |all, it| all << 2 | usize::from(it.class()))] += 1;
            field_bits += group.iter().map(|it| u64::from(it.width())).sum::<u64>();
        }
    }
    let all = f64::from(groups.iter().sum::<u32>());
    let counts = groups.into_iter().filter(|&count| count > 0).map(f64::from);
    field_bits as f64 + counts.map(|count| count * (all / count).log2()).sum::<f64>()
}
