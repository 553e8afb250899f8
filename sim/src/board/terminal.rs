//! The board behind a pseudo-terminal, where a host finds it as it would a real one.

use super::SimulatedBoard;
use crate::SimError;
use lzwcam_hdl::Design;
use serialport::{SerialPort, TTYPort};
use std::convert::Infallible;
use std::io::{self, Read, Write};
use std::time::Duration;

/// The clocks between two looks at the terminal.
const BATCH: usize = 2000;
/// How long an idle board sleeps at a time.
const NAP: Duration = Duration::from_millis(20);
/// As much as the USB bridge would hold for the board. The rest waits in the terminal.
const BRIDGE_BYTES: usize = 4096;

/// A simulated board with a serial device of its own. A terminal has no baud rate, so any will do.
pub struct VirtualBoard {
    board: SimulatedBoard,
    ours: TTYPort,
    /// Held open, so that the terminal outlives each host.
    theirs: TTYPort,
}

impl VirtualBoard {
    /// Builds a board, which runs fastest at the highest baud rate, and opens its device.
    pub fn new(design: &Design) -> Result<Self, SimError> {
        let board = SimulatedBoard::new(design)?;
        let (ours, theirs) = TTYPort::pair().map_err(io::Error::from)?;
        Ok(Self { board, ours, theirs })
    }

    /// The device, for `--port`.
    pub fn device(&self) -> String {
        self.theirs.name().unwrap_or_default()
    }

    /// Runs the board for ever.
    pub fn serve(mut self) -> io::Result<Infallible> {
        let mut buffer = [0; BRIDGE_BYTES];
        loop {
            // A host that is killed leaves the device marked exclusive. Closing a copy unmarks it.
            drop(self.theirs.try_clone_native()?);
            self.ours.set_timeout(if self.board.is_quiet() { NAP } else { Duration::ZERO })?;
            if self.board.to_board.len() < BRIDGE_BYTES {
                let read = self.ours.read(&mut buffer).or_else(|error| unless_idle(error, 0))?;
                self.board.to_board.extend(&buffer[..read]);
            }
            if !self.board.is_quiet() {
                let sent: Vec<u8> = (0..BATCH).filter_map(|_| self.board.clock()).collect();
                // With no host to read them, bytes are lost, as on a real line.
                self.ours.set_timeout(NAP)?;
                self.ours.write_all(&sent).or_else(|error| unless_idle(error, ()))?;
            }
        }
    }
}

fn unless_idle<T>(error: io::Error, nothing: T) -> io::Result<T> {
    let idle = matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::Interrupted);
    if idle { Ok(nothing) } else { Err(error) }
}
