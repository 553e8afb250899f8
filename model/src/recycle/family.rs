use super::decoder::Decoder;
use super::encoder::Encoder;
use super::{DecoderTable, EncoderTable, KIND_BITS, MOST_BITS_A_BYTE, PlainTable};
use crate::family::{FIRST_BYTE, Family, Growth, StreamDecoder, StreamEncoder};
use crate::rules::{self, Rules};
use crate::stages::{self, AnyStage};
use crate::{Config, Fault, Format, Observer, WhenFull};

const MAGIC: [u8; 2] = [FIRST_BYTE, 0x52];

/// The four or eight bytes that start a stream with these options.
pub fn header(config: Config) -> Vec<u8> {
    [&MAGIC[..], &stages::header::write(config)].concat()
}

/// The CRC before the first byte. That of samples is of their coded bytes, so it must cover their type too.
pub fn first_check(config: Config) -> u32 {
    config.samples().map_or(0, |_| crc32fast::hash(&header(config)))
}

pub struct Recycle;

impl Family for Recycle {
    fn formats(&self) -> &'static [Format] {
        &[Format::Recycle]
    }

    /// As in `raw`, no code controls the dictionary. The rest of its rules are this module's.
    fn rules(&self, _: Format, bits: u8) -> Rules {
        Rules { name: "recycle", policies: &[WhenFull::Replace], ..rules::row(Format::Raw, bits) }
    }

    fn suffix(&self, _: Format) -> &'static str {
        "lzr"
    }

    fn magic(&self) -> Option<[u8; 2]> {
        Some(MAGIC)
    }

    fn header(&self, config: Config) -> Vec<u8> {
        header(config)
    }

    fn read_header(&self, after_magic: &[u8]) -> Result<Option<Config>, Fault> {
        stages::header::read(Config::new(Format::Recycle), after_magic)
    }

    fn has_segments(&self, _: Config) -> bool {
        true
    }

    /// A delta is within its coders, since its CRC is of the bytes before that.
    fn stage(&self, config: Config) -> Option<AnyStage> {
        AnyStage::of(config).filter(|_| config.delta().is_none())
    }

    fn growth(&self, config: Config) -> Growth {
        let escape = u64::from(u32::from(config.bits()) + 2 + KIND_BITS).div_ceil(8) + 1;
        Growth {
            bits: MOST_BITS_A_BYTE,
            for_bytes: 1,
            each_flush: escape,
            once: header(config).len() as u64 + escape + 4,
        }
    }

    fn encoder(
        &self,
        config: Config,
        observer: Option<&mut dyn Observer>,
    ) -> Box<dyn StreamEncoder> {
        match observer {
            Some(_) => Box::new(Encoder::<PlainTable>::new(config)),
            None => Box::new(Encoder::<EncoderTable>::new(config)),
        }
    }

    fn decoder(&self, config: Config, is_tuned: bool) -> Box<dyn StreamDecoder> {
        match is_tuned {
            true => Box::new(Decoder::<DecoderTable>::new(config)),
            false => Box::new(Decoder::<PlainTable>::new(config)),
        }
    }
}
