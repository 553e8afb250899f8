//! The decoder's table, tuned for software.
//!
//! The textbook keeps (prefix, byte) and walks back a byte at a time. Here an entry keeps its last
//! 1 to 8 bytes, and the code of the string before them, so most strings are one copy.

use crate::Code;

const CHUNK: usize = size_of::<u64>();

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// The bytes after the last whole chunk, the first of them lowest.
    tail: u64,
    /// The code of the whole chunks before the tail.
    head: Code,
    length: u16,
    first: u8,
}

#[derive(Clone, Debug)]
pub struct Strings(Box<[Entry]>);

impl Strings {
    pub fn new(entries: u32) -> Self {
        let mut entries = vec![Entry::default(); entries as usize].into_boxed_slice();
        for byte in 0..=u8::MAX {
            entries[usize::from(byte)] =
                Entry { tail: byte.into(), head: 0, length: 1, first: byte };
        }
        Self(entries)
    }

    #[inline(always)]
    fn entry(&self, code: Code) -> Entry {
        self.0[usize::from(code)]
    }

    #[inline(always)]
    pub fn first_byte(&self, code: Code) -> u8 {
        self.entry(code).first
    }

    #[inline(always)]
    pub fn define(&mut self, code: Code, prefix: Code, byte: u8) {
        let old = self.entry(prefix);
        let used = u32::from(old.length) % CHUNK as u32;
        let (head, tail) = if used == 0 { (prefix, 0) } else { (old.head, old.tail) };
        self.0[usize::from(code)] = Entry {
            tail: tail | u64::from(byte) << (used * u8::BITS),
            head,
            length: old.length + 1,
            first: old.first,
        };
    }

    /// Appends the string of `code` to `out`.
    #[inline(always)]
    pub fn write(&self, code: Code, out: &mut Vec<u8>) {
        let mut entry = self.entry(code);
        let (start, length) = (out.len(), usize::from(entry.length));
        if length <= CHUNK {
            out.extend_from_slice(&entry.tail.to_le_bytes());
        } else {
            out.resize(start + length.next_multiple_of(CHUNK), 0);
            for chunk in out[start..].rchunks_exact_mut(CHUNK) {
                chunk.copy_from_slice(&entry.tail.to_le_bytes());
                entry = self.entry(entry.head);
            }
        }
        out.truncate(start + length);
    }
}
