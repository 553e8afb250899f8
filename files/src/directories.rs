//! The directories of a TIFF, each of which has one page's tags. The `tiff` crate reads every page's table of strips,
//! and refuses a camera's raw pixels, so this walks them itself.

use anyhow::{Context, Result};
use std::cell::Cell;

const CUT: &str = "this TIFF is cut short or damaged";

pub struct Tiff<'a> {
    file: &'a [u8],
    pub is_big_endian: bool,
    /// The bytes of an offset: 4, or 8 in a BigTIFF.
    word: usize,
    /// Directories and tables have bytes of their own, so together they are no longer than the file. Some
    /// writers share a small one, and have this much to spare.
    budget: Cell<usize>,
}

/// A page's entries, as they are in the file.
pub struct Directory<'a> {
    tiff: &'a Tiff<'a>,
    entries: &'a [u8],
}

impl<'a> Tiff<'a> {
    pub fn new(file: &'a [u8]) -> Self {
        let word = if file[2..4].contains(&b'+') { 8 } else { 4 };
        let budget = Cell::new(file.len() + (1 << 16));
        Self { file, is_big_endian: file.starts_with(b"MM"), word, budget }
    }

    pub fn bytes(&self, start: u64, length: u64) -> Option<&'a [u8]> {
        self.file.get(usize::try_from(start).ok()?..)?.get(..usize::try_from(length).ok()?)
    }

    fn table(&self, start: u64, count: u64, each: usize) -> Result<&'a [u8]> {
        let bytes = self.bytes(start, count.saturating_mul(each as u64)).context(CUT)?;
        let left = self.budget.get().checked_sub(bytes.len());
        self.budget.set(
            left.context("this TIFF is damaged: its pages share their tables many times over")?,
        );
        Ok(bytes)
    }

    fn number(&self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte| number << 8 | u64::from(byte);
        if self.is_big_endian {
            bytes.iter().fold(0, append)
        } else {
            bytes.iter().rfold(0, append)
        }
    }

    /// Shows each directory to `visit`, in order. As libtiff does, it stops at one that it has seen.
    pub fn each_page(&self, mut visit: impl FnMut(Directory<'_>) -> Result<()>) -> Result<()> {
        let read = |at: u64, bytes| self.table(at, 1, bytes).map(|it| self.number(it));
        let (count_bytes, mut at) =
            (if self.word == 8 { 8 } else { 2 }, read(self.word as u64, self.word)?);
        let mut seen = std::collections::HashSet::new();
        while at != 0 && seen.insert(at) {
            let count = read(at, count_bytes)?;
            let entries = self.table(at + count_bytes as u64, count, 4 + 2 * self.word)?;
            visit(Directory { tiff: self, entries })?;
            at = read(at + (count_bytes + entries.len()) as u64, self.word)?;
        }
        Ok(())
    }
}

impl Directory<'_> {
    /// The first `most` of a tag's numbers, or none if it is absent.
    pub fn list(&self, tag: u16, most: u64) -> Result<impl Iterator<Item = u64>> {
        let (tiff, word) = (self.tiff, self.tiff.word);
        let mut entries = self.entries.chunks(4 + 2 * word);
        let (bytes, each) = match entries.find(|entry| tiff.number(&entry[..2]) == tag.into()) {
            None => (&[][..], 1),
            Some(entry) => {
                let (count, field) = (tiff.number(&entry[4..][..word]), &entry[4 + word..]);
                let each = match tiff.number(&entry[2..4]) {
                    1 | 6 => 1,
                    3 | 8 => 2,
                    4 | 9 | 13 => 4,
                    16..=18 => 8,
                    _ => anyhow::bail!("{CUT}: its tag {tag} is no whole number"),
                };
                let bytes = if count <= (word / each) as u64 {
                    &field[..count.min(most) as usize * each]
                } else {
                    tiff.table(tiff.number(field), count.min(most), each)?
                };
                (bytes, each)
            }
        };
        Ok(bytes.chunks(each).map(|it| tiff.number(it)))
    }

    /// A tag's first number.
    pub fn one(&self, tag: u16, absent: u32) -> Result<u64> {
        Ok(self.list(tag, 1)?.next().map_or(absent.into(), |it| it.min(u32::MAX.into())))
    }
}
