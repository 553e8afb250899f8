//! A `recycle` core reads one stream, with the header that it was built for. This gives each of
//! several joined streams to a core of its own kind.

use crate::engines::Run;
use anyhow::Result;
use lzwcam_model::{Config, Decoder, Fault, recycle};
use std::io::{self, BufRead, BufReader, Read};

/// Ends where a stream does. The model only finds that place.
struct OneStream<R> {
    input: R,
    model: Decoder,
}

impl<R: BufRead> Read for OneStream<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.model.is_between_streams() {
            return Ok(0);
        }
        let ready = self.input.fill_buf()?;
        let ready = &ready[..ready.len().min(buffer.len())];
        // A fault is the core's to report.
        let used = self.model.decode(ready, &mut Vec::new()).unwrap_or(ready.len());
        buffer[..used].copy_from_slice(&ready[..used]);
        self.input.consume(used);
        Ok(used)
    }
}

/// Reads a header into `bytes`.
fn next_header(input: impl BufRead, bytes: &mut Vec<u8>) -> io::Result<Result<Config, Fault>> {
    for byte in input.bytes() {
        bytes.push(byte?);
        if let Some(verdict) = recycle::read_header(bytes).transpose() {
            return Ok(verdict);
        }
    }
    Ok(Err(Fault::BadCheck))
}

/// Returns how many bytes that was.
fn skip_padding(mut input: impl BufRead) -> io::Result<u64> {
    let mut total = 0;
    loop {
        match input.fill_buf()?.iter().take_while(|byte| recycle::PADDING.contains(byte)).count() {
            0 => return Ok(total),
            count => {
                input.consume(count);
                total += count as u64;
            }
        }
    }
}

/// Has `core` turn each stream of at most so many bits, up to the first fault.
pub fn in_turn(
    most_bits: u8,
    input: &mut dyn Read,
    mut core: impl FnMut(Config, &mut dyn Read) -> Result<Run>,
) -> Result<Run> {
    let (mut input, mut total) = (BufReader::new(input), Run::default());
    loop {
        let mut header = Vec::new();
        let config = match next_header(&mut input, &mut header)? {
            Ok(config) if config.bits() <= most_bits => config,
            unfit => {
                let fault = unfit.err().unwrap_or(Fault::TooManyEntries);
                return Ok(Run { fault: Some((fault, None)), ..total });
            }
        };
        let mut model = Decoder::new(config);
        model.decode_all(&header, &mut Vec::new())?;
        total = total.then(core(
            config,
            &mut header.as_slice().chain(OneStream { input: &mut input, model }),
        )?);
        if total.fault.is_some() {
            return Ok(total);
        }
        total.bytes_in += skip_padding(&mut input)?;
        if input.fill_buf()?.is_empty() {
            return Ok(total);
        }
    }
}
