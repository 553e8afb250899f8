//! Streams to bytes.

use super::scores::Scores;
use super::{END, Entry, FLUSH, KIND_BITS, LONGEST, ROWS, Table, end_code, escape};
use super::{PADDING, header, read_header};
use crate::stages::delta::Delta;
use crate::{Code, Config, Fault, Observer};

/// The bits that were taken from the input, and are not read yet.
#[derive(Clone, Copy, Debug, Default)]
struct Unpacker {
    pending: u64,
    count: u32,
}

impl Unpacker {
    /// Afterwards it has 32 bits, or the input is empty.
    #[inline]
    fn refill(&mut self, input: &mut &[u8]) {
        if self.count >= u32::BITS {
            return;
        }
        let (word, taken) = input.first_chunk().map_or_else(
            || (input.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte)), input.len()),
            |&bytes| (u32::from_le_bytes(bytes), bytes.len()),
        );
        self.pending |= u64::from(word) << self.count;
        (self.count, *input) = (self.count + u8::BITS * taken as u32, &input[taken..]);
    }

    fn peek(self, width: u32) -> Option<u32> {
        (width <= self.count).then_some((self.pending & !(u64::MAX << width)) as u32)
    }

    #[inline]
    fn skip(&mut self, width: u32) {
        (self.pending, self.count) = (self.pending >> width, self.count - width);
    }
}

/// What comes next in a stream, after its header.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Part {
    Codes,
    Kind,
    /// After this kind of ESC.
    Padding(u32),
    Check,
    Nothing,
}

/// One stream, from the end of its header.
#[derive(Clone, Debug)]
struct Body<T> {
    bits: u8,
    part: Part,
    table: T,
    scores: Scores,
    /// The last code, unless the next step is skipped.
    prefix: Option<Code>,
    flushed: bool,
    /// The bytes that it has given, and those before its last ESC.
    given: u64,
    before_escape: u64,
    delta: Option<Delta>,
    check: crc32fast::Hasher,
}

impl<T: Table> Body<T> {
    fn new(config: Config) -> Self {
        Self {
            bits: config.bits(),
            part: Part::Codes,
            table: T::new(config.bits()),
            scores: Scores::new(config.bits()),
            prefix: None,
            flushed: false,
            given: 0,
            before_escape: 0,
            delta: Delta::of(config),
            check: crc32fast::Hasher::new_with_initial(super::first_check(config)),
        }
    }

    /// The next code and its width, as if zeros followed the bits that have come.
    #[inline]
    fn peek_code(&self, next: u64) -> (Code, u32) {
        let (has_echo, has_literal) = self.scores.flags();
        let is_echo = has_echo && next & 1 == 1;
        let is_literal = has_literal && next >> u32::from(has_echo) & 1 == 0;
        let flags = u32::from(has_echo) + u32::from(has_literal);
        let width = if is_literal { u8::BITS } else { self.bits.into() };
        let code = (next >> flags) as Code & !(Code::MAX << width);
        if is_echo { (self.scores.before_last, 1) } else { (code, flags + width) }
    }

    /// Writes a code's string at the end of `string`, and returns where it starts.
    #[inline]
    fn expand(&mut self, mut code: Code, string: &mut [u8]) -> Result<usize, Fault> {
        let mut start = LONGEST - 1;
        while usize::from(code) >= ROWS {
            let entry = self.table.entry(code).filter(|_| start > 0).ok_or(Fault::BadCode)?;
            self.table.count(code);
            string[start] = entry.byte;
            (code, start) = (entry.prefix, start - 1);
        }
        string[start] = code as u8;
        Ok(start)
    }

    /// Reads codes up to an ESC, until the input runs out, or until `out` has `enough`.
    fn codes(
        &mut self,
        (bits, input): (&mut Unpacker, &mut &[u8]),
        (out, enough): (&mut Vec<u8>, usize),
        observer: &mut impl Observer,
    ) -> Result<(), Fault> {
        /// A string of up to so many bytes is copied as that many, which needs no call.
        const SHORT: usize = 16;
        let mut string = [0; LONGEST + SHORT];
        while out.len() < enough || input.is_empty() {
            bits.refill(input);
            let (code, width) = self.peek_code(bits.pending);
            if width > bits.count {
                break;
            } else if code == escape(self.bits) {
                bits.skip(width);
                self.part = Part::Kind;
                break;
            }
            let start = self.expand(code, &mut string)?;
            bits.skip(width);
            let end = out.len() + LONGEST - start;
            if start >= LONGEST - SHORT {
                out.extend_from_slice(&string[start..][..SHORT]);
                out.truncate(end);
            } else {
                out.extend_from_slice(&string[start..LONGEST]);
            }
            self.scores.count(code);
            let entry = self.prefix.map(|prefix| Entry { prefix, byte: string[start] });
            end_code(&mut self.table, code, entry, observer);
            (self.prefix, self.flushed) = ((start > 0).then_some(code), false);
        }
        Ok(())
    }

