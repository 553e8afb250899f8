//! A stream to bytes.

use super::scores::Scores;
use super::{END, FLUSH, KIND_BITS, Table, escape};
use crate::family::{Stop, StreamDecoder};
use crate::stages::delta::Delta;
use crate::{Code, Config, Fault, Observer};

/// The codes that are read before they are expanded.
const BATCH: usize = 256;

/// The bits that were taken from the input, and are not read yet.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Unpacker {
    pending: u64,
    count: u32,
}

impl Unpacker {
    pub fn count(self) -> u32 {
        self.count
    }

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

/// The bits of codes to their bytes.
#[derive(Clone, Debug)]
pub(crate) struct CodeReader<T> {
    bits: u8,
    table: T,
    scores: Scores,
    /// It has expanded a code since this was cleared.
    has_read: bool,
}

impl<T: Table> CodeReader<T> {
    pub fn new(bits: u8) -> Self {
        Self { bits, table: T::new(bits), scores: Scores::new(bits), has_read: false }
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

    /// Reads codes until the input runs out, until `out` has `enough`, or up to an ESC. Returns whether it has read that.
    pub fn read(
        &mut self,
        (bits, input): (&mut Unpacker, &mut &[u8]),
        (out, enough): (&mut Vec<u8>, usize),
        observer: &mut dyn Observer,
    ) -> Result<bool, Fault> {
        let mut codes = [0; BATCH];
        while out.len() < enough || input.is_empty() {
            let before = (self.scores.clone(), *bits, *input);
            let (count, escape_width) = self.unpack((bits, input), &mut codes);
            let expanded = self.table.expand(&codes[..count], out, observer);
            self.has_read |= expanded.err().unwrap_or(count) > 0;
            if let Err(good) = expanded {
                // The error names the place of the bad code.
                (self.scores, *bits, *input) = before;
                self.unpack((bits, input), &mut codes[..good]);
                return Err(Fault::BadCode);
            } else if let Some(width) = escape_width {
                bits.skip(width);
                self.table.end_segment(observer);
                return Ok(true);
            }
            if count < BATCH {
                break;
            }
        }
        Ok(false)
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
    part: Part,
    codes: CodeReader<T>,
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
            part: Part::Codes,
            codes: CodeReader::new(config.bits()),
            flushed: false,
            given: 0,
            before_escape: 0,
            delta: Delta::of(config),
            check: crc32fast::Hasher::new_with_initial(super::first_check(config)),
        }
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
        observer: &mut dyn Observer,
    ) -> Result<(), Fault> {
        loop {
            if self.part == Part::Codes {
                let start = out.len();
                let result = self.codes.read((bits, input), (out, enough), observer);
                self.flushed &= !std::mem::take(&mut self.codes.has_read);
                if let Some(delta) = &mut self.delta {
                    delta.add(&mut out[start..]);
                }
                self.check.update(&out[start..]);
                self.given += (out.len() - start) as u64;
                if result? {
                    self.part = Part::Kind;
                }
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
    body: Body<T>,
    bits: Unpacker,
}

impl<T: Table> Decoder<T> {
    pub fn new(config: Config) -> Self {
        Self { body: Body::new(config), bits: Unpacker::default() }
    }
}

impl<T: Table> StreamDecoder for Decoder<T> {
    fn decode(
        &mut self,
        input: &mut &[u8],
        out: (&mut Vec<u8>, usize),
        observer: &mut dyn Observer,
    ) -> Result<Option<u32>, Stop> {
        let (all, result) = (*input, self.body.decode((&mut self.bits, input), out, observer));
        result.map_err(|fault| (fault, self.bits.count.div_ceil(u8::BITS)))?;
        if self.is_complete() || !input.is_empty() {
            // It does not wait for bits, so the whole bytes among them may be another stream's.
            let (spare, count) = (self.bits.count / u8::BITS, self.bits.count % u8::BITS);
            self.bits = Unpacker { pending: self.bits.pending & !(u64::MAX << count), count };
            *input = &all[all.len() - input.len() - spare as usize..];
        }
        Ok(None)
    }

    fn if_cut(&self) -> Option<Stop> {
        (!self.is_complete()).then_some((Fault::BadCheck, 0))
    }

    fn is_between_segments(&self) -> bool {
        self.body.flushed
    }

    fn is_complete(&self) -> bool {
        self.body.part == Part::Nothing
    }

    fn flushed_bytes(&self) -> u64 {
        self.body.before_escape
    }

    /// That place is the check's first wrong byte, or else the last that the bad field may reach.
    fn taken_past_repair(&self) -> i64 {
        let right_bits = match self.body.part {
            Part::Check => {
                (self.bits.pending as u32 ^ self.body.check.clone().finalize()).trailing_zeros()
            }
            Part::Codes => u32::from(self.body.codes.bits) + 1,
            Part::Kind => KIND_BITS - 1,
            Part::Padding(_) | Part::Nothing => 0,
        };
        -(i64::from(right_bits) - i64::from(self.bits.count)).div_euclid(8)
    }
}
