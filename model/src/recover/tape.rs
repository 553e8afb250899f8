use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use tempfile::SpooledTempFile;

const CHUNK: usize = 1 << 16;

/// Bytes that wait in memory, or in a temporary file once they are many.
pub fn spool() -> SpooledTempFile {
    tempfile::spooled_tempfile(1 << 21)
}

/// An input that can be read again, from any offset that has not been forgotten.
pub struct Tape<R> {
    input: R,
    is_over: bool,
    /// The bytes from `start` to `end`.
    kept: SpooledTempFile,
    start: u64,
    end: u64,
    /// So many of them, from this offset.
    window: Box<[u8]>,
    window_length: usize,
    window_start: u64,
}

impl<R: Read> Tape<R> {
    pub fn new(input: R) -> Self {
        let window = vec![0; CHUNK].into();
        Self {
            input,
            is_over: false,
            kept: spool(),
            start: 0,
            end: 0,
            window,
            window_length: 0,
            window_start: 0,
        }
    }

    /// Some bytes from this offset on, or none at the end. It waits for input only if it has none of them.
    pub fn at(&mut self, offset: u64) -> io::Result<&[u8]> {
        if !(self.window_start..self.window_start + self.window_length as u64).contains(&offset) {
            self.kept.seek(SeekFrom::Start(offset - self.start))?;
            (self.window_start, self.window_length) = (offset, self.kept.read(&mut self.window)?);
            while self.window_length == 0 && !self.is_over {
                match self.input.read(&mut self.window) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    read => self.window_length = read?,
                }
                self.kept.write_all(&self.window[..self.window_length])?;
                (self.end, self.is_over) =
                    (offset + self.window_length as u64, self.window_length == 0);
            }
        }
        Ok(&self.window[(offset - self.window_start) as usize..self.window_length])
    }

    /// Nothing before this offset will be read again. What is kept is copied only once it is the lesser part.
    pub fn forget(&mut self, offset: u64) -> io::Result<()> {
        if offset - self.start > (self.end - offset).max(CHUNK as u64) {
            let mut old = std::mem::replace(&mut self.kept, spool());
            old.seek(SeekFrom::Start(offset - self.start))?;
            io::copy(&mut old, &mut self.kept)?;
            self.start = offset;
        }
        Ok(())
    }
}
