//! Bytes to a stream.

use super::scores::Scores;
use super::{END, FLUSH, KIND_BITS, Table, escape, header};
use crate::family::{Parts, StreamEncoder};
use crate::stages::delta::Delta;
use crate::{Code, Config, Observer};
use std::borrow::Cow;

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
    fn put(&mut self, value: u32, width: u32, out: &mut Vec<u8>) {
        let (pending, count) = (self.pending | u64::from(value) << self.count, self.count + width);
        out.extend_from_slice(&pending.to_le_bytes()[..count as usize / 8]);
        (self.pending, self.count) = (pending >> (count & !7), count % u8::BITS);
    }

    /// Packs codes of strings, and scores them. It is `put` with no branch.
    #[inline(never)]
    fn pack_all(&mut self, codes: &[Code], out: &mut Vec<u8>) {
        // A copy can stay in registers.
        let (mut packer, start) = (self.clone(), out.len());
        out.resize(start + 2 * codes.len() + 8, 0);
        let (bytes, mut end) = (&mut out[..], start);
        for &code in codes {
            let (value, width) = packer.scores.write(code);
            packer.scores.count(code);
            let (pending, count) =
                (packer.pending | u64::from(value) << packer.count, packer.count + width);
            bytes[end..end + 8].copy_from_slice(&pending.to_le_bytes());
            end += count as usize / 8;
            (packer.pending, packer.count) = (pending >> (count & !7), count % u8::BITS);
        }
        out.truncate(end);
        *self = packer;
    }
}

/// Bytes to the bits of their codes.
#[derive(Clone, Debug)]
pub(crate) struct CodeWriter<T> {
    table: T,
    packer: Packer,
}

impl<T: Table> CodeWriter<T> {
    pub fn new(bits: u8) -> Self {
        let packer = Packer { bits, scores: Scores::new(bits), pending: 0, count: 0 };
        Self { table: T::new(bits), packer }
    }

    pub fn write(&mut self, bytes: &[u8], out: &mut Vec<u8>, observer: &mut dyn Observer) {
        let mut codes = Vec::with_capacity(BATCH.min(bytes.len()));
        for batch in bytes.chunks(BATCH) {
            codes.clear();
            self.table.match_strings(batch, &mut codes, observer);
            self.packer.pack_all(&codes, out);
        }
    }

    /// Writes the last code, ESC, a value of so many bits, and zeros up to a byte boundary.
    pub fn escape(&mut self, after: (u32, u32), out: &mut Vec<u8>, observer: &mut dyn Observer) {
        self.packer.pack_all(self.table.end_segment(observer).as_slice(), out);
        let packer = &mut self.packer;
        let (value, width) = packer.scores.write(escape(packer.bits));
        packer.put(value, width, out);
        packer.put(after.0, after.1, out);
        packer.put(0, packer.count.wrapping_neg() % u8::BITS, out);
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Encoder<T> {
    codes: CodeWriter<T>,
    /// It waits for the first byte, so that a flush before then writes nothing.
    header: Vec<u8>,
    check: crc32fast::Hasher,
    delta: Option<Delta>,
}

impl<T: Table> Encoder<T> {
    pub fn new(config: Config) -> Self {
        Self {
            codes: CodeWriter::new(config.bits()),
            header: header(config),
            check: crc32fast::Hasher::new_with_initial(super::first_check(config)),
            delta: Delta::of(config),
        }
    }
}

impl<T: Table> StreamEncoder for Encoder<T> {
    fn encode(&mut self, plain: &[u8], Parts { out, observer, .. }: Parts<'_>) {
        if !plain.is_empty() {
            out.append(&mut self.header);
        }
        self.check.update(plain);
        let mut bytes = Cow::from(plain);
        if let Some(delta) = &mut self.delta {
            delta.subtract(bytes.to_mut());
        }
        self.codes.write(&bytes, out, observer);
    }

    fn end_segment(&mut self, Parts { out, observer, .. }: Parts<'_>) {
        self.codes.escape((FLUSH, KIND_BITS), out, observer);
    }

    fn finish(&mut self, Parts { out, observer, .. }: Parts<'_>) {
        out.append(&mut self.header);
        self.codes.escape((END, KIND_BITS), out, observer);
        out.extend(self.check.clone().finalize().to_le_bytes());
    }
}
