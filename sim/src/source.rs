//! Cuts a packet into input beats.

use crate::Pin;
use crate::expected::Expected;
use crate::monitor::Beat;
use lzwcam_model::Config;
use lzwcam_protocol::Direction;
use lzwcam_protocol::message::Job;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, Read};
use std::iter::{self, Peekable};

/// The model runs this far ahead of the hardware. LZW can expand it a few thousand times.
const CHUNK: u64 = 64;

#[derive(Clone, Copy, PartialEq)]
enum Item {
    Byte(u8),
    Flush,
    /// Nothing more is read or sent until all so far has come out.
    Pause,
}

/// How one beat is made, where there is a choice.
#[derive(Clone, Copy)]
pub(crate) struct Whim {
    /// The lanes that may have a byte.
    pub open: u32,
    /// A flush gets a beat of its own.
    pub flush_apart: bool,
    /// `tuser`, where the core must ignore it.
    pub idle_user: bool,
}

/// One stream's worth of input, and what to do with it.
///
/// When a stream to decompress is between segments, and its reader has given all that it had, the
/// bench waits for the segment's bytes before it reads on.
pub struct Packet<'a> {
    pub(crate) job: Job,
    input: BufReader<Box<dyn Read + 'a>>,
    read: u64,
    flushes: Peekable<Box<dyn Iterator<Item = u64> + 'a>>,
    awaits_segments: bool,
    waiting: VecDeque<Item>,
    at_end: bool,
    empty_last: bool,
}

impl<'a> Packet<'a> {
    /// A packet that is read as the core takes it.
    pub fn new(direction: Direction, config: Config, input: impl Read + 'a) -> Self {
        Self {
            job: Job { direction, config },
            input: BufReader::new(Box::new(input)),
            read: 0,
            flushes: (Box::new(iter::empty()) as Box<dyn Iterator<Item = _>>).peekable(),
            awaits_segments: false,
            waiting: VecDeque::new(),
            at_end: false,
            empty_last: false,
        }
    }

    /// Whether to end with a beat that has no bytes.
    pub fn with_empty_last_beat(self, empty_last: bool) -> Self {
        Self { empty_last, ..self }
    }

    /// For a compressor with the flush port: flushes after each of these counts of bytes, which do
    /// not fall. If it `waits`, no more is sent until the segment has come out.
    pub fn with_flushes(self, after: impl Iterator<Item = u64> + 'a, waits: bool) -> Self {
        let after: Box<dyn Iterator<Item = _>> = Box::new(after);
        Self { flushes: after.peekable(), awaits_segments: waits, ..self }
    }

    /// Takes one more step through the input, and shows it to the model.
    fn read_on(&mut self, model: &mut Option<&mut Expected>) -> io::Result<()> {
        if self.flushes.next_if_eq(&self.read).is_some() {
            model.iter_mut().for_each(|model| model.end_segment());
            self.waiting.push_back(Item::Flush);
            self.waiting.extend(self.awaits_segments.then_some(Item::Pause));
            return Ok(());
        }
        let most = self.flushes.peek().map_or(CHUNK, |next| CHUNK.min(next - self.read));
        let ready = match self.input.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(()),
            ready => ready?,
        };
        let length = ready.len().min(most as usize);
        self.at_end = length == 0;
        model.iter_mut().for_each(|model| model.feed(&ready[..length], length == 0));
        self.waiting.extend(ready[..length].iter().copied().map(Item::Byte));
        if length == ready.len() && model.as_ref().is_some_and(|model| model.has_read_a_segment()) {
            self.waiting.push_back(Item::Pause);
        }
        self.input.consume(length);
        self.read += length as u64;
        Ok(())
    }

    /// The next beat of `width` lanes, or `None` during a pause. The model sees each byte before it
    /// is in a beat; after an error or an EOI there may be no model left.
    pub(crate) fn next_beat(
        &mut self,
        width: usize,
        whim: Whim,
        mut model: Option<&mut Expected>,
    ) -> io::Result<Option<Beat>> {
        if self.waiting.front() == Some(&Item::Pause) {
            if model.as_ref().is_some_and(|model| !model.bytes.is_empty()) {
                return Ok(None);
            }
            self.waiting.pop_front();
        }
        while self.waiting.len() <= width && !self.at_end && !self.waiting.contains(&Item::Pause) {
            self.read_on(&mut model)?;
        }
        // A beat has all of a sample or none, and what is less than one is in the last.
        let has_samples =
            self.job.direction == Direction::Compress && self.job.config.has_samples();
        let (mut beat, least) = (Beat::default(), if has_samples { width as u32 } else { 1 });
        for lane in
            (0..width).filter(|&lane| whim.open >> if has_samples { 0 } else { lane } & 1 == 1)
        {
            if let Some(&Item::Byte(byte)) = self.waiting.front() {
                self.waiting.pop_front();
                beat.data |= Pin::from(byte) << (8 * lane);
                beat.keep |= 1 << lane;
            }
        }
        if self.waiting.front() == Some(&Item::Flush)
            && !(whim.flush_apart && beat.keep.count_ones() >= least)
        {
            self.waiting.pop_front();
            return Ok(Some(Beat { user: true, ..beat }));
        }
        beat.last =
            self.waiting.is_empty() && !(self.empty_last && beat.keep.count_ones() >= least);
        beat.user = whim.idle_user && (beat.last || self.job.direction == Direction::Decompress);
        Ok(Some(beat))
    }
}
