//! A stream to samples. It gives a segment's bytes only once their check has passed.

use super::{FIELD_WINDOW, FULL_GROUPS, Fields, GROUP, MOST_FIELD_BYTES, TRAILER_BITS, WORD};
use super::{Signal, Splitter, Trailer, header};
use crate::family::{Stop, StreamDecoder};
use crate::recycle::{CodeReader, Table, Unpacker};
use crate::{Fault, Observer};

/// The bytes that are taken from the input at a time. Those past a segment's end are given back.
const STEP: usize = 1 << 12;

/// What comes next in a segment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Part {
    #[default]
    Codes,
    Trailer,
    /// They start at this byte, just after the check.
    Fields(usize),
}

/// A segment, as far as it has come.
#[derive(Clone, Debug, Default)]
struct Segment {
    bytes: Vec<u8>,
    part: Part,
    /// The bytes that `bits` has had.
    read: usize,
    bits: Unpacker,
    groups: Vec<u8>,
    trailer: Trailer,
    /// One for each sample.
    classes: Vec<u8>,
    field_bits: usize,
    samples: Vec<u8>,
}

#[derive(Clone, Debug)]
pub struct Decoder<S, T> {
    splitter: S,
    codes: CodeReader<T>,
    sample_bytes: usize,
    check: crc32fast::Hasher,
    segment: Segment,
    /// That of the segment before.
    last: Trailer,
    given: u64,
}

fn zeros(bytes: &[u8]) -> Result<(), Fault> {
    bytes.iter().all(|&byte| byte == 0).then_some(()).ok_or(Fault::BadCode)
}

impl<S: Splitter, T: Table> Decoder<S, T> {
    pub fn new(bits: u8, signal: Signal) -> Self {
        let first_check = crc32fast::hash(&header::write(bits, signal));
        Self {
            splitter: S::new(signal),
            codes: CodeReader::new(bits),
            sample_bytes: signal.number.width(),
            check: crc32fast::Hasher::new_with_initial(first_check),
            segment: Segment::default(),
            last: Trailer::default(),
            given: 0,
        }
    }

    fn read_codes(&mut self, observer: &mut dyn Observer) -> Result<(), Fault> {
        let Segment { bytes, read, bits, groups, part, .. } = &mut self.segment;
        let mut rest = &bytes[*read..];
        if self.codes.read((bits, &mut rest), (groups, FULL_GROUPS + 1), observer)? {
            *part = Part::Trailer;
        }
        *read = bytes.len() - rest.len();
        (groups.len() <= FULL_GROUPS).then_some(()).ok_or(Fault::BadCode)
    }

