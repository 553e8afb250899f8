//! The host's side of a job.

use crate::LinkError;
use crate::frame::{Frame, GRANT_UNIT, Kind, MAX_PAYLOAD, OVERHEAD, WINDOW, next_sequence};
use crate::message::{Done, Greeting, Job, Segment, VERSION};
use std::io::{self, Read, Write};
use std::time::Duration;

/// A job fails once the board has sent nothing for this long, however long the job has run.
const PATIENCE: Duration = Duration::from_secs(4);
const HELLO_PATIENCE: Duration = Duration::from_millis(1500);
const HELLO_TRIES: usize = 3;

/// A serial line and its clock.
pub trait Line {
    /// Queues bytes for the board.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Appends what has come from the board, waiting at most `patience` for the first byte.
    fn receive(&mut self, bytes: &mut Vec<u8>, patience: Duration) -> io::Result<()>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;
}

/// Runs jobs on a board, one at a time.
pub struct Host<L> {
    line: L,
    received: Vec<u8>,
    our_sequence: u8,
    board_sequence: u8,
}

impl<L: Line> Host<L> {
    /// A host on this line.
    pub fn new(line: L) -> Self {
        Self { line, received: Vec::new(), our_sequence: 0, board_sequence: 0 }
    }

    /// The line.
    pub fn line(&mut self) -> &mut L {
        &mut self.line
    }

    /// Brings the board back from any state, and returns its greeting.
    pub fn hello(&mut self) -> Result<Greeting, LinkError> {
        for _ in 0..HELLO_TRIES {
            // Zeros end any frame that the board is in the middle of, and start none.
            self.line.send(&[0; MAX_PAYLOAD + OVERHEAD]).map_err(LinkError::Gone)?;
            let nonce = fastrand::u16(..);
            self.our_sequence = 0;
            self.send(Kind::Hello, nonce.to_le_bytes().into())?;
            match self.await_greeting(nonce)? {
                Some(greeting) if greeting.version == VERSION => return Ok(greeting),
                Some(greeting) => return Err(LinkError::Version(greeting.version)),
                None => {}
            }
        }
        Err(LinkError::NoAnswer)
    }

    /// Streams `input` through the board. What reaches `output` is always right, but is complete
    /// only if this succeeds. A fault in the data is no failure here: see [`Done::error_code`].
    pub fn run(
        &mut self,
        job: Job,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<Done, LinkError> {
        self.run_segment(job, Segment::default(), input, output)
    }

    /// The same for one segment of a stream.
    pub fn run_segment(
        &mut self,
        job: Job,
        segment: Segment,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<Done, LinkError> {
        if !self.hello()?.segments && segment != Segment::default() {
            return Err(LinkError::NoSegments);
        }
        self.send(Kind::Job, job.encode(segment))?;
        let (mut unused, mut grant, mut ended, mut bytes_out) = (0, 0u8, false, 0u32);
        loop {
            while !ended && unused + MAX_PAYLOAD <= WINDOW {
                let mut payload = Vec::with_capacity(MAX_PAYLOAD);
                input
                    .take(MAX_PAYLOAD as u64)
                    .read_to_end(&mut payload)
                    .map_err(LinkError::Data)?;
                unused += payload.len();
                ended = payload.len() < MAX_PAYLOAD;
                self.send(Kind::Data, payload)?;
                if ended {
                    self.send(Kind::End, Vec::new())?;
                }
            }
            let frame = self.next_frame()?;
            let used = usize::from(frame.grant.wrapping_sub(grant)) * GRANT_UNIT;
            unused = unused.checked_sub(used).ok_or(LinkError::Damaged)?;
            grant = frame.grant;
            if frame.kind != Kind::Data {
                let done = Done::decode(&frame.payload).filter(|_| frame.kind == Kind::Done);
                return done.filter(|done| done.bytes_out == bytes_out).ok_or(LinkError::Damaged);
            }
            bytes_out = bytes_out.wrapping_add(frame.payload.len() as u32);
            output.write_all(&frame.payload).map_err(LinkError::Data)?;
        }
    }

    fn send(&mut self, kind: Kind, payload: Vec<u8>) -> Result<(), LinkError> {
        let frame = Frame { kind, sequence: self.our_sequence, payload, grant: 0 };
        self.our_sequence = next_sequence(self.our_sequence);
        self.line.send(&frame.encode()).map_err(LinkError::Gone)
    }

    /// Anything may come before the greeting, a frame that was cut short included.
    fn await_greeting(&mut self, nonce: u16) -> Result<Option<Greeting>, LinkError> {
        let deadline = self.line.now() + HELLO_PATIENCE;
        while let Some(patience) =
            deadline.checked_sub(self.line.now()).filter(|left| !left.is_zero())
        {
            self.received.drain(..self.received.len().saturating_sub(MAX_PAYLOAD + OVERHEAD));
            self.line.receive(&mut self.received, patience).map_err(LinkError::Gone)?;
            for start in 0..self.received.len() {
                if let Ok(Some(frame)) = Frame::decode(&self.received[start..])
                    && frame.kind == Kind::Hello
                    && let Some(greeting) = Greeting::decode(&frame.payload)
                    && greeting.nonce == nonce
                {
                    self.received.drain(..start + frame.size());
                    self.board_sequence = next_sequence(frame.sequence);
                    return Ok(Some(greeting));
                }
            }
        }
        Ok(None)
    }

    fn next_frame(&mut self) -> Result<Frame, LinkError> {
        loop {
            if let Some(frame) = Frame::decode(&self.received).map_err(|_| LinkError::Damaged)? {
                self.received.drain(..frame.size());
                if frame.kind == Kind::Refusal {
                    return Err(LinkError::Refused);
                }
                let expected = self.board_sequence;
                self.board_sequence = next_sequence(expected);
                return if frame.sequence == expected {
                    Ok(frame)
                } else {
                    Err(LinkError::Damaged)
                };
            }
            let had = self.received.len();
            self.line.receive(&mut self.received, PATIENCE).map_err(LinkError::Gone)?;
            if self.received.len() == had {
                return Err(LinkError::Silent);
            }
        }
    }
}
