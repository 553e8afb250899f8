//! Samples to a stream.

use super::{FULL_FIELD_BITS, FULL_GROUPS, GROUP, MOST_FIELD_BYTES, TRAILER_BITS, WORD};
use super::{Signal, Split, Splitter, Trailer, header, quickly};
use crate::family::{Parts, StreamEncoder};
use crate::recycle::{CodeWriter, Table};

/// The samples that are split before they are packed.
const BATCH: usize = 1 << 11;

type FieldBytes = [u8; MOST_FIELD_BYTES + 8];

/// Appends up to 56 bits at the bit `at`, before which `pending` has the bits of that byte.
#[inline(always)]
fn put(fields: &mut FieldBytes, (pending, at): (&mut u64, &mut usize), value: u64, width: u8) {
    *pending |= value << (*at % 8);
    fields[*at / 8..][..8].copy_from_slice(&pending.to_le_bytes());
    *pending >>= (*at % 8 + usize::from(width)) & 56;
    *at += usize::from(width);
}

/// The fields of one segment, and the classes that are not coded yet.
#[derive(Clone, Debug)]
struct Segment {
    fields: Box<FieldBytes>,
    field_bits: usize,
    groups: usize,
    classes: Vec<u8>,
    /// The classes of the group that is not whole, and the places in it that are past.
    group: u8,
    place: usize,
}

impl Segment {
    fn is_full(&self) -> bool {
        self.place == 0 && (self.field_bits >= FULL_FIELD_BITS || self.groups == FULL_GROUPS)
    }

    /// Adds a sample to the group that is not whole.
    fn pack(&mut self, split: Split) {
        let (mut pending, mut at) = (self.pending(), self.field_bits);
        put(&mut self.fields, (&mut pending, &mut at), split.field(), split.width());
        self.fields[at / 8] = pending as u8;
        (self.field_bits, self.group) = (at, self.group | split.class() << (2 * self.place));
    }

    /// The bits of the byte that is not whole.
    fn pending(&self) -> u64 {
        u64::from(self.fields[self.field_bits / 8]) & !(u64::MAX << (self.field_bits % 8))
    }

    /// Between two groups: adds whole ones until it is full. Returns how many.
    #[inline(always)]
    fn pack_groups(&mut self, groups: &[[Split; GROUP]]) -> usize {
        let (mut pending, mut at, mut count) = (self.pending(), self.field_bits, 0);
        let (start, groups) =
            (self.classes.len(), &groups[..groups.len().min(FULL_GROUPS - self.groups)]);
        self.classes.resize(start + groups.len(), 0);
        for (&[a, b, c, d], classes) in groups.iter().zip(&mut self.classes[start..]) {
            if at >= FULL_FIELD_BITS {
                break;
            }
            for [low, high] in [[a, b], [c, d]] {
                let (state, first) = ((&mut pending, &mut at), low.field());
                if low.width() + high.width() <= 56 {
                    put(
                        &mut self.fields,
                        state,
                        first | high.field() << low.width(),
                        low.width() + high.width(),
                    );
                } else {
                    put(&mut self.fields, state, first, low.width());
                    put(&mut self.fields, (&mut pending, &mut at), high.field(), high.width());
                }
            }
            (*classes, count) =
                (a.class() | b.class() << 2 | c.class() << 4 | d.class() << 6, count + 1);
        }
        self.classes.truncate(start + count);
        self.fields[at / 8] = pending as u8;
        (self.field_bits, self.groups) = (at, self.groups + count);
        count
    }

    fn end_group(&mut self) {
        self.classes.push(std::mem::take(&mut self.group));
        self.groups += 1;
    }

    /// Takes samples until it is full. Returns how many.
    fn take(&mut self, splits: &[Split]) -> usize {
        let mut rest = splits;
        while !rest.is_empty() && !self.is_full() {
            if self.place == 0 && rest.len() >= GROUP {
                let count = quickly(
                    #[inline(always)]
                    || self.pack_groups(rest.as_chunks().0),
                );
                rest = &rest[GROUP * count..];
                continue;
            }
            self.pack(rest[0]);
            (self.place, rest) = ((self.place + 1) % GROUP, &rest[1..]);
            if self.place == 0 {
                self.end_group();
            }
        }
        splits.len() - rest.len()
    }
}

#[derive(Clone, Debug)]
pub struct Encoder<S, T> {
    splitter: S,
    codes: CodeWriter<T>,
    segment: Segment,
    sample_bytes: usize,
    /// It waits for the first sample, so that a flush before then writes nothing.
    header: Vec<u8>,
    check: crc32fast::Hasher,
    /// The first bytes of a sample.
    tail: Vec<u8>,
    /// The bytes of this segment's codes that are written.
    written: usize,
    /// A sample has come since the last flush.
    is_dirty: bool,
}

