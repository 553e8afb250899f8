//! The testbench's packets. Each is there for logic that the others do not reach.

use super::exchanges::{Exchange, Manner};
use lzwcam_hdl::{Core, Design};
use lzwcam_model::cam::{Cam, geometry::HALF_TAPS, overflowing};
use lzwcam_model::{Config, Format, Samples, Signal, WhenFull, rules, signal};
use std::ops::RangeInclusive;

/// A core with the port is flushed after so many beats of a packet.
const FLUSHES: [usize; 12] = [0, 1, 1, 3, 6, 10, 15, 21, 300, 303, 304, 900];

struct Maker<'a> {
    design: &'a Design,
    random: fastrand::Rng,
    all: Vec<Exchange>,
}

pub fn without_zero_bits(config: Config, mut plain: Vec<u8>) -> Vec<u8> {
    let masks = config.signal().map_or(Vec::new(), |it| it.zero_masks());
    plain.iter_mut().zip(masks.iter().cycle()).for_each(|(byte, mask)| *byte &= !mask);
    plain
}

impl Maker<'_> {
    fn noise(&mut self, length: usize, mask: u8) -> Vec<u8> {
        (0..length).map(|_| self.random.u8(..) & mask).collect()
    }

    /// Short periods and few values, so that a string is wanted as soon as it is stored.
    fn hazards(&mut self, pieces: usize) -> Vec<u8> {
        let piece = |_| {
            let (period, length) = (self.random.usize(1..7), self.random.usize(3..40));
            let mask = [1, 3, 0x81, 0xff][self.random.usize(..4)];
            self.noise(period, mask).into_iter().cycle().take(length).collect::<Vec<_>>()
        };
        (0..pieces).flat_map(piece).collect()
    }

    /// It fills the dictionary and uses it, and then makes it useless, with other values and with noise.
    fn turnover(&mut self) -> Vec<u8> {
        let entries = 1 << self.design.bits;
        let parts =
            [(7 * entries / 2, 0x0f), (entries, 0x07), (entries, 0xf0), (9 * entries / 2, 0xff)];
        let mut plain: Vec<_> =
            parts.iter().flat_map(|&(length, mask)| self.noise(length, mask)).collect();
        plain.extend(self.hazards(100));
        plain
    }

    /// Values whose longer strings all belong in one half of the split CAM, which then overflows.
    fn lopsided(&mut self) -> Vec<u8> {
        let is_even = |byte: &u8| {
            HALF_TAPS.to_le_bytes().iter().all(|taps| (byte & taps).count_ones().is_multiple_of(2))
        };
        let values: Vec<_> = (0..=u8::MAX).filter(is_even).step_by(9).collect();
        (0..4 << self.design.bits).map(|_| values[self.random.usize(..values.len())]).collect()
    }

    /// The plain bytes that a stage turns into about these, since it would hide their pattern from the dictionary.
    fn through_stage(config: Config, coded: Vec<u8>) -> Vec<u8> {
        let Some((samples, channels)) = config.samples().filter(|it| !it.0.is_logic()) else {
            return coded
                .iter()
                .map(|byte| byte & (u8::MAX >> (8 - config.min_code_size())))
                .collect();
        };
        let mut sums = vec![0u32; channels.into()];
        let sample = |(byte, at): (u8, usize)| {
            let sum = &mut sums[at % usize::from(channels)];
            *sum = sum.wrapping_add_signed((byte as i8).into());
            let mut bytes = sum.to_le_bytes()[..samples.width()].to_vec();
            samples.is_big_endian().then(|| bytes.reverse());
            bytes
        };
        coded.into_iter().zip(0..).flat_map(sample).collect()
    }

    fn read(&mut self, config: Config, stream: Vec<u8>, manner: Manner) {
        if self.design.core.decompresses() {
            self.all.extend(Exchange::decompress(config, stream).map(|it| it.sent(manner)));
        }
    }

    /// Adds it in each direction that the core has, and returns its stream.
    fn send(
        &mut self,
        config: Config,
        plain: Vec<u8>,
        manner: Manner,
        flushes: &[usize],
    ) -> Vec<u8> {
        let (design, width) = (self.design, config.sample_bytes());
        let can_flush =
            design.flush || !design.core.compresses() && config.check_segments().is_ok();
        let flushes: Vec<_> =
            flushes.iter().filter(|_| can_flush).map(|beats| beats * width).collect();
        let packed = Exchange::compress(config, design, without_zero_bits(config, plain), &flushes);
        let stream = packed.output.clone();
        self.all.extend(design.core.compresses().then(|| packed.sent(manner)));
        self.read(config, stream.clone(), manner);
        stream
    }

    fn send_coded(&mut self, config: Config, coded: Vec<u8>, manner: Manner) -> Vec<u8> {
        self.send(config, Self::through_stage(config, coded), manner, &[])
    }

    /// Each way to end, and a stream that is damaged in each of its parts.
    fn short(&mut self, config: Config, count: usize) {
        let coded = [vec![1; 40], self.hazards(20), self.noise(300, 0xff)].concat();
        let plain = Self::through_stage(config, coded);
        self.send(config, plain.clone(), Manner::Plain, &FLUSHES);
        self.send(config, plain.clone(), Manner::EndsApart, &FLUSHES);
        for length in 0..count {
            let plain = self.noise(length, u8::MAX >> (8 - config.min_code_size()));
            self.send(config, plain, [Manner::Plain, Manner::EndsApart][length % 3 / 2], &[]);
        }
        if config.min_code_size() < 8 {
            self.send(
                config,
                [&plain[..50], &[1 << config.min_code_size()], &plain[..9]].concat(),
                Manner::Plain,
                &[],
            );
        }
        let coded = self.hazards(3);
        let stream = self.send_coded(config, coded, Manner::Sloppy);
        let places = (0..count / 2).flat_map(|at| [at, stream.len().saturating_sub(at + 1)]);
        for at in places.filter(|&at| at < stream.len()) {
            let mut flipped = stream.clone();
            flipped[at] ^= 1 << self.random.u8(..8);
            let stuck = [&stream[..at], &[u8::MAX; 9]].concat();
            for damaged in [flipped, stuck, stream[..at].to_vec()] {
                self.read(config, damaged, Manner::Plain);
            }
        }
        self.read(config, [&stream[..], &[0x5a; 40]].concat(), Manner::Plain);
    }

    /// What other encoders may write as `z`: other widths, and no CLEAR code.
    fn foreign(&mut self, config: Config, widths: RangeInclusive<u8>) {
        let frozen = config.with_when_full(WhenFull::Freeze).expect("z can");
        let plain = self.noise(5 << self.design.bits >> 2, 0xff);
        let stream = Exchange::compress(frozen, self.design, plain, &[]).output;
        let block_mode = |bits| rules::Z_BLOCK_MODE | bits;
        let whole = widths.map(|bits| (block_mode(bits), stream.len()));
        let short = [block_mode(8), block_mode(17), config.bits(), 0x60 | block_mode(12)];
        for (flags, length) in whole.chain(short.map(|flags| (flags, 400))) {
            self.read(config, [&stream[..2], &[flags], &stream[3..length]].concat(), Manner::Plain);
        }
    }

    /// Each size of difference, long records, and bytes that are no samples.
    fn samples(&mut self, config: Config, samples: Samples) {
        let (width, mut plain) = (samples.width(), Vec::new());
        let mut value = 0u32;
        for at in 0..600 {
            let step = (self.random.i32(..) >> self.random.u32(..32)) as u32;
            let edge = (1u32 << (at / 6 % 17)).wrapping_mul([1, u32::MAX][at % 2]);
            value = value.wrapping_add(if at < 300 {
                edge.wrapping_add(at as u32 % 3).wrapping_sub(1)
            } else {
                step
            });
            let mut bytes = value.to_le_bytes()[..width].to_vec();
            samples.is_big_endian().then(|| bytes.reverse());
            plain.extend(bytes);
        }
        for count in
            [2, 127, 128, 129, 130, 300].into_iter().chain(samples.is_logic().then_some(17_000))
        {
            plain.extend(self.noise(width, 0xff).repeat(count));
        }
        self.send(config, plain.clone(), Manner::Plain, &FLUSHES);
        let ways = [(0b01, 3), (0b10, 2), (0b10, 0)].into_iter();
        for (keep, more) in ways.filter(|_| width > 1 && self.design.core.compresses()) {
            let whole = Exchange::compress(config, self.design, plain[..20 * width].to_vec(), &[]);
            self.all.push(whole.sent(Manner::BrokenSample(keep, more)));
        }
        for _ in 0..30 {
            let length = self.random.usize(1..8);
            let coded = (0..length).map(|_| self.random.u8(..) | [0, 0xfc][self.random.usize(..2)]);
            let coded: Vec<_> = coded.collect();
            let stream = lzwcam_model::compress_coded(config, &coded);
            self.read(config, stream, Manner::Plain);
        }
    }

    /// Samples whose steps change their size, so that each level has each class.
    fn wandering(&mut self, signal: Signal, count: usize, spell: usize) -> Vec<u8> {
        let (mut sums, mut size) = (vec![0u32; signal.channels.into()], 0);
        let sample = |at: usize| {
            if at.is_multiple_of(spell) {
                size = self.random.u32(..=signal.width());
            }
            let (sum, bits) =
                (&mut sums[at % usize::from(signal.channels)], size + self.random.u32(..3));
            let step = self.random.i32(..).unbounded_shr(u32::BITS.saturating_sub(bits));
            *sum = sum.wrapping_add_signed(if size == 0 { 0 } else { step });
            signal.number.write(*sum << signal.zero_bits)
        };
        (0..count).flat_map(sample).collect()
    }

    /// Segments that fill in each way, with flushes and ends at each place round that, and beats that break the rules.
    fn predicted(&mut self, config: Config, signal: Signal) {
        let (width, frames) = (config.sample_bytes(), 5 * usize::from(signal.channels));
        let plain = self.wandering(signal, 14_000 + frames, 150);
        self.send(config, plain.clone(), Manner::Plain, &FLUSHES);
        let often: Vec<_> = (0..60).map(|at| at * at / 3).collect();
        self.send(config, plain[..1300 * width].to_vec(), Manner::EndsApart, &often);
        for length in 0..=5 * width {
            let manner = [Manner::Plain, Manner::EndsApart][length % 3 / 2];
            self.send(config, plain[..length].to_vec(), manner, &[length % 4]);
        }
        let full = signal::GROUP * signal::FULL_GROUPS;
        let noise = self.noise(3000 * width, 0xff);
        self.send(
            config,
            [vec![0; (2 * full + 1) * width], noise].concat(),
            Manner::Plain,
            &[full, 2 * full + 1],
        );
        self.send(config, vec![0; full * width], Manner::Plain, &[]);
        for count in [400, 3000] {
            self.send(config, plain[..count * width].to_vec(), Manner::Reset, &[7]);
            self.send(config, plain[..frames * width].to_vec(), Manner::Plain, &[]);
        }
        let beat = self.design.beat_bytes()[0];
        for (keep, more) in [(0b01, 3), (0b10, 2), (0b10, 0)].into_iter().filter(|_| beat > 1) {
            let whole = Exchange::compress(config, self.design, plain[..21 * beat].to_vec(), &[]);
            self.all.push(whole.sent(Manner::BrokenSample(keep, more)));
        }
    }

    /// For a core that simulates slowly: one full dictionary, a run, an error if it has one, and a reset.
    fn brief(&mut self, config: Config, is_first: bool) {
        let plain = Self::through_stage(config, [vec![1; 60], self.hazards(10)].concat());
        let stream = self.send(config, plain.clone(), Manner::EndsApart, &FLUSHES);
        self.read(config, [&stream[..20], &[u8::MAX; 9]].concat(), Manner::Plain);
        self.read(config, stream[..2].to_vec(), Manner::Plain);
        if config.min_code_size() < 8 {
            self.send(config, [&plain[..20], &[u8::MAX]].concat(), Manner::Plain, &[]);
        }
        if is_first {
            self.send(config, plain, Manner::Reset, &[]);
            self.send(config, Vec::new(), Manner::Plain, &[]);
            let plain = [self.noise(9 << self.design.bits >> 3, 0xff), self.hazards(20)].concat();
            self.send_coded(config, plain, Manner::Plain);
        }
        // Each lane has a second turn, and the stream ends with a block.
        if let Some(lanes) = self.design.lanes.filter(|_| is_first) {
            let plain = self.noise((lanes.count() + 1) * lanes.block() as usize, 3);
            self.send_coded(config, plain, Manner::Plain);
        }
    }

    fn long(&mut self, config: Config) {
        let plain = Self::through_stage(config, self.turnover());
        // A flush that keeps the dictionary changes which entries are replaced.
        let often = (0..plain.len()).step_by(97).filter(|_| self.design.family().keeps_dictionary);
        self.send(config, plain, Manner::Plain, &often.collect::<Vec<_>>());
        // Strings of 256 bytes, which is the longest in some formats, and many short strings behind a long one.
        let run = 256 * (256 + 20) / 2;
        let plain = [vec![0; run], self.noise(600, 0xff), vec![0; 600], self.hazards(20)].concat();
        self.send_coded(config, plain, Manner::Plain);
        let design = self.design;
        if design.core.compresses() && design.family().ways.is_none() {
            let plain =
                if design.cam == Cam::Banked { overflowing(design.bits) } else { self.lopsided() };
            self.send_coded(config, plain, Manner::Plain);
        }
        for pieces in [10, 25, 60] {
            let plain = self.hazards(pieces);
            self.send_coded(config, plain.clone(), Manner::Reset);
            self.send_coded(config, plain, Manner::Plain);
        }
    }
}

