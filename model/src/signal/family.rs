use super::decoder::Decoder;
use super::encoder::Encoder;
use super::{FULL_FIELD_BITS, FULL_GROUPS, GROUP, Signal, TRAILER_BITS, WORD};
use super::{fast, header, reference};
use crate::family::{Family, Growth, StreamDecoder, StreamEncoder};
use crate::recycle::{self, Recycle};
use crate::rules::Rules;
use crate::{Config, ConfigError, Fault, Format, Observer};

pub struct SignalFamily;

fn options(config: Config) -> Signal {
    config.signal().expect("each of its configurations has them")
}

impl Family for SignalFamily {
    fn formats(&self) -> &'static [Format] {
        &[Format::Signal]
    }

    fn rules(&self, format: Format, bits: u8) -> Rules {
        Rules { name: "signal", ..Recycle.rules(format, bits) }
    }

    /// Its classes have so little pattern that a larger dictionary gains nothing.
    fn defaults(&self) -> (u8, Option<Signal>) {
        (11, Some(Signal::DEFAULT))
    }

    fn suffix(&self, _: Format) -> &'static str {
        "lzs"
    }

    fn magic(&self) -> Option<[u8; 2]> {
        Some(header::MAGIC)
    }

    fn header(&self, config: Config) -> Vec<u8> {
        header::write(config.bits(), options(config))
    }

    fn read_header(&self, after_magic: &[u8]) -> Result<Option<Config>, Fault> {
        header::read(after_magic)
    }

    fn check(&self, config: Config) -> Result<(), ConfigError> {
        if config.delta().is_some() || config.samples().is_some() || config.row().is_some() {
            return Err(ConfigError::OnlyNumbers);
        }
        options(config).check()
    }

    fn has_segments(&self, _: Config) -> bool {
        true
    }

    /// The worst segment is the shortest that fills, in which every field is a whole sample.
    fn growth(&self, config: Config) -> Growth {
        let (signal, group_bits) = (options(config), recycle::MOST_BITS_A_BYTE);
        let (sample_bytes, field_bits) = (signal.number.width(), GROUP * signal.width() as usize);
        // One less, since a flush may have taken most of its first.
        let groups = (FULL_FIELD_BITS.div_ceil(field_bits).min(FULL_GROUPS) - 1) as u64;
        // ESC with both flags, the trailer, the check, and the padding of two parts.
        let framing = u64::from(u32::from(config.bits()) + 2 + TRAILER_BITS) + 3 * 8 * WORD as u64;
        // A group that is cut is in two segments.
        let each_flush = (framing + group_bits).div_ceil(8);
        Growth {
            bits: groups * (field_bits as u64 + group_bits) + framing,
            for_bytes: groups * (GROUP * sample_bytes) as u64,
            each_flush,
            once: (self.header(config).len() + sample_bytes) as u64 + each_flush,
        }
    }

    fn encoder(
        &self,
        config: Config,
        observer: Option<&mut dyn Observer>,
    ) -> Box<dyn StreamEncoder> {
        let (bits, signal) = (config.bits(), options(config));
        match observer {
            Some(_) => {
                Box::new(Encoder::<reference::Plain, recycle::PlainTable>::new(bits, signal))
            }
            None => Box::new(Encoder::<fast::Tuned, recycle::EncoderTable>::new(bits, signal)),
        }
    }

    fn decoder(&self, config: Config, is_tuned: bool) -> Box<dyn StreamDecoder> {
        let (bits, signal) = (config.bits(), options(config));
        match is_tuned {
            true => Box::new(Decoder::<fast::Tuned, recycle::DecoderTable>::new(bits, signal)),
            false => Box::new(Decoder::<reference::Plain, recycle::PlainTable>::new(bits, signal)),
        }
    }
}
