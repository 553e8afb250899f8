//! A stand-in for the host's USB port, whose time is the board's clock.

use lzwcam_link::Line;
use lzwcam_sim::board::SimulatedBoard;
use std::collections::VecDeque;
use std::io;
use std::time::Duration;

/// Something that goes wrong at one byte of the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Glitch {
    /// These bits of it are flipped.
    Flip(u8),
    /// It is lost.
    Lose,
    /// This byte comes before it.
    Extra(u8),
    /// The reset button is pressed as it passes.
    Reset,
}

/// One direction of the USB link.
#[derive(Default)]
pub struct Path {
    /// Each byte, with the clock on which it comes out.
    delayed: VecDeque<(u64, u8)>,
    /// The bytes that have gone in.
    pub passed: u64,
    /// What happens to the byte of this count.
    pub glitch: Option<(u64, Glitch)>,
}

impl Path {
    /// Returns whether the button is to be pressed.
    fn push(&mut self, due: u64, byte: u8) -> bool {
        let glitch = self.glitch.take_if(|(at, _)| *at == self.passed).map(|(_, glitch)| glitch);
        self.passed += 1;
        match glitch {
            Some(Glitch::Flip(bits)) => self.delayed.push_back((due, byte ^ bits)),
            Some(Glitch::Lose) => {}
            Some(Glitch::Extra(extra)) => self.delayed.extend([(due, extra), (due, byte)]),
            Some(Glitch::Reset) | None => self.delayed.push_back((due, byte)),
        }
        glitch == Some(Glitch::Reset)
    }

    fn pop(&mut self, now: u64) -> Option<u8> {
        self.delayed.front().filter(|(due, _)| *due <= now)?;
        self.delayed.pop_front().map(|(_, byte)| byte)
    }
}

/// A [`Line`] to a simulated board, exact to the clock, which delays each byte both ways.
pub struct ClockedLine {
    /// The board.
    pub board: SimulatedBoard,
    /// From the host.
    pub outbound: Path,
    /// To the host.
    pub inbound: Path,
    delay: u64,
    clock: u64,
    button_until: u64,
}

fn clocks(board: &SimulatedBoard, time: Duration) -> u64 {
    (time.as_secs_f64() * board.clock_hz as f64).ceil() as u64
}

impl ClockedLine {
    /// A line with this delay in each direction.
    pub fn new(board: SimulatedBoard, delay: Duration) -> Self {
        let (outbound, inbound) = Default::default();
        Self { delay: clocks(&board, delay), board, outbound, inbound, clock: 0, button_until: 0 }
    }

    /// The clocks since power-up.
    pub fn clocks(&self) -> u64 {
        self.clock
    }

    fn press_if(&mut self, pressed: bool) {
        if pressed {
            self.button_until = self.clock + self.board.clocks_per_byte() as u64;
        }
    }
}

impl Line for ClockedLine {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        for &byte in bytes {
            let pressed = self.outbound.push(self.clock + self.delay, byte);
            self.press_if(pressed);
        }
        Ok(())
    }

    fn receive(&mut self, bytes: &mut Vec<u8>, patience: Duration) -> io::Result<()> {
        let deadline = self.clock + clocks(&self.board, patience);
        while self.clock < deadline {
            if let Some(byte) = self.inbound.pop(self.clock) {
                bytes.push(byte);
                break;
            }
            self.board.to_board.extend(self.outbound.pop(self.clock));
            self.board.button = self.clock < self.button_until;
            self.clock += 1;
            if self.board.is_quiet() && !self.board.button {
                // Skips to the next thing that can happen.
                let paths = [&self.inbound, &self.outbound];
                let dues =
                    paths.iter().filter_map(|path| path.delayed.front()).map(|(due, _)| *due);
                self.clock = dues.fold(deadline, u64::min).max(self.clock);
            } else if let Some(byte) = self.board.clock() {
                let pressed = self.inbound.push(self.clock + self.delay, byte);
                self.press_if(pressed);
            }
        }
        Ok(())
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.board.baud = baud.into();
        Ok(())
    }

    fn now(&self) -> Duration {
        Duration::from_secs_f64(self.clock as f64 / self.board.clock_hz as f64)
    }
}
