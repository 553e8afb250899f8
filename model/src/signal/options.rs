//! The options that only this format has.

use super::{MOST_CHANNELS, MOST_WEIGHT};
use crate::{ConfigError, Number, SampleRate};

/// The samples of a `signal` stream, and how they are predicted. The methods of [`Config`](crate::Config) set these.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Signal {
    /// The type of a sample.
    pub number: Number,
    /// The channels, which take turns.
    pub channels: u16,
    /// The low bits of each sample that are always 0.
    pub zero_bits: u8,
    /// The weights, in eighths, of the channel's last three differences, and of the difference just before.
    pub predictor: [i8; 4],
    /// The frames a second, if that is known.
    pub sample_rate: Option<SampleRate>,
}

impl Signal {
    pub(crate) const DEFAULT: Self = Self {
        number: Number::S16LE,
        channels: 1,
        zero_bits: 0,
        predictor: [0; 4],
        sample_rate: None,
    };

    pub(crate) fn check(self) -> Result<(), ConfigError> {
        if !(1..=MOST_CHANNELS).contains(&self.channels) {
            Err(ConfigError::SignalChannels(self.channels))
        } else if usize::from(self.zero_bits) + 2 > 8 * self.number.width() {
            Err(ConfigError::ZeroBits(self.number))
        } else if self.predictor.iter().any(|it| !(-MOST_WEIGHT..=MOST_WEIGHT).contains(it)) {
            Err(ConfigError::Weight)
        } else {
            Ok(())
        }
    }

    /// W: the bits of a sample, less its zero bits.
    #[doc(hidden)]
    pub fn width(self) -> u32 {
        8 * self.number.width() as u32 - u32::from(self.zero_bits)
    }

    /// How many samples back the level comes from that a sample's own follows.
    #[doc(hidden)]
    pub fn lag(self) -> usize {
        8usize.next_multiple_of(self.channels.into())
    }

    /// How many samples back each weight looks.
    #[doc(hidden)]
    pub fn distances(self) -> [usize; 4] {
        let channels = usize::from(self.channels);
        [channels, 2 * channels, 3 * channels, 1]
    }

    /// For each byte of a sample, its zero bits.
    #[doc(hidden)]
    pub fn zero_masks(self) -> Vec<u8> {
        self.number.write((1 << self.zero_bits) - 1).collect()
    }

    /// The first of these bytes that has a zero bit set, if so many came before them.
    #[doc(hidden)]
    pub fn find_set_zero_bit(self, before: u64, bytes: &[u8]) -> Option<usize> {
        // It is whole samples of any type, and long enough to be compared many bytes at a time.
        const CHUNK: usize = 192;
        if self.zero_bits == 0 {
            return None;
        }
        let masks = self.zero_masks().into_iter().cycle();
        let masks: Vec<_> = masks.skip((before % CHUNK as u64) as usize).take(CHUNK).collect();
        let is_bad =
            |chunk: &[u8]| chunk.iter().zip(&masks).fold(0, |all, (a, b)| all | a & b) != 0;
        let start = CHUNK * bytes.chunks(CHUNK).position(is_bad)?;
        Some(start + bytes[start..].iter().zip(&masks).position(|(a, b)| a & b != 0)?)
    }

    pub(crate) fn options(self) -> [(&'static str, Option<String>); 5] {
        let weights = self.predictor.map(|weight| weight.to_string()).join(",");
        [
            ("samples", Some(self.number.to_string())),
            ("channels", (self.channels > 1).then(|| self.channels.to_string())),
            ("zero-bits", (self.zero_bits > 0).then(|| self.zero_bits.to_string())),
            ("predictor", (self.predictor != [0; 4]).then_some(weights)),
            ("sample-rate", self.sample_rate.map(|rate| rate.to_string())),
        ]
    }
}
