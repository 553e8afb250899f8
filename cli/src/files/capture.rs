//! An input that a signal or a failed read ends, as if it had no more, so that its stream is finished and kept.

use super::interrupt;
use std::io::{self, ErrorKind, Read};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;

const MOST_AT_ONCE: usize = 1 << 16;
/// A serial port has no more than this at once.
const LEAST_AT_ONCE: usize = 1 << 12;

/// What ended a capture before its input did.
pub enum Stop {
    Signal(i32),
    Failure(io::Error),
}

impl Stop {
    /// Once the output is safe, it ends the command as it would have at first.
    pub fn pass_on(self) -> anyhow::Result<()> {
        match self {
            Self::Signal(signal) => interrupt::die_of(signal),
            Self::Failure(error) => Err(error.into()),
        }
    }
}

#[derive(Default)]
struct Shared {
    stop: Mutex<Option<Stop>>,
    has_bytes: AtomicBool,
}

impl Shared {
    fn stop(&self) -> MutexGuard<'_, Option<Stop>> {
        self.stop.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// While this lives, the first signal ends the input and not the program, once the input has had a byte.
pub struct Capture(Arc<Shared>);

impl Capture {
    /// Returns the reader to use in place of `input`. It reads about so many bytes `ahead`, and a read
    /// gives all that has come.
    pub(super) fn begin(mut input: Box<dyn Read + Send>, ahead: usize) -> (Self, impl Read + Send) {
        let (sender, chunks) = mpsc::sync_channel(ahead / MOST_AT_ONCE);
        let (shared, stopper) = (Arc::<Shared>::default(), sender.clone());
        let (reading, diverted) = (Arc::clone(&shared), Arc::clone(&shared));
        // A read cannot be called off, so it has a thread of its own.
        thread::spawn(move || {
            let mut chunk = vec![0; ahead.clamp(LEAST_AT_ONCE, MOST_AT_ONCE)];
            while reading.stop().is_none() {
                let read = match input.read(&mut chunk) {
                    Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                    Err(error) if reading.has_bytes.load(Ordering::SeqCst) => {
                        reading.stop().get_or_insert(Stop::Failure(error));
                        Ok(Vec::new())
                    }
                    read => read.map(|length| chunk[..length].to_vec()),
                };
                let goes_on = read.as_ref().is_ok_and(|bytes| !bytes.is_empty());
                reading.has_bytes.fetch_or(goes_on, Ordering::SeqCst);
                if sender.send(read).is_err() || !goes_on {
                    return;
                }
            }
        });
        interrupt::divert(Some(Box::new(move |signal| {
            if !diverted.has_bytes.load(Ordering::SeqCst) {
                interrupt::die_of(signal);
            }
            diverted.stop().get_or_insert(Stop::Signal(signal));
            thread::spawn(move || stopper.send(Ok(Vec::new())));
        })));
        (Self(shared), Chunks { chunks: Some(chunks), chunk: io::Cursor::default() })
    }

    /// What stopped it, if anything did.
    pub fn end(self) -> Option<Stop> {
        interrupt::divert(None);
        self.0.stop().take()
    }
}

impl Drop for Capture {
    fn drop(&mut self) {
        interrupt::divert(None);
    }
}

/// An empty chunk is the end. An error can only come first.
struct Chunks {
    chunks: Option<mpsc::Receiver<io::Result<Vec<u8>>>>,
    chunk: io::Cursor<Vec<u8>>,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = self.chunk.read(buffer)?;
        while let Some(chunks) = self.chunks.as_ref().filter(|_| filled < buffer.len()) {
            let next = if filled == 0 {
                Some(chunks.recv().unwrap_or(Ok(Vec::new())))
            } else {
                chunks.try_recv().ok()
            };
            match next.transpose()? {
                Some(chunk) if chunk.is_empty() => self.chunks = None,
                Some(chunk) => self.chunk = io::Cursor::new(chunk),
                None => break,
            }
            filled += self.chunk.read(&mut buffer[filled..])?;
        }
        Ok(filled)
    }
}
