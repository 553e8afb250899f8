use super::lookahead::Lookahead;
use super::spool::Spool;
use crate::Fault;
use crate::family::PADDING;
use std::io::{self, Read, Seek, SeekFrom, Write};

const CHUNK: usize = 1 << 16;

/// An input that can be read again, from any offset that has not been forgotten.
pub struct Tape<R> {
    input: Lookahead<R>,
    /// The bytes from `start` to `end`.
    kept: Spool,
    start: u64,
    end: u64,
    /// From here to `end`, all is padding.
    padding_start: u64,
    /// So many of them, from this offset.
    window: Box<[u8]>,
    window_length: usize,
    window_start: u64,
}

impl<R: Read> Tape<R> {
    pub fn new(input: R) -> Self {
        Self {
            input: Lookahead::new(input),
            kept: Spool::new(),
            start: 0,
            end: 0,
            padding_start: 0,
            window: vec![0; CHUNK].into(),
            window_length: 0,
            window_start: 0,
        }
    }

    /// Some bytes from this offset on, or none at the end. It waits for input only if it has none of them.
    pub fn at(&mut self, offset: u64) -> io::Result<&[u8]> {
        if !(self.window_start..self.window_start + self.window_length as u64).contains(&offset) {
            self.kept.seek(SeekFrom::Start(offset - self.start))?;
            (self.window_start, self.window_length) = (offset, self.kept.read(&mut self.window)?);
            if self.window_length == 0 {
                self.window_length = self.input.read(&mut self.window)?;
                let fresh = &self.window[..self.window_length];
                self.kept.write_all(fresh)?;
                self.end = offset + fresh.len() as u64;
                if let Some(last) = fresh.iter().rposition(|byte| !PADDING.contains(byte)) {
                    self.padding_start = offset + last as u64 + 1;
                }
            }
        }
        Ok(&self.window[(offset - self.window_start) as usize..self.window_length])
    }

    /// What `read` makes of the bytes at this offset. It gets one more for as long as it gives `None`.
    pub fn parse<T>(
        &mut self,
        offset: u64,
        read: fn(&[u8]) -> Result<Option<T>, Fault>,
    ) -> io::Result<Option<T>> {
        let mut bytes = Vec::new();
        while let Some(&byte) = self.at(offset + bytes.len() as u64)?.first() {
            bytes.push(byte);
            if let Some(verdict) = read(&bytes).transpose() {
                return Ok(verdict.ok());
            }
        }
        Ok(None)
    }

    /// Where the padding at the end of what has been read so far starts.
    pub fn padding_start(&self) -> u64 {
        self.padding_start
    }

    /// Whether all from this offset, which has been read, to the end of the input is padding.
    pub fn is_padding_from(&mut self, offset: u64) -> io::Result<bool> {
        Ok(offset >= self.padding_start && self.input.has_only_padding_left()?)
    }

    /// Nothing before this offset will be read again. What is kept is copied only once it is the lesser part.
    pub fn forget(&mut self, offset: u64) -> io::Result<()> {
        if offset - self.start > (self.end - offset).max(CHUNK as u64) {
            let mut old = std::mem::replace(&mut self.kept, Spool::new());
            old.seek(SeekFrom::Start(offset - self.start))?;
            io::copy(&mut old, &mut self.kept)?;
            self.start = offset;
        }
        Ok(())
    }
}
