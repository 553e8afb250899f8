//! A decoder less its stage: the opener, and behind it the reference's blocks or the tuned ones.

use crate::reference::opener::Opener;
use crate::rules::{Rules, Z_MAX_BITS};
use crate::{Config, Error, Fault, Format, Observer, fast, recycle, reference};

/// One call to decode stops soon after this much output.
pub const OUTPUT_STEP: usize = 1 << 16;

#[derive(Clone, Debug)]
enum Blocks {
    Reference(reference::Decoder),
    Fast(fast::Decoder),
    /// These two read their own headers, and have a delta of their own.
    Recycle(Box<recycle::Decoder<reference::Recycler>>),
    FastRecycle(Box<recycle::Decoder<fast::Recycler<0>>>),
}

impl Blocks {
    /// The width of the last code, and the bits that were taken after it.
    fn position(&self) -> (u32, u32) {
        match self {
            Self::Reference(chain) => (chain.unpacker.width(), chain.unpacker.unread()),
            Self::Fast(chain) => (chain.unpacker.width(), chain.unpacker.unread()),
            Self::Recycle(chain) => (0, chain.unread()),
            Self::FastRecycle(chain) => (0, chain.unread()),
        }
    }

    /// For a format with a check: whether that has passed, and only padding has followed.
    fn is_complete(&self) -> Option<bool> {
        match self {
            Self::Reference(_) | Self::Fast(_) => None,
            Self::Recycle(chain) => Some(chain.is_complete()),
            Self::FastRecycle(chain) => Some(chain.is_complete()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Chain {
    config: Config,
    opener: Opener,
    /// Makes the blocks, once the opener has settled the rules.
    start: fn(Rules, &[u8]) -> Blocks,
    blocks: Option<Blocks>,
    pub offset: u64,
    /// Set by EOI or by an error.
    end: Option<Result<(), Error>>,
}

impl Chain {
    pub fn new(config: Config, is_tuned: bool) -> Self {
        let start: fn(Rules, &[u8]) -> Blocks = if is_tuned {
            |rules, bytes| Blocks::Fast(fast::Decoder::new(rules, bytes))
        } else {
            |rules, bytes| Blocks::Reference(reference::Decoder::new(rules, bytes))
        };
        let blocks = (config.format() == Format::Recycle).then(|| match is_tuned {
            true => Blocks::FastRecycle(recycle::Decoder::new(config).into()),
            false => Blocks::Recycle(recycle::Decoder::new(config).into()),
        });
        Self { config, opener: Opener::new(config.rules()), start, blocks, offset: 0, end: None }
    }

    pub fn allow_any_z(&mut self) {
        if self.opener.rules.z_framing {
            self.opener.rules.bits = *Z_MAX_BITS.end();
        }
    }

    pub fn fix_header(&mut self) {
        match &mut self.blocks {
            Some(Blocks::Recycle(blocks)) => blocks.is_core = true,
            Some(Blocks::FastRecycle(blocks)) => blocks.is_core = true,
            Some(Blocks::Reference(_) | Blocks::Fast(_)) | None => {}
        }
    }

    /// The options of the stream that the last bytes came from.
    pub fn config(&self) -> Config {
        match &self.blocks {
            Some(Blocks::Recycle(blocks)) => blocks.announced,
            Some(Blocks::FastRecycle(blocks)) => blocks.announced,
            Some(Blocks::Reference(_) | Blocks::Fast(_)) | None => self.config,
        }
    }

    pub fn is_between_streams(&self) -> bool {
        self.blocks.as_ref().and_then(Blocks::is_complete) == Some(true)
    }

    /// It has given a stream's last byte.
    pub fn is_at_an_end(&self) -> bool {
        self.end.is_some() || self.is_between_streams()
    }

    pub fn is_between_segments(&self) -> bool {
        matches!(&self.blocks, Some(Blocks::Reference(blocks)) if blocks.cleared)
            || matches!(&self.blocks, Some(Blocks::Recycle(blocks)) if blocks.is_between_segments())
    }

    pub fn stream_len(&self) -> Option<u64> {
        let (_, unread) = self.blocks.as_ref()?.position();
        self.end?.ok().map(|()| self.offset - u64::from(unread / u8::BITS))
    }

    /// Returns the number of bytes used. What one call gives is all of one stream.
    pub fn decode(
        &mut self,
        input: &[u8],
        out: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<usize, Error> {
        if let Some(end) = self.end {
            return end.map(|()| input.len());
        }
        let mut rest = input;
        let result = self.advance(&mut rest, out, observer);
        let used = input.len() - rest.len();
        self.offset += used as u64;
        self.end = result.map(|at_eoi| at_eoi.then_some(())).transpose();
        result.map(|_| used)
    }

    pub fn finish(&mut self) -> Result<Option<Error>, Error> {
        let rules = self.opener.rules;
        if rules.z_framing && self.blocks.is_none() {
            self.end.get_or_insert(Err(self.opener.bad_header()));
        }
        if self.blocks.as_ref().and_then(Blocks::is_complete) == Some(false) {
            self.end.get_or_insert(Err(Error { fault: Fault::BadCheck, offset: self.offset }));
        }
        let warning = Error { fault: Fault::MissingEoi, offset: self.offset };
        self.end.map_or(Ok(rules.has_eoi.then_some(warning)), |end| end.map(|()| None))
    }

    /// Returns whether EOI came.
    fn advance(
        &mut self,
        input: &mut &[u8],
        out: &mut Vec<u8>,
        observer: &mut impl Observer,
    ) -> Result<bool, Error> {
        let (end, enough) = (self.offset + input.len() as u64, out.len() + OUTPUT_STEP);
        if self.blocks.is_none() {
            self.blocks = self.opener.open(input)?.map(|(rules, bytes)| (self.start)(rules, bytes));
        }
        let Some(blocks) = &mut self.blocks else { return Ok(false) };
        let result = match blocks {
            Blocks::Reference(blocks) => blocks.decode(input, out, enough, observer),
            Blocks::Fast(blocks) => blocks.decode(input, out, enough),
            Blocks::Recycle(blocks) => {
                blocks.decode(input, (out, enough), observer).map(|()| false)
            }
            Blocks::FastRecycle(blocks) => {
                blocks.decode(input, (out, enough), &mut ()).map(|()| false)
            }
        };
        result.map_err(|fault| {
            let (width, unread) = blocks.position();
            let ahead = input.len() as u64 + u64::from((width + unread).div_ceil(u8::BITS));
            Error { fault, offset: end - ahead }
        })
    }
}
