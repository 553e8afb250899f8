//! A parent process may leave a standard stream non-blocking. The flag is shared with that process, so
//! it stays set, and we wait here.

use std::io::{self, ErrorKind, Read, Write};

/// A stream whose reads and writes wait until they can be done.
pub struct Blocking<T>(pub T);

#[derive(Clone, Copy)]
pub enum Need {
    Data,
    Room,
}

pub trait Wait {
    fn wait(&self, need: Need) -> io::Result<()>;
}

#[cfg(unix)]
impl<T: std::os::fd::AsFd> Wait for T {
    fn wait(&self, need: Need) -> io::Result<()> {
        use rustix::event::{PollFd, PollFlags, poll};
        let flags = match need {
            Need::Data => PollFlags::IN,
            Need::Room => PollFlags::OUT,
        };
        rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(self, flags)], None))?;
        Ok(())
    }
}

#[cfg(not(unix))]
impl<T> Wait for T {
    fn wait(&self, _: Need) -> io::Result<()> {
        std::thread::sleep(std::time::Duration::from_millis(1));
        Ok(())
    }
}

impl<T: Wait> Blocking<T> {
    fn retry<U>(
        &mut self,
        need: Need,
        mut attempt: impl FnMut(&mut T) -> io::Result<U>,
    ) -> io::Result<U> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.0.wait(need)?,
                outcome => return outcome,
            }
        }
    }
}

impl<T: Read + Wait> Read for Blocking<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Need::Data, |stream| stream.read(buffer))
    }
}

impl<T: Write + Wait> Write for Blocking<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(Need::Room, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(Need::Room, Write::flush)
    }
}