    /// Reads one part that is not a code, and returns whether its bits had come.
    fn framing(&mut self, bits: &mut Unpacker) -> Result<bool, Fault> {
        let width = match self.part {
            Part::Kind => KIND_BITS,
            Part::Padding(_) => bits.count % u8::BITS,
            Part::Check => u32::BITS,
            Part::Codes | Part::Nothing => return Ok(false),
        };
        let Some(value) = bits.peek(width) else { return Ok(false) };
        self.part = match (self.part, value) {
            (Part::Kind, FLUSH | END) => Part::Padding(value),
            (Part::Padding(FLUSH), 0) => Part::Codes,
            (Part::Padding(END), 0) => Part::Check,
            (Part::Check, _) if value == self.check.clone().finalize() => Part::Nothing,
            (Part::Check, _) => return Err(Fault::BadCheck),
            _ => return Err(Fault::BadCode),
        };
        self.flushed |= self.part == Part::Padding(FLUSH);
        (self.prefix, self.before_escape) = (None, self.given);
        bits.skip(width);
        Ok(true)
    }

    fn decode(
        &mut self,
        (bits, input): (&mut Unpacker, &mut &[u8]),
        (out, enough): (&mut Vec<u8>, usize),
        observer: &mut impl Observer,
    ) -> Result<(), Fault> {
        loop {
            if self.part == Part::Codes {
                let start = out.len();
                let result = self.codes((bits, input), (out, enough), observer);
                if let Some(delta) = &mut self.delta {
                    delta.add(&mut out[start..]);
                }
                self.check.update(&out[start..]);
                self.given += (out.len() - start) as u64;
                result?;
            }
            if self.part == Part::Codes {
                return Ok(());
            }
            bits.refill(input);
            if !self.framing(bits)? {
                return Ok(());
            }
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Decoder<T> {
    config: Config,
    /// As a core does, it reads one stream, with the very header of its `config`.
    pub is_core: bool,
    /// The options in the last header.
    pub announced: Config,
    /// What has come of the next header.
    header: Vec<u8>,
    body: Option<Body<T>>,
    bits: Unpacker,
}

impl<T: Table> Decoder<T> {
    pub fn new(config: Config) -> Self {
        Self {
            config,
            announced: config,
            is_core: false,
            header: Vec::new(),
            body: None,
            bits: Unpacker::default(),
        }
    }

    /// A stream has passed its check, and only padding has followed.
    pub fn is_complete(&self) -> bool {
        self.header.is_empty() && self.body.as_ref().is_some_and(|it| it.part == Part::Nothing)
    }

    /// No code has followed the last flush.
    pub fn is_between_segments(&self) -> bool {
        self.body.as_ref().is_some_and(|body| body.flushed)
    }

    /// The bytes of this stream up to its last flush, or up to its end.
    pub fn flushed_bytes(&self) -> u64 {
        self.body.as_ref().map_or(0, |body| body.before_escape)
    }

    /// The bits that were taken, from the start of the part that is next or is bad.
    pub fn unread(&self) -> u32 {
        self.bits.count + u8::BITS * self.header.len() as u32
    }

    /// Takes bytes until `out` has `enough`, or a stream ends.
    pub fn decode(
        &mut self,
        input: &mut &[u8],
        (out, enough): (&mut Vec<u8>, usize),
        observer: &mut impl Observer,
    ) -> Result<(), Fault> {
        let all = *input;
        while self.body.as_ref().is_none_or(|body| body.part == Part::Nothing) {
            let Some(&byte) = input.split_off_first() else { return Ok(()) };
            self.open(byte)?;
        }
        let Some(body) = &mut self.body else { return Ok(()) };
        body.decode((&mut self.bits, input), (out, enough), observer)?;
        if body.part == Part::Nothing || !input.is_empty() {
            // It does not wait for bits, so the whole bytes among them may be another stream's.
            let (spare, count) = (self.bits.count / u8::BITS, self.bits.count % u8::BITS);
            self.bits = Unpacker { pending: self.bits.pending & !(u64::MAX << count), count };
            *input = &all[all.len() - input.len() - spare as usize..];
        }
        Ok(())
    }

    fn open(&mut self, byte: u8) -> Result<(), Fault> {
        if self.is_complete() && !self.is_core && PADDING.contains(&byte) {
            return Ok(());
        }
        self.header.push(byte);
        let is_expected = self.body.is_none() && header(self.config).starts_with(&self.header);
        if self.is_core && !is_expected {
            return Err(Fault::BadHeader);
        }
        match read_header(&self.header)? {
            Some(config) if config.bits() > self.config.bits() => Err(Fault::TooManyEntries),
            Some(config) => {
                (self.header, self.body) = (Vec::new(), Some(Body::new(config)));
                self.announced = config;
                Ok(())
            }
            None => Ok(()),
        }
    }
}
