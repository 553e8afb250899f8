//! `--start`, `--size` and `--max-output`.

use crate::options::size;
use anyhow::{Result, ensure};
use clap::Args;
use std::cell::Cell;
use std::io::{self, Read, Write};

/// With `--size`, a simulated core gets this much at a time, so that it stops soon after the end.
const SIP: usize = 256;

#[derive(Args, Clone, Copy, Default)]
pub struct Limits {
    /// Give the output from this offset on, with gaps counted in; --size counts from there. In a file with marks it seeks
    #[arg(long, value_name = "BYTES", value_parser = size)]
    pub start: Option<u64>,
    /// The expected length, as an image's header gives it: stop there, and ignore what follows,
    /// but for a CRC. Less is an error
    #[arg(long, value_name = "BYTES", value_parser = size)]
    pub size: Option<u64>,
    /// Fail if the output would pass this size, such as 100M; a stream of logic samples can expand 600,000 times
    #[arg(long, value_name = "BYTES", value_parser = size)]
    pub max_output: Option<u64>,
}

/// The error for more than `--max-output`.
pub fn passed(name: &str, limit: u64) -> io::Error {
    io::Error::other(format!("{name}: the output passes --max-output, {limit} bytes"))
}

/// An error if so many bytes are not all of `--size`.
pub fn check_size(name: &str, limits: Limits, written: u64) -> Result<()> {
    let size = limits.size.unwrap_or(written);
    ensure!(
        size == written,
        "{name}: the stream ends after {written} bytes, short of --size, {size}"
    );
    Ok(())
}

/// Stands on both sides of an engine.
pub struct Meter<'a> {
    limits: Limits,
    name: &'a str,
    /// What is still to be discarded before `--start`.
    early: Cell<u64>,
    written: Cell<u64>,
}

impl<'a> Meter<'a> {
    pub fn new(limits: Limits, name: &'a str) -> Self {
        Self { limits, name, early: Cell::new(limits.start.unwrap_or(0)), written: Cell::new(0) }
    }

    pub fn written(&self) -> u64 {
        self.written.get()
    }

    /// The output has its `--size`, so nothing more in the input matters.
    pub fn is_satisfied(&self) -> bool {
        self.limits.size == Some(self.written()) && self.early.get() == 0
    }

    /// Once the input is over: an error if the output is short of `--start` or of `--size`.
    pub fn check_length(&self) -> Result<()> {
        let (name, start) = (self.name, self.limits.start.unwrap_or(0));
        let length = start - self.early.get();
        ensure!(length == start, "{name}: the output ends after {length} bytes, short of --start");
        check_size(name, self.limits, self.written())
    }

    pub fn around<T>(&self, inner: T) -> Metered<'_, T> {
        Metered { meter: self, inner }
    }
}

pub struct Metered<'a, T> {
    meter: &'a Meter<'a>,
    inner: T,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.meter.is_satisfied() {
            return Ok(0);
        }
        let most = self.meter.limits.size.map_or(buffer.len(), |_| SIP.min(buffer.len()));
        self.inner.read(&mut buffer[..most])
    }
}

impl<W: Write> Write for Metered<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Meter { limits, name, early, written } = self.meter;
        if early.get() > 0 {
            let discarded = early.get().min(bytes.len() as u64);
            early.set(early.get() - discarded);
            return Ok(discarded as usize);
        } else if self.meter.is_satisfied() || bytes.is_empty() {
            return Ok(bytes.len());
        }
        if limits.max_output == Some(written.get()) {
            return Err(passed(name, written.get()));
        }
        let left = [limits.size, limits.max_output]
            .into_iter()
            .flatten()
            .map(|limit| limit - written.get());
        let taken = self.inner.write(&bytes[..left.fold(bytes.len() as u64, u64::min) as usize])?;
        written.set(written.get() + taken as u64);
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