    /// Waits for the padding after it too, and for the check.
    fn read_trailer(&mut self) -> Result<(), Fault> {
        let Segment { bytes, read, bits, groups, trailer, classes, part, .. } = &mut self.segment;
        let at = 8 * *read - bits.count() as usize;
        let check = (at + TRAILER_BITS as usize).div_ceil(8).next_multiple_of(WORD);
        if bytes.len() < check + WORD {
            return Ok(());
        }
        let word = bytes[at / 8..check].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte));
        let value = word >> (at % 8);
        *trailer = Trailer::of(value as u32);
        let most_tail = if trailer.is_end { self.sample_bytes - 1 } else { 0 };
        if value >> TRAILER_BITS != 0 || trailer.tail > most_tail {
            return Err(Fault::BadCode);
        }
        classes.resize(GROUP * groups.len(), 0);
        for (four, &group) in classes.as_chunks_mut().0.iter_mut().zip(&*groups) {
            let pairs = u32::from(group) | u32::from(group) << 12;
            *four = ((pairs | pairs << 6) & 0x0303_0303).to_le_bytes();
        }
        let end = classes.len().checked_sub(trailer.places().wrapping_neg() % GROUP);
        let is_short = trailer.places() > 0 && groups.is_empty();
        let end = end.filter(|&end| end >= self.last.samples && !is_short).ok_or(Fault::BadCode)?;
        zeros(&classes[..self.last.samples]).and(zeros(&classes[end..]))?;
        classes.truncate(end);
        classes.drain(..self.last.samples);
        *part = Part::Fields(check + WORD);
        Ok(())
    }

    /// Returns the segment's length, once it has all come.
    fn read_fields(&mut self, start: usize) -> Result<Option<usize>, Fault> {
        let Segment { bytes, classes, field_bits, samples, .. } = &mut self.segment;
        let (length, end) = (bytes.len(), 8 * MOST_FIELD_BYTES.min(bytes.len() - start));
        bytes.resize(length + FIELD_WINDOW + 8, 0);
        let window = bytes[start..].first_chunk().expect("it has just been made so long");
        let mut fields = Fields { bytes: window, at: *field_bits, end };
        self.splitter.join(&classes[samples.len() / self.sample_bytes..], &mut fields, samples);
        *field_bits = fields.at;
        let has_all = samples.len() == classes.len() * self.sample_bytes;
        let padding = has_all.then(|| fields.take(field_bits.wrapping_neg() as u32 % u32::BITS));
        let whole = start + fields.at / 8;
        bytes.truncate(length);
        match padding.flatten() {
            Some(0) => Ok(Some(whole)),
            None if end < 8 * MOST_FIELD_BYTES => Ok(None),
            _ => Err(Fault::BadCode),
        }
    }

    /// Gives the samples of a segment whose fields start here, and begins the next.
    fn give(&mut self, start: usize, out: &mut Vec<u8>) -> Result<(), Fault> {
        let Segment { bytes, trailer, samples, .. } = &self.segment;
        let absent = |places: usize| &[0; GROUP * 4][..places % GROUP * self.sample_bytes];
        for part in [absent(self.last.samples), samples, absent(GROUP - trailer.places())] {
            self.check.update(part);
        }
        let check = self.check.clone().finalize() ^ trailer.bits();
        let filling = (self.sample_bytes - trailer.tail) % self.sample_bytes;
        let length = samples.len().checked_sub(filling);
        let is_right = bytes[start - WORD..start] == check.to_le_bytes();
        let length = length.filter(|_| is_right).ok_or(Fault::BadCheck)?;
        out.extend_from_slice(&samples[..length]);
        (self.given, self.last) = (self.given + length as u64, *trailer);

        let Segment { mut bytes, mut groups, mut classes, mut samples, .. } =
            std::mem::take(&mut self.segment);
        [&mut bytes, &mut groups, &mut classes, &mut samples].into_iter().for_each(Vec::clear);
        self.segment = Segment { bytes, groups, classes, samples, ..Segment::default() };
        Ok(())
    }

    /// Reads what it holds. Returns the bytes that it held past the segment's end.
    fn advance(&mut self, out: &mut Vec<u8>, observer: &mut dyn Observer) -> Result<usize, Fault> {
        if self.segment.part == Part::Codes {
            self.read_codes(observer)?;
        }
        if self.segment.part == Part::Trailer {
            self.read_trailer()?;
        }
        let Part::Fields(start) = self.segment.part else { return Ok(0) };
        let Some(length) = self.read_fields(start)? else { return Ok(0) };
        let spare = self.segment.bytes.len() - length;
        self.give(start, out).map(|()| spare)
    }
}

impl<S: Splitter, T: Table> StreamDecoder for Decoder<S, T> {
    fn decode(
        &mut self,
        input: &mut &[u8],
        (out, enough): (&mut Vec<u8>, usize),
        observer: &mut dyn Observer,
    ) -> Result<Option<u32>, Stop> {
        while !input.is_empty() && !self.is_complete() && out.len() < enough {
            let taken = input.len().min(STEP);
            self.segment.bytes.extend_from_slice(&input[..taken]);
            let spare = self.advance(out, observer);
            *input = &input[taken - spare.unwrap_or(0)..];
            spare.map_err(|fault| (fault, self.segment.bytes.len() as u32))?;
        }
        Ok(None)
    }

    fn if_cut(&self) -> Option<Stop> {
        (!self.is_complete()).then_some((Fault::BadCheck, self.segment.bytes.len() as u32))
    }

    fn is_between_segments(&self) -> bool {
        self.segment.bytes.is_empty()
    }

    fn is_complete(&self) -> bool {
        self.last.is_end
    }

    fn unchecked_input(&self) -> Option<u64> {
        Some(self.segment.bytes.len() as u64)
    }

    fn flushed_bytes(&self) -> u64 {
        self.given
    }
}
