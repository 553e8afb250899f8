//! Streams to bytes.

use super::scores::Scores;
use super::{END, FLUSH, KIND_BITS, Table, escape};
use super::{PADDING, header, read_header};
use crate::stages::delta::Delta;
use crate::{Code, Config, Fault, Observer};

/// The codes that are read before they are expanded.
const BATCH: usize = 256;

/// The bits that were taken from the input, and are not read yet.
#[derive(Clone, Copy, Debug, Default)]
struct Unpacker {
    pending: u64,
    count: u32,
}

impl Unpacker {
    /// Afterwards it has 56 bits, or the input is empty.
    #[inline(always)]
    fn refill(&mut self, input: &mut &[u8]) {
        let room = ((u64::BITS - 1 - self.count) / u8::BITS) as usize;
        let (word, taken) = match input.first_chunk() {
            Some(&bytes) => (u64::from_le_bytes(bytes), room),
            None => (
                input.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
                room.min(input.len()),
            ),
        };
        // The bits above the count are those that come next, or zeros.
        self.pending |= word << self.count;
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
            flushed: false,
            given: 0,
            before_escape: 0,
            delta: Delta::of(config),
            check: crc32fast::Hasher::new_with_initial(super::first_check(config)),
        }
    }

    /// Fills `codes` up to an ESC, or until the input runs out. Returns how many it has read, and if an ESC is next
    /// its width. The table has no say in this, and two short loops are faster than one long one.
    #[inline(never)]
    fn unpack(
        &mut self,
        (bits, input): (&mut Unpacker, &mut &[u8]),
        codes: &mut [Code],
    ) -> (usize, Option<u32>) {
        // Copies can stay in registers.
        let (mut scores, mut own_bits, mut rest) = (self.scores.clone(), *bits, *input);
        let (mut count, mut escape_width, escape) = (0, None, escape(self.bits));
        while let Some(place) = codes.get_mut(count) {
            // A refill lasts for four codes, and a branch on their count is easy to predict.
            if count % 4 == 0 {
                own_bits.refill(&mut rest);
            }
            let (code, width) = scores.read(own_bits.pending);
            if width > own_bits.count || code == escape {
                escape_width = (width <= own_bits.count).then_some(width);
                break;
            }
            own_bits.skip(width);
            scores.count(code);
            (*place, count) = (code, count + 1);
        }
        (self.scores, *bits, *input) = (scores, own_bits, rest);
        (count, escape_width)
    }

    /// Reads codes up to an ESC, until the input runs out, or until `out` has `enough`.
    fn codes(
        &mut self,
        (bits, input): (&mut Unpacker, &mut &[u8]),
        (out, enough): (&mut Vec<u8>, usize),
        observer: &mut impl Observer,
    ) -> Result<(), Fault> {
        let mut codes = [0; BATCH];
        while out.len() < enough || input.is_empty() {
            let before = (self.scores.clone(), *bits, *input);
            let (count, escape_width) = self.unpack((bits, input), &mut codes);
            let expanded = self.table.expand(&codes[..count], out, observer);
            self.flushed &= expanded.err().unwrap_or(count) == 0;
            if let Err(good) = expanded {
                // The error names the place of the bad code.
                (self.scores, *bits, *input) = before;
                self.unpack((bits, input), &mut codes[..good]);
                return Err(Fault::BadCode);
            } else if let Some(width) = escape_width {
                bits.skip(width);
                self.table.end_segment(observer);
                self.part = Part::Kind;
            }
            if count < BATCH {
                break;
            }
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
        if matches!(self.part, Part::Codes | Part::Check) {
            self.before_escape = self.given;
        }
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

    /// After an error, and given the offset up to which it has read: a place from which other bytes could have made
    /// the stream right. It is the check's first wrong byte, or else the last that the bad field may reach.
    pub fn first_bad_byte(&self, read_to: u64) -> u64 {
        let Some(body) = &self.body else { return read_to.saturating_sub(1) };
        let right_bits = match body.part {
            Part::Check => {
                (self.bits.pending as u32 ^ body.check.clone().finalize()).trailing_zeros()
            }
            Part::Codes => u32::from(body.bits) + 1,
            Part::Kind => KIND_BITS - 1,
            Part::Padding(_) | Part::Nothing => 0,
        };
        (8 * read_to + u64::from(right_bits) - u64::from(self.bits.count)) / 8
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
