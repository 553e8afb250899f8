//! An input that a signal ends, as if it had no more, so that its stream is finished and kept.

use super::interrupt;
use std::io::{self, Read};
use std::sync::{Arc, OnceLock, mpsc};
use std::thread;

const CHUNK: usize = 1 << 16;

/// While this lives, the first signal ends the input and not the program.
pub struct Capture {
    signal: Arc<OnceLock<i32>>,
}

impl Capture {
    /// Returns the reader to use in place of `input`. It reads up to so many bytes `ahead`, and a read
    /// gives all that has come.
    pub(super) fn begin(mut input: Box<dyn Read + Send>, ahead: usize) -> (Self, impl Read + Send) {
        let (sender, chunks) = mpsc::sync_channel(ahead / CHUNK);
        let (signal, stopper) = (Arc::new(OnceLock::new()), sender.clone());
        let (caught, seen) = (Arc::clone(&signal), Arc::clone(&signal));
        // A read cannot be called off, so it has a thread of its own.
        thread::spawn(move || {
            let mut chunk = vec![0; CHUNK];
            while seen.get().is_none() {
                let read = input.read(&mut chunk).map(|length| chunk[..length].to_vec());
                let is_over = read.as_ref().is_ok_and(Vec::is_empty);
                if sender.send(read).is_err() || is_over {
                    return;
                }
            }
        });
        interrupt::divert(Some(Box::new(move |signal| {
            caught.get_or_init(|| signal);
            thread::spawn(move || stopper.send(Ok(Vec::new())));
        })));
        (
            Self { signal },
            Chunks { chunks: Some(chunks), chunk: io::Cursor::default(), failure: None },
        )
    }

    /// The signal, if one came.
    pub fn end(self) -> Option<i32> {
        interrupt::divert(None);
        self.signal.get().copied()
    }
}

impl Drop for Capture {
    fn drop(&mut self) {
        interrupt::divert(None);
    }
}

/// An empty chunk is the end.
struct Chunks {
    chunks: Option<mpsc::Receiver<io::Result<Vec<u8>>>>,
    chunk: io::Cursor<Vec<u8>>,
    /// It came behind some bytes, which were given first.
    failure: Option<io::Error>,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = self.chunk.read(buffer)?;
        while let Some(chunks) = &self.chunks
            && filled < buffer.len()
            && self.failure.is_none()
        {
            let next = if filled == 0 {
                Some(chunks.recv().unwrap_or(Ok(Vec::new())))
            } else {
                chunks.try_recv().ok()
            };
            match next {
                Some(Ok(chunk)) if chunk.is_empty() => self.chunks = None,
                Some(Ok(chunk)) => self.chunk = io::Cursor::new(chunk),
                Some(Err(error)) => self.failure = Some(error),
                None => break,
            }
            filled += self.chunk.read(&mut buffer[filled..])?;
        }
        self.failure.take_if(|_| filled == 0).map_or(Ok(filled), Err)
    }
}
