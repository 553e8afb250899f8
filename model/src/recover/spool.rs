//! Bytes that wait in memory, or in a temporary file once they are many.

use std::io::{self, Read, Seek, SeekFrom, Write};
use tempfile::SpooledTempFile;

const IN_MEMORY: usize = 1 << 21;

/// Its errors say which file they are about, since the user has never heard of it.
pub struct Spool(SpooledTempFile);

impl Spool {
    pub fn new() -> Self {
        Self(tempfile::spooled_tempfile(IN_MEMORY))
    }
}

fn named(error: io::Error) -> io::Error {
    let folder = tempfile::env::temp_dir();
    io::Error::other(format!(
        "a temporary file in {folder:?}: {error}; TMPDIR names another folder"
    ))
}

impl Read for Spool {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(named)
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(named)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Spool {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.0.seek(place).map_err(named)
    }
}
