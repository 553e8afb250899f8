//! The coders behind slices, `Write` and `Read`.

use crate::{Config, Decoder, Encoder, Error};
use std::io::{self, BufRead, BufReader, Read, Write};

/// The most input that an adapter handles at once, which bounds its memory.
const STEP: usize = 1 << 16;

/// Compresses a slice. Only GIF can fail, on a byte too large for its code size, and `signal`, on a zero bit that is set.
pub fn compress(config: Config, plain: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut encoder, mut stream) = (Encoder::new(config), Vec::new());
    encoder.encode(plain, &mut stream)?;
    encoder.finish(&mut stream);
    Ok(stream)
}

/// A stream whose stage has given these bytes, whether or not one could. It is for testing decoders.
#[doc(hidden)]
pub fn compress_coded(config: Config, coded: &[u8]) -> Vec<u8> {
    let (mut encoder, mut stream) = (Encoder::new(config), Vec::new());
    encoder.feed(coded, &mut stream);
    encoder.finish(&mut stream);
    stream
}

/// Decompresses a slice, with no limit on the output and no warning of a missing EOI.
/// For either, use a [`Reader`].
pub fn decompress(config: Config, stream: &[u8]) -> Result<Vec<u8>, Error> {
    let (mut decoder, mut plain) = (Decoder::new(config), Vec::new());
    decoder.decode_all(stream, &mut plain)?;
    decoder.finish_into(&mut plain)?;
    Ok(plain)
}

/// Compresses what is written to it. The stream is not complete until [`finish`](Self::finish).
#[derive(Debug)]
pub struct Writer<W> {
    inner: W,
    encoder: Encoder,
    /// Encoded, but not yet taken by `inner`.
    pending: Vec<u8>,
}

impl<W: Write> Writer<W> {
    /// Starts a stream in `inner`.
    pub fn new(inner: W, config: Config) -> Self {
        Self { inner, encoder: Encoder::new(config), pending: Vec::new() }
    }

    /// Passes on all that a reader needs for every byte so far: see [`Encoder::end_segment`].
    /// A format with no segments gives [`io::ErrorKind::Unsupported`].
    pub fn end_segment(&mut self) -> io::Result<()> {
        let ended = self.encoder.end_segment(&mut self.pending);
        ended.map_err(|error| io::Error::new(io::ErrorKind::Unsupported, error))?;
        self.flush()
    }

    /// Ends the stream, and returns the writer that has it.
    pub fn finish(mut self) -> io::Result<W> {
        self.encoder.finish(&mut self.pending);
        self.flush()?;
        Ok(self.inner)
    }

    fn drain(&mut self) -> io::Result<()> {
        while !self.pending.is_empty() {
            match self.inner.write(&self.pending) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(written) => drop(self.pending.drain(..written)),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, plain: &[u8]) -> io::Result<usize> {
        // Drain first: a write that fails must have taken nothing.
        if self.pending.len() >= STEP {
            self.drain()?;
        }
        let plain = &plain[..plain.len().min(STEP)];
        self.encoder.encode(plain, &mut self.pending)?;
        Ok(plain.len())
    }

    /// Passes on the complete bytes. The string being matched stays in the encoder, until
    /// [`end_segment`](Writer::end_segment).
    fn flush(&mut self) -> io::Result<()> {
        self.drain()?;
        self.inner.flush()
    }
}

/// Decompresses what is read through it. Bad data gives an [`io::ErrorKind::InvalidData`] that wraps an
/// [`Error`]. Damage may show long after its place, so bytes that came before that error can be wrong.
#[derive(Debug)]
pub struct Reader<R> {
    inner: BufReader<R>,
    decoder: Decoder,
    plain: Vec<u8>,
    position: usize,
    end: Option<Result<Option<Error>, Error>>,
}

impl<R: Read> Reader<R> {
    /// Reads one stream, which is all of `inner`.
    pub fn new(inner: R, config: Config) -> Self {
        let inner = BufReader::with_capacity(STEP, inner);
        Self { inner, decoder: Decoder::new(config), plain: Vec::new(), position: 0, end: None }
    }

    /// Reads a `.Z` stream of up to 16 bits: see [`Decoder::with_any_z`].
    pub fn with_any_z(self) -> Self {
        Self { decoder: self.decoder.with_any_z(), ..self }
    }

    /// See [`Decoder::stream_len`].
    pub fn stream_len(&self) -> Option<u64> {
        self.decoder.stream_len()
    }

    /// After the last byte: the warning, if the stream lacked its EOI.
    pub fn warning(&self) -> Option<Error> {
        self.end?.ok()?
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.position == self.plain.len() {
            if let Some(end) = self.end {
                end?;
                break;
            }
            self.plain.clear();
            self.position = 0;
            match self.inner.fill_buf()? {
                [] => self.end = Some(self.decoder.finish_into(&mut self.plain)),
                stream => match self.decoder.decode(stream, &mut self.plain) {
                    Ok(used) => self.inner.consume(used),
                    Err(error) => self.end = Some(Err(error)),
                },
            }
        }
        Ok(&self.plain[self.position..])
    }

    fn consume(&mut self, amount: usize) {
        self.position = self.plain.len().min(self.position + amount);
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.fill_buf()?.read(buffer)?;
        self.consume(read);
        Ok(read)
    }
}