pub fn exchanges(design: &Design) -> Vec<Exchange> {
    let mut configs: Vec<_> =
        Format::SELECTABLE.iter().map(|&format| Config::new(format)).collect();
    configs.extend((1..8).flat_map(|size| Config::new(Format::Gif).with_min_code_size(size)));
    configs.extend(Config::new(Format::Pdf).with_early_change(false));
    configs.extend(Config::default().with_when_full(WhenFull::Reset));
    configs.extend(Config::new(Format::Gif).with_when_full(WhenFull::Freeze));
    let sized = configs.into_iter().flat_map(|config| config.with_bits(design.bits));
    let configs = design.tied.map_or_else(|| sized.collect(), |config| vec![config]);
    let mut maker = Maker { design, random: fastrand::Rng::with_seed(1), all: Vec::new() };
    if let Some(signal) = configs[0].signal() {
        maker.predicted(configs[0], signal);
        return maker.all;
    }
    // The testbench must take under a minute. Icarus is ten times slower on these, and a codec has each packet twice.
    let is_slow = design.cam == Cam::Parallel || design.lanes.is_some();
    if is_slow || design.core == Core::Codec {
        configs.iter().enumerate().for_each(|(at, &config)| maker.brief(config, at == 0));
        if !is_slow {
            let plain = maker.turnover();
            maker.send_coded(configs[0], plain, Manner::Plain);
            maker.short(configs[0], 8);
        }
        if configs[0].format() == Format::Z && design.core.decompresses() {
            maker.foreign(configs[0], 13..=13);
        }
        return maker.all;
    }
    maker.short(configs[0], 18);
    maker.long(configs[0]);
    if let Some(samples) = design.samples() {
        maker.samples(configs[0], samples);
    }
    if configs[0].format() == Format::Z {
        maker.foreign(configs[0], 9..=16);
    }
    for &config in &configs[1..] {
        maker.short(config, 3);
        if config.min_code_size() == 8 {
            let plain = maker.noise(9 << design.bits >> 3, 0xff);
            maker.send(config, plain, Manner::Plain, &[]);
        }
    }
    maker.all
}
