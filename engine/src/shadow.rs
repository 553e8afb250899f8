//! What an engine cannot say of a stream: what follows its EOI, and how large a dictionary it needs.

use lzwcam_model::{CODE_BITS, Config, Decoder, Fault};
use std::io::{self, Read};

/// Zeros, up to so many, are padding.
const MOST_ZEROS: u64 = 16;

/// So much more of a stream is read to find the smallest dictionary that does.
const MOST_AHEAD: u64 = 1 << 26;

/// Passes a stream on, and runs the model beside it.
pub struct Shadowed<R> {
    inner: R,
    config: Config,
    total: u64,
    /// The zeros at the end so far, up to [`MOST_ZEROS`] or a little more.
    zeros: u64,
    /// A decoder for the size that was asked for, and one for each that is larger.
    shadows: Vec<(u8, Decoder)>,
}

impl<R: Read> Shadowed<R> {
    /// With no shadow it only counts.
    pub fn new(inner: R, config: Config, needs_shadow: bool) -> Self {
        let sizes = (config.bits()..=CODE_BITS as u8).filter(|_| needs_shadow);
        let shadows = sizes
            .flat_map(|bits| config.with_bits(bits).map(|it| (bits, Decoder::new(it))))
            .collect();
        Self { inner, config, total: 0, zeros: 0, shadows }
    }

    /// For a stream that needs more entries: the option that reads it.
    pub fn remedy(mut self) -> io::Result<String> {
        self.shadows.retain(|shadow| shadow.0 > self.config.bits());
        let ahead = if self.shadows.is_empty() { 0 } else { MOST_AHEAD };
        if io::copy(&mut self.by_ref().take(ahead), &mut io::sink())? == ahead {
            // The rest might need any size.
            self.shadows.drain(..self.shadows.len().saturating_sub(1));
        }
        let suffices = |(bits, decoder): &mut (u8, Decoder)| {
            let too_small =
                decoder.finish().is_err_and(|error| error.fault == Fault::TooManyEntries);
            (!too_small).then(|| format!("--bits {bits}"))
        };
        let remedy = self.shadows.iter_mut().find_map(suffices);
        Ok(remedy.unwrap_or("--engine model, with no --bits".into()))
    }

    /// The warning, if more than padding follows. `stream_len` is the engine's, if it knows it.
    pub fn warning(mut self, stream_len: Option<u64>) -> io::Result<Option<String>> {
        let Some(end) = stream_len.or_else(|| self.shadows.first()?.1.stream_len()) else {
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

impl<R: Read> Read for Shadowed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        let bytes = &buffer[..read];
        let zeros =
            bytes.iter().rev().take(MOST_ZEROS as usize).take_while(|&&byte| byte == 0).count();
        self.zeros = zeros as u64 + if zeros == read { self.zeros } else { 0 };
        self.total += read as u64;
        for (_, shadow) in &mut self.shadows {
            let mut rest = bytes;
            // The output is thrown away as it comes, and a fault is the engine's to report.
            while !rest.is_empty() {
                rest = &rest[shadow.decode(rest, &mut Vec::new()).unwrap_or(rest.len())..];
            }
        }
        Ok(read)
    }
}
