//! The opener, and behind it the reference's blocks or the tuned ones.

use super::opener::Opener;
use super::{fast, reference};
use crate::family::{Stop, StreamDecoder};
use crate::rules::Z_MAX_BITS;
use crate::{Config, Fault, Observer};

#[derive(Clone, Debug)]
enum Blocks {
    Reference(reference::Decoder),
    Fast(fast::Decoder),
}

#[derive(Clone, Debug)]
pub struct Decoder {
    opener: Opener,
    is_tuned: bool,
    /// They are made once the opener has settled the rules.
    blocks: Option<Blocks>,
}

impl Decoder {
    pub fn new(config: Config, is_tuned: bool) -> Self {
        Self { opener: Opener::new(config.rules()), is_tuned, blocks: None }
    }
}

impl StreamDecoder for Decoder {
    fn decode(
        &mut self,
        input: &mut &[u8],
        (out, enough): (&mut Vec<u8>, usize),
        observer: &mut dyn Observer,
    ) -> Result<Option<u32>, Stop> {
        if self.blocks.is_none() {
            self.blocks = self.opener.open(input)?.map(|(rules, bytes)| match self.is_tuned {
                true => Blocks::Fast(fast::Decoder::new(rules, bytes)),
                false => Blocks::Reference(reference::Decoder::new(rules, bytes)),
            });
        }
        let (result, width, unread) = match &mut self.blocks {
            None => return Ok(None),
            Some(Blocks::Fast(it)) => {
                (it.decode(input, out, enough), it.unpacker.width(), it.unpacker.unread())
            }
            Some(Blocks::Reference(it)) => {
                (it.decode(input, out, enough, observer), it.unpacker.width(), it.unpacker.unread())
            }
        };
        result
            .map(|at_eoi| at_eoi.then_some(unread / u8::BITS))
            .map_err(|fault| (fault, (width + unread).div_ceil(u8::BITS)))
    }

    fn if_cut(&self) -> Option<Stop> {
        let rules = self.opener.rules;
        let in_header =
            (rules.z_framing && self.blocks.is_none()).then(|| self.opener.bad_header());
        in_header.or(rules.has_eoi.then_some((Fault::MissingEoi, 0)))
    }

    fn is_between_segments(&self) -> bool {
        matches!(&self.blocks, Some(Blocks::Reference(blocks)) if blocks.cleared)
    }

    fn allow_any_z(&mut self) {
        if self.opener.rules.z_framing {
            self.opener.rules.bits = *Z_MAX_BITS.end();
        }
    }
}
