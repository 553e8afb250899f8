//! Bytes to a stream.

use super::scores::Scores;
use super::{END, Entry, FLUSH, KIND_BITS, LONGEST, ROWS, Table, end_code, escape, header};
use crate::stages::delta::Delta;
use crate::{Code, Config, Event, Observer};
use std::borrow::Cow;
use std::hint::select_unpredictable as select;

/// The bytes that are matched before their codes are packed. Two short loops are faster than one long one.
const BATCH: usize = 1 << 12;

/// Codes to bytes, the lowest bit first.
#[derive(Clone, Debug)]
struct Packer {
    bits: u8,
    scores: Scores,
    /// The bits that are not in a byte yet.
    pending: u64,
    count: u32,
}

impl Packer {
    #[inline]
    fn put(&mut self, value: u32, width: u32, out: &mut Vec<u8>) {
        self.pending |= u64::from(value) << self.count;
        self.count += width;
        if self.count >= u32::BITS {
            out.extend_from_slice(&(self.pending as u32).to_le_bytes());
            (self.pending, self.count) = (self.pending >> u32::BITS, self.count - u32::BITS);
        }
    }

    fn pass_whole_bytes(&mut self, out: &mut Vec<u8>) {
        let bytes = self.count / u8::BITS;
        out.extend_from_slice(&self.pending.to_le_bytes()[..bytes as usize]);
        (self.pending, self.count) = (self.pending >> (bytes * u8::BITS), self.count % u8::BITS);
    }

    #[inline]
    fn pack(&mut self, code: Code, out: &mut Vec<u8>) {
        let (has_echo, has_literal) = self.scores.flags();
        let (is_literal, is_echo) = (usize::from(code) < ROWS, code == self.scores.before_last);
        let flags = u32::from(has_echo) + u32::from(has_literal);
        let value =
            u32::from(code) << flags | u32::from(has_literal & !is_literal) << u32::from(has_echo);
        let width = flags + select(has_literal & is_literal, u8::BITS, self.bits.into());
        let (value, width) = select(has_echo & is_echo, (1, 1), (value, width));
        self.put(value, width, out);
    }

    /// Packs codes of strings, and scores them.
    #[inline(never)]
    fn pack_all(&mut self, codes: &[Code], out: &mut Vec<u8>) {
        // A copy can stay in registers.
        let mut packer = self.clone();
        for &code in codes {
            packer.pack(code, out);
            packer.scores.count(code);
        }
        *self = packer;
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Encoder<T> {
    table: T,
    packer: Packer,
    /// It waits for the first byte, so that a flush before then writes nothing.
    header: Vec<u8>,
    check: crc32fast::Hasher,
    delta: Option<Delta>,
    /// The string so far, and its length; 0 at the start of a segment.
    code: Code,
    length: usize,
    /// The last code followed by this one's first byte, unless its step is skipped.
    missed: Option<Entry>,
}

impl<T: Table> Encoder<T> {
    pub fn new(config: Config) -> Self {
        let bits = config.bits();
        Self {
            table: T::new(bits),
            packer: Packer { bits, scores: Scores::new(bits), pending: 0, count: 0 },
            header: header(config),
            check: crc32fast::Hasher::new_with_initial(super::first_check(config)),
            delta: Delta::of(config),
            code: 0,
            length: 0,
            missed: None,
        }
    }

    pub fn encode(&mut self, plain: &[u8], out: &mut Vec<u8>, observer: &mut impl Observer) {
        if !plain.is_empty() {
            out.append(&mut self.header);
        }
        self.check.update(plain);
        let mut bytes = Cow::from(plain);
        if let Some(delta) = &mut self.delta {
            delta.subtract(bytes.to_mut());
        }
        let mut codes = Vec::with_capacity(BATCH.min(bytes.len()));
        for batch in bytes.chunks(BATCH) {
            codes.clear();
            self.match_strings(batch, &mut codes, observer);
            self.packer.pack_all(&codes, out);
        }
        self.packer.pass_whole_bytes(out);
    }

    /// Appends the code of each string that ends in `bytes`.
    #[inline(never)]
    fn match_strings(&mut self, bytes: &[u8], codes: &mut Vec<Code>, observer: &mut impl Observer) {
        let (mut code, mut length, mut missed) = (self.code, self.length, self.missed);
        for &byte in bytes {
            observer.observe(Event::Byte(byte));
            let longer = (1..LONGEST).contains(&length).then_some(Entry { prefix: code, byte });
            if let Some(entry) = longer {
                let found = self.table.find(entry);
                observer.observe(Event::Search(found));
                if let Some(found) = found {
                    self.table.count(found);
                    (code, length) = (found, length + 1);
                    continue;
                }
            }
            if length > 0 {
                codes.push(code);
                end_code(&mut self.table, code, std::mem::replace(&mut missed, longer), observer);
            }
            (code, length) = (byte.into(), 1);
        }
        (self.code, self.length, self.missed) = (code, length, missed);
    }

    fn escape(&mut self, kind: u32, out: &mut Vec<u8>, observer: &mut impl Observer) {
        if std::mem::take(&mut self.length) > 0 {
            self.packer.pack_all(&[self.code], out);
            end_code(&mut self.table, self.code, self.missed.take(), observer);
        }
        let packer = &mut self.packer;
        packer.pack(escape(packer.bits), out);
        packer.put(kind, KIND_BITS, out);
        packer.put(0, packer.count.wrapping_neg() % u8::BITS, out);
        packer.pass_whole_bytes(out);
    }

    pub fn end_segment(&mut self, out: &mut Vec<u8>, observer: &mut impl Observer) {
        self.escape(FLUSH, out, observer);
    }

    pub fn finish(&mut self, out: &mut Vec<u8>, observer: &mut impl Observer) {
        out.append(&mut self.header);
        self.escape(END, out, observer);
        out.extend(self.check.clone().finalize().to_le_bytes());
    }
}
