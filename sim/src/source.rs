//! Cuts a packet into input beats.

use crate::monitor::Beat;
use lzwcam_link::Direction;
use lzwcam_link::message::Job;
use lzwcam_model::Config;
use std::collections::VecDeque;
use std::io::{self, BufReader, Read};

/// The model runs this far ahead of the hardware. LZW can expand it a few thousand times.
const CHUNK: usize = 64;

/// One stream's worth of input, and what to do with it.
pub struct Packet<'a> {
    pub(crate) job: Job,
    input: BufReader<Box<dyn Read + 'a>>,
    waiting: VecDeque<u8>,
    at_end: bool,
    empty_last: bool,
}

impl<'a> Packet<'a> {
    /// A packet that is read as the core takes it.
    pub fn new(direction: Direction, config: Config, input: impl Read + 'a) -> Self {
        Self {
            job: Job { direction, config },
            input: BufReader::new(Box::new(input)),
            waiting: VecDeque::new(),
            at_end: false,
            empty_last: false,
        }
    }

    /// Whether to end with a beat that has no bytes.
    pub fn with_empty_last_beat(self, empty_last: bool) -> Self {
        Self { empty_last, ..self }
    }

    /// The next beat of `width` lanes, with a byte in each of the `open` ones while bytes last.
    /// Each chunk goes to `feed` before any of it is in a beat.
    pub(crate) fn next_beat(
        &mut self,
        width: usize,
        open: u32,
        mut feed: impl FnMut(&[u8], bool),
    ) -> io::Result<Beat> {
        if self.waiting.len() <= width && !self.at_end {
            let mut chunk = Vec::with_capacity(CHUNK);
            self.input.by_ref().take(CHUNK as u64).read_to_end(&mut chunk)?;
            self.at_end = chunk.len() < CHUNK;
            feed(&chunk, self.at_end);
            self.waiting.extend(chunk);
        }
        let mut beat = Beat::default();
        for lane in (0..width).filter(|lane| open >> lane & 1 == 1) {
            if let Some(byte) = self.waiting.pop_front() {
                beat.data |= u32::from(byte) << (8 * lane);
                beat.keep |= 1 << lane;
            }
        }
        beat.last = self.waiting.is_empty() && !(self.empty_last && beat.keep != 0);
        Ok(beat)
    }
}
