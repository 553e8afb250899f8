//! What follows a stream's EOI.

use lzwcam_model::{Config, Decoder};
use std::io::{self, Read};

/// Zeros, up to so many, are padding.
const MOST_ZEROS: u64 = 16;

/// Passes a stream on, and notes how it ends.
pub struct Trailer<R> {
    inner: R,
    config: Config,
    total: u64,
    /// The zeros at the end so far, up to [`MOST_ZEROS`] or a little more.
    zeros: u64,
    /// A core drops what follows EOI and counts none of it, so the model finds the place.
    shadow: Option<Decoder>,
}

impl<R: Read> Trailer<R> {
    pub fn new(inner: R, config: Config, needs_shadow: bool) -> Self {
        let shadow = (needs_shadow && config.rules().has_eoi).then(|| Decoder::new(config));
        Self { inner, config, total: 0, zeros: 0, shadow }
    }

    /// The warning, if more than padding follows. `stream_len` is the engine's, if it knows it.
    pub fn warning(mut self, stream_len: Option<u64>) -> io::Result<Option<String>> {
        let Some(end) = stream_len.or_else(|| self.shadow.take()?.stream_len()) else {
            return Ok(None);
        };
        io::copy(&mut self, &mut io::sink())?;
        let extra = self.total - end;
        // Too few bytes for CLEAR, a code and EOI can hide no second stream.
        let is_padding = extra * 8 < 3 * u64::from(self.config.rules().min_width())
            || extra <= self.zeros.min(MOST_ZEROS);
        Ok((!is_padding).then(|| {
            format!("byte {end}: {extra} bytes after the end code (EOI) were ignored; give each stream on its own")
        }))
    }
}

impl<R: Read> Read for Trailer<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        let mut rest = &buffer[..read];
        let zeros =
            rest.iter().rev().take(MOST_ZEROS as usize).take_while(|&&byte| byte == 0).count();
        self.zeros = zeros as u64 + if zeros == read { self.zeros } else { 0 };
        self.total += read as u64;
        while let (Some(shadow), false) = (&mut self.shadow, rest.is_empty()) {
            // A fault is the engine's to report.
            rest = &rest[shadow.decode(rest, &mut Vec::new()).unwrap_or(rest.len())..];
        }
        Ok(read)
    }
}
