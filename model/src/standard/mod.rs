//! `z`, `gif`, `tiff`, `pdf` and `raw`: LZW whose codes grow, and whose full dictionary is cleared or kept.

mod decoder;
pub(crate) mod fast;
mod opener;
pub mod policy;
mod reference;

use crate::family::{Family, Growth, StreamDecoder, StreamEncoder};
use crate::rules::Rules;
use crate::{CODE_BITS, Code, Config, ConfigError, Format, Observer, WhenFull};

pub(crate) struct Standard;

impl Family for Standard {
    fn formats(&self) -> &'static [Format] {
        Format::SELECTABLE
    }

    fn rules(&self, format: Format, bits: u8) -> Rules {
        use WhenFull::{Adaptive, Freeze, Reset};
        // Only `z` can tell a decoder that the dictionary is small. Another's decoder widens its codes
        // as a small one fills, so the encoder must clear before then.
        let (entries, is_small) = (1 << bits, usize::from(bits) < CODE_BITS);
        let gif = Rules {
            name: "gif",
            z_framing: false,
            msb_first: false,
            literal_bits: 8,
            fixed_width: false,
            has_clear: true,
            has_eoi: true,
            early_change: false,
            may_be_old_style: false,
            reset_at: entries - Code::from(is_small),
            policies: if is_small { &[Reset] } else { &[Reset, Adaptive, Freeze] },
            max_width: bits + u8::from(is_small),
            entries: entries.into(),
            bits,
        };
        // qpdf takes no code on a full table, and libtiff only about a thousand. With early change,
        // a decoder that reached entry 4095 might also widen to 13 bits.
        let pdf = Rules {
            name: "pdf",
            msb_first: true,
            early_change: true,
            reset_at: entries - 2,
            policies: &[Reset],
            ..gif
        };
        match format {
            Format::Z => Rules {
                name: "z",
                z_framing: true,
                has_eoi: false,
                reset_at: entries,
                policies: &[Adaptive, Reset, Freeze],
                max_width: bits,
                ..gif
            },
            Format::Tiff => Rules { name: "tiff", may_be_old_style: true, ..pdf },
            Format::Pdf => pdf,
            Format::Raw => Rules {
                name: "raw",
                msb_first: true,
                fixed_width: true,
                has_clear: false,
                has_eoi: false,
                policies: &[Freeze],
                max_width: bits,
                ..gif
            },
            _ => gif,
        }
    }

    fn suffix(&self, format: Format) -> &'static str {
        if format == Format::Z { "Z" } else { "lzw" }
    }

    fn check(&self, config: Config) -> Result<(), ConfigError> {
        let allowed = config.rules().policies.contains(&config.when_full());
        allowed.then_some(()).ok_or(ConfigError::OnlyResets(config.format()))
    }

    fn has_segments(&self, config: Config) -> bool {
        config.rules().has_clear && config.has_whole_bytes()
    }

    /// A full dictionary's CLEAR, with its padding, is less than the narrow codes before it have saved. A segment ends in
    /// eight codes at most. Round the stream are a header or a CLEAR, and an EOI.
    fn growth(&self, config: Config) -> Growth {
        let bits = config.bits().into();
        Growth { for_bytes: 1, bits, each_flush: bits + 1, once: 4 }
    }

    fn encoder(
        &self,
        config: Config,
        observer: Option<&mut dyn Observer>,
    ) -> Box<dyn StreamEncoder> {
        match observer {
            Some(observer) => Box::new(reference::Encoder::new(config, observer)),
            None => Box::new(fast::BlockEncoder::new(config)),
        }
    }

    fn decoder(&self, config: Config, is_tuned: bool) -> Box<dyn StreamDecoder> {
        Box::new(decoder::Decoder::new(config, is_tuned))
    }
}
