//! The host's side of a job.

use crate::LinkError;
use lzwcam_model::Config;
use lzwcam_protocol::frame::{COARSE_GRANT_UNIT, GRANT_UNIT, LEAST_WINDOW, MAX_PAYLOAD, OVERHEAD};
use lzwcam_protocol::frame::{Frame, Kind, next_sequence};
use lzwcam_protocol::message::{Direction, Done, Job, Segment};
use lzwcam_protocol::{Carried, Greeting, VERSIONS};
use lzwcam_protocol::{DEFAULT_BAUD, USUAL_BAUDS};
use std::io::{self, Read, Write};
use std::num::NonZeroU64;
use std::time::Duration;

/// A job fails once the board has sent nothing for this long, however long the job has run.
const PATIENCE: Duration = Duration::from_secs(4);
const HELLO_PATIENCE: Duration = Duration::from_millis(1500);
const HELLO_TRIES: usize = 3;
/// The wait at each rate of a search, beside the line's own time. USB may hold a reply for 16 ms.
const SEARCH_PATIENCE: Duration = Duration::from_millis(60);
/// More than the bits of a hello, its zeros and its answer.
const HELLO_BITS: u32 = 2000;

/// A serial line and its clock.
pub trait Line {
    /// Queues bytes for the board.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Appends what has come from the board, waiting at most `patience` for the first byte.
    fn receive(&mut self, bytes: &mut Vec<u8>, patience: Duration) -> io::Result<()>;

    /// Changes its rate.
    fn set_baud(&mut self, baud: u32) -> io::Result<()>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;
}

