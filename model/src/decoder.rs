//! The public decoder: the opener, and behind it the reference's stages or the tuned ones.

use crate::delta::Delta;
use crate::reference::opener::Opener;
use crate::rules::{Rules, Z_MAX_BITS};
use crate::{Config, Error, Fault, Format, Observer, fast, recycle, reference};

/// One call to [`Decoder::decode`] stops soon after this much output.
const OUTPUT_STEP: usize = 1 << 16;

#[derive(Clone, Debug)]
enum Chain {
    Reference(reference::Decoder),
    Fast(fast::Decoder),
    /// These two read their own headers, and have a delta of their own.
    Recycle(Box<recycle::Decoder<reference::Recycler>>),
    FastRecycle(Box<recycle::Decoder<fast::Recycler<false>>>),
}

impl Chain {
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

/// A streaming decoder for one stream. It reads generously: a stream may lack its leading CLEAR,
/// repeat CLEAR, stay on a full table, lack EOI, or have bytes after it.
///
/// With `recycle` it is strict. It takes the delta and the size, up to its own, from the header, and
/// reads joined streams in turn, skipping any `00` or `ff` after each. No byte is sure to be right until [`finish`](Self::finish) has passed.
#[derive(Clone, Debug)]
pub struct Decoder<O = ()> {
    observer: O,
    opener: Opener,
    /// Makes the chain, once the opener has settled the rules.
    start: fn(Rules, &[u8]) -> Chain,
    chain: Option<Chain>,
    delta: Option<Delta>,
    offset: u64,
    /// Set by EOI or by an error.
    end: Option<Result<(), Error>>,
}

impl Decoder {
    /// A decoder at the start of a stream, tuned for speed.
    pub fn new(config: Config) -> Self {
        let plain = Self::with(config, ());
        Self {
            start: |rules, bytes| Chain::Fast(fast::Decoder::new(rules, bytes)),
            chain: plain.chain.map(|_| Chain::FastRecycle(recycle::Decoder::new(config).into())),
            ..plain
        }
    }
}

impl<O: Observer> Decoder<O> {
    /// A decoder that takes plain steps, and shows each to an observer of your choice.
    pub fn with(config: Config, observer: O) -> Self {
        let start = |rules, bytes: &[u8]| Chain::Reference(reference::Decoder::new(rules, bytes));
        let recycles = config.format() == Format::Recycle;
        Self {
            observer,
            opener: Opener::new(config.rules()),
            start,
            chain: recycles.then(|| Chain::Recycle(recycle::Decoder::new(config).into())),
            delta: Delta::of(config).filter(|_| !recycles),
            offset: 0,
            end: None,
        }
    }

    /// Reads a `.Z` stream whatever its header says, up to the 16 bits that `compress` writes. Without
    /// this, a decoder refuses what the hardware would. It comes before any input.
    pub fn with_any_z(mut self) -> Self {
        if self.opener.rules.z_framing {
            self.opener.rules.bits = *Z_MAX_BITS.end();
        }
        self
    }

    /// Reads `recycle` as a core does: one stream, whose header has the very options of this decoder.
    #[doc(hidden)]
    pub fn with_fixed_header(mut self) -> Self {
        match &mut self.chain {
            Some(Chain::Recycle(chain)) => chain.is_core = true,
            Some(Chain::FastRecycle(chain)) => chain.is_core = true,
            Some(Chain::Reference(_) | Chain::Fast(_)) | None => {}
        }
        self
    }

    /// The last call to [`decode`](Self::decode) stopped at the end of a `recycle` stream.
    #[doc(hidden)]
    pub fn is_between_streams(&self) -> bool {
        self.chain.as_ref().and_then(Chain::is_complete) == Some(true)
    }

    /// Once EOI has come: the length of the stream, without the bytes that follow it.
    pub fn stream_len(&self) -> Option<u64> {
        let (_, unread) = self.chain.as_ref()?.position();
        self.end?.ok().map(|()| self.offset - u64::from(unread / u8::BITS))
    }

    /// Decodes from the front of `input`, appends to `out`, and returns the number of bytes used.
    ///
    /// LZW can expand thousands of times, so a call stops after 64 KiB of output, or up to 600:
    /// call it again with the rest. On an error, `out` has all that was decoded before it. Damage may
    /// show long after its place, so some of those bytes can be wrong.
    pub fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> Result<usize, Error> {
        if let Some(end) = self.end {
            return end.map(|()| input.len());
        }
        let (mut rest, start) = (input, out.len());
        let result = self.advance(&mut rest, out);
        if let Some(delta) = &mut self.delta {
            delta.add(&mut out[start..]);
        }
        let used = input.len() - rest.len();
        self.offset += used as u64;
        self.end = result.map(|at_eoi| at_eoi.then_some(())).transpose();
        result.map(|_| used)
    }

    /// Decodes all of `input`, however much that gives.
    #[doc(hidden)]
    pub fn decode_all(&mut self, mut input: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        while !input.is_empty() {
            input = &input[self.decode(input, out)?..];
        }
        Ok(())
    }

    /// Says that the input is over. Returns a warning, if the stream lacks its EOI.
    pub fn finish(&mut self) -> Result<Option<Error>, Error> {
        let rules = self.opener.rules;
        if rules.z_framing && self.chain.is_none() {
            self.end.get_or_insert(Err(self.opener.bad_header()));
        }
        if self.chain.as_ref().and_then(Chain::is_complete) == Some(false) {
            self.end.get_or_insert(Err(Error { fault: Fault::BadCheck, offset: self.offset }));
        }
        let warning = Error { fault: Fault::MissingEoi, offset: self.offset };
        self.end.map_or(Ok(rules.has_eoi.then_some(warning)), |end| end.map(|()| None))
    }

    /// For the reference: no data code has followed the last CLEAR or flush.
    #[doc(hidden)]
    pub fn is_between_segments(&self) -> bool {
        matches!(&self.chain, Some(Chain::Reference(chain)) if chain.cleared)
            || matches!(&self.chain, Some(Chain::Recycle(chain)) if chain.is_between_segments())
    }

    /// The observer.
    pub fn observer(&mut self) -> &mut O {
        &mut self.observer
    }

    /// Returns whether EOI came.
    fn advance(&mut self, input: &mut &[u8], out: &mut Vec<u8>) -> Result<bool, Error> {
        let (end, enough) = (self.offset + input.len() as u64, out.len() + OUTPUT_STEP);
        if self.chain.is_none() {
            self.chain = self.opener.open(input)?.map(|(rules, bytes)| (self.start)(rules, bytes));
        }
        let Some(chain) = &mut self.chain else { return Ok(false) };
        let result = match chain {
            Chain::Reference(chain) => chain.decode(input, out, enough, &mut self.observer),
            Chain::Fast(chain) => chain.decode(input, out, enough),
            Chain::Recycle(chain) => {
                chain.decode(input, (out, enough), &mut self.observer).map(|()| false)
            }
            Chain::FastRecycle(chain) => {
                chain.decode(input, (out, enough), &mut ()).map(|()| false)
            }
        };
        result.map_err(|fault| {
            let (width, unread) = chain.position();
            let ahead = input.len() as u64 + u64::from((width + unread).div_ceil(u8::BITS));
            Error { fault, offset: end - ahead }
        })
    }
}