impl<S: Splitter, T: Table> Encoder<S, T> {
    pub fn new(bits: u8, signal: Signal) -> Self {
        let (header, fields) = (header::write(bits, signal), Box::new([0; _]));
        Self {
            splitter: S::new(signal),
            codes: CodeWriter::new(bits),
            segment: Segment {
                fields,
                field_bits: 0,
                groups: 0,
                classes: Vec::new(),
                group: 0,
                place: 0,
            },
            sample_bytes: signal.number.width(),
            check: crc32fast::Hasher::new_with_initial(crc32fast::hash(&header)),
            header,
            tail: Vec::new(),
            written: 0,
            is_dirty: false,
        }
    }

    fn code_classes(&mut self, Parts { out, observer, .. }: &mut Parts<'_>) {
        let start = out.len();
        self.codes.write(&self.segment.classes, out, *observer);
        self.segment.classes.clear();
        self.written += out.len() - start;
    }

    fn take_whole(&mut self, samples: &[u8], parts: &mut Parts<'_>) {
        let mut splits = Vec::new();
        for mut batch in samples.chunks(BATCH * self.sample_bytes) {
            parts.out.append(&mut self.header);
            self.is_dirty = true;
            splits.clear();
            self.splitter.split(batch, &mut splits);
            let mut rest = &splits[..];
            while !rest.is_empty() {
                let taken = self.segment.take(rest);
                self.check.update(&batch[..taken * self.sample_bytes]);
                (rest, batch) = (&rest[taken..], &batch[taken * self.sample_bytes..]);
                self.code_classes(parts);
                if self.segment.is_full() {
                    self.close(Trailer::default(), parts);
                }
            }
        }
    }

    /// The places of a cut group that are not in this segment count as zeros.
    fn check_zeros(&mut self, places: usize) {
        self.check.update(&[0; GROUP * 4][..places * self.sample_bytes]);
    }

    fn close(&mut self, trailer: Trailer, parts: &mut Parts<'_>) {
        if trailer.places() > 0 {
            self.segment.end_group();
            self.code_classes(parts);
            self.check_zeros(GROUP - trailer.places());
        }
        let (start, out) = (parts.out.len(), &mut *parts.out);
        self.codes.escape((trailer.bits(), TRAILER_BITS), out, parts.observer);
        let written = std::mem::take(&mut self.written) + out.len() - start;
        out.resize(out.len() + written.wrapping_neg() % WORD, 0);
        out.extend((self.check.clone().finalize() ^ trailer.bits()).to_le_bytes());
        let bytes = self.segment.field_bits.div_ceil(8);
        out.extend_from_slice(&self.segment.fields[..bytes]);
        out.resize(out.len() + bytes.wrapping_neg() % WORD, 0);
        (self.segment.field_bits, self.segment.groups) = (0, 0);
        self.check_zeros(trailer.samples);
    }
}

impl<S: Splitter, T: Table> StreamEncoder for Encoder<S, T> {
    fn encode(&mut self, mut plain: &[u8], mut parts: Parts<'_>) {
        if !self.tail.is_empty() {
            let lacking = plain.len().min(self.sample_bytes - self.tail.len());
            self.tail.extend(plain.split_off(..lacking).unwrap_or_default());
            if self.tail.len() < self.sample_bytes {
                return;
            }
            let sample = std::mem::take(&mut self.tail);
            self.take_whole(&sample, &mut parts);
        }
        let (whole, tail) = plain.split_at(plain.len() - plain.len() % self.sample_bytes);
        self.take_whole(whole, &mut parts);
        self.tail.extend(tail);
    }

    fn end_segment(&mut self, mut parts: Parts<'_>) {
        if std::mem::take(&mut self.is_dirty) {
            self.close(Trailer { samples: self.segment.place, ..Trailer::default() }, &mut parts);
        }
    }

    fn finish(&mut self, mut parts: Parts<'_>) {
        parts.out.append(&mut self.header);
        let trailer = Trailer { samples: self.segment.place, tail: self.tail.len(), is_end: true };
        if trailer.tail > 0 {
            let mut splits = Vec::new();
            self.tail.resize(self.sample_bytes, 0);
            self.splitter.split(&self.tail, &mut splits);
            self.check.update(&self.tail);
            self.segment.pack(splits[0]);
        }
        self.close(trailer, &mut parts);
    }
}