/// How a job's output is cut into segments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    /// The job is one, or by default a whole stream.
    Segment(Segment),
    /// The core is flushed after every so many bytes.
    Flushes(NonZeroU64),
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
        let answer =
            (0..HELLO_TRIES).find_map(|_| self.call(fastrand::u16(..), HELLO_PATIENCE).transpose());
        answer.unwrap_or(Err(LinkError::NoAnswer))
    }

    /// The same for a board of any of the [`USUAL_BAUDS`], at which it leaves the line.
    pub fn search(&mut self) -> Result<Greeting, LinkError> {
        // With one nonce, the late answer of a simulated board counts too. That has no rate.
        let nonce = fastrand::u16(..);
        for baud in USUAL_BAUDS {
            let patience = SEARCH_PATIENCE + Duration::from_secs(HELLO_BITS.into()) / baud;
            if self.line.set_baud(baud).is_ok()
                && let Some(greeting) = self.call(nonce, patience)?
            {
                return Ok(greeting);
            }
        }
        self.line.set_baud(DEFAULT_BAUD).ok();
        self.hello()
    }

    fn call(&mut self, nonce: u16, patience: Duration) -> Result<Option<Greeting>, LinkError> {
        // Zeros end any frame that the board is in the middle of, and start none.
        self.line.send(&[0; MAX_PAYLOAD + OVERHEAD]).map_err(LinkError::Gone)?;
        self.our_sequence = 0;
        self.send(Kind::Hello, nonce.to_le_bytes().into())?;
        let Some(payload) = self.await_greeting(nonce, patience)? else { return Ok(None) };
        match payload.get(Greeting::VERSION) {
            Some(&version) if !VERSIONS.contains(&version) => Err(LinkError::Version(version)),
            _ => Ok(Greeting::decode(&payload)),
        }
    }

    /// Streams `input` through the board. What reaches `output` is always right, but is complete
    /// only if this succeeds. A fault in the data is no failure here: see [`Done::error_code`].
    pub fn run(
        &mut self,
        job: Job,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<Done, LinkError> {
        self.run_cut(job, Cut::Segment(Segment::default()), input, output)
    }

    /// The same with segments.
    pub fn run_cut(
        &mut self,
        job: Job,
        cut: Cut,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<Done, LinkError> {
        let board = self.hello()?;
        check(&board, job, cut)?;
        let (segment, block) = match cut {
            Cut::Segment(segment) => (segment, u64::MAX),
            Cut::Flushes(block) => (Segment::default(), block.get()),
        };
        let is_coarse = board.window > LEAST_WINDOW;
        let unit = if is_coarse { COARSE_GRANT_UNIT } else { GRANT_UNIT };
        let word = job.word(segment) | u16::from(is_coarse) << Job::COARSE_GRANTS;
        self.send(Kind::Job, word.to_le_bytes().into())?;
        let (mut input, mut is_open) = (input.take(block), true);
        let (mut unused, mut grant, mut bytes_out) = (0, 0u8, 0u32);
        loop {
            while is_open && unused + MAX_PAYLOAD <= board.window {
                let mut payload = Vec::with_capacity(MAX_PAYLOAD);
                let mut piece = input.by_ref().take(MAX_PAYLOAD as u64);
                let length = piece.read_to_end(&mut payload).map_err(LinkError::Data)?;
                (unused, is_open) = (unused + length, length == MAX_PAYLOAD);
                self.send(Kind::Data, payload)?;
                if !is_open {
                    self.send(
                        if input.limit() == 0 { Kind::Flush } else { Kind::End },
                        Vec::new(),
                    )?;
                }
            }
            let frame = self.next_frame()?;
            let used = usize::from(frame.grant.wrapping_sub(grant)) * unit;
            unused = unused.checked_sub(used).ok_or(LinkError::Damaged)?;
            grant = frame.grant;
            match frame.kind {
                Kind::Data => {
                    bytes_out = bytes_out.wrapping_add(frame.payload.len() as u32);
                    output.write_all(&frame.payload).map_err(LinkError::Data)?;
                }
                Kind::Flush if !is_open && input.limit() == 0 => {
                    output.flush().map_err(LinkError::Data)?;
                    input.set_limit(block);
                    is_open = true;
                }
                _ => {
                    let is_whole = |done: &Done| done.bytes_out == bytes_out;
                    return done(&frame).filter(is_whole).ok_or(LinkError::Damaged);
                }
            }
        }
    }

    /// Has the board compress its [`pattern`](lzwcam_protocol::pattern), and keep the output to itself.
    pub fn measure(&mut self, config: Config) -> Result<Done, LinkError> {
        let (board, job) = (self.hello()?, Job { direction: Direction::Compress, config });
        check(&board, job, Cut::Segment(Segment::default()))?;
        if !board.measures {
            return Err(LinkError::TooOld("`lzwcam measure`"));
        }
        let word = job.word(Segment::default()) | 1 << Job::MEASURE;
        self.send(Kind::Job, word.to_le_bytes().into())?;
        // Bare grants show that it is at work. A board that sends more of them has lost count.
        for _ in 0..1 << (lzwcam_protocol::pattern::BEAT_BITS - 10) {
            let frame = self.next_frame()?;
            if frame.kind != Kind::Data {
                return done(&frame).ok_or(LinkError::Damaged);
            }
        }
        Err(LinkError::Damaged)
    }

    fn send(&mut self, kind: Kind, payload: Vec<u8>) -> Result<(), LinkError> {
        let frame = Frame { kind, sequence: self.our_sequence, payload, grant: 0 };
        self.our_sequence = next_sequence(self.our_sequence);
        self.line.send(&frame.encode()).map_err(LinkError::Gone)
    }

    /// Anything may come before the greeting, a frame that was cut short included.
    fn await_greeting(
        &mut self,
        nonce: u16,
        patience: Duration,
    ) -> Result<Option<Vec<u8>>, LinkError> {
        let deadline = self.line.now() + patience;
        while let Some(patience) =
            deadline.checked_sub(self.line.now()).filter(|left| !left.is_zero())
        {
            self.received.drain(..self.received.len().saturating_sub(MAX_PAYLOAD + OVERHEAD));
            self.line.receive(&mut self.received, patience).map_err(LinkError::Gone)?;
            for start in 0..self.received.len() {
                if let Ok(Some(frame)) = Frame::decode(&self.received[start..])
                    && frame.kind == Kind::Hello
                    && frame.payload.starts_with(&nonce.to_le_bytes())
                {
                    self.received.drain(..start + frame.size());
                    self.board_sequence = next_sequence(frame.sequence);
                    return Ok(Some(frame.payload));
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

fn done(frame: &Frame) -> Option<Done> {
    Done::decode(&frame.payload).filter(|_| frame.kind == Kind::Done)
}

fn check(board: &Greeting, job: Job, cut: Cut) -> Result<(), LinkError> {
    let (has, needs) = (board.core, board.core.changed_for(job));
    let can_cut = match cut {
        Cut::Segment(segment) => board.segments || segment == Segment::default(),
        Cut::Flushes(_) => has.flush,
    };
    if !has.can(job) {
        let what = if has.has(job.direction) { " with these options" } else { "" };
        Err(LinkError::Unable {
            has,
            what: format!("{}{what}", job.direction.verb()),
            needs: needs.into(),
        })
    } else if can_cut {
        Ok(())
    } else if has.format.is_none() {
        Err(LinkError::TooOld("--block"))
    } else {
        let needs = Carried { flush: true, ..has };
        Err(LinkError::Unable { has, what: "end a --block".into(), needs: needs.into() })
    }
}
