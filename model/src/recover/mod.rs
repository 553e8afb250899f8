//! Every whole stream that checks itself, in an input that has lost, gained or changed bytes.

mod attempt;
mod lookahead;
mod spool;
mod tape;

use crate::family::{FIRST_BYTE, PADDING};
use attempt::{Attempt, Verdict, is_header, too_long};
use std::io::{self, Read, Write};
use std::ops::Range;
use tape::Tape;

/// Once so many streams have failed over a byte, one that starts there is followed only up to the next header.
/// So no input makes the time more than linear.
const MOST_TRIES: usize = 16;
/// A stream that fails within so many bytes is taken for a false header.
const PLAUSIBLE: u64 = 64;

/// A part of the input that was in no stream with a right CRC.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// Its offsets in the input.
    pub input: Range<u64>,
    /// Its offsets in the output, which are equal unless it [`is_unchecked`](Self::is_unchecked).
    pub output: Range<u64>,
    /// It was written all the same: a last stream that is only cut short, or one that was salvaged, up to its last
    /// flush; or one whose samples are broken, up to there. Any other was skipped.
    pub is_unchecked: bool,
    /// It was skipped, and [salvage](Recovery::with_salvage) would give some bytes of it.
    pub can_be_salvaged: bool,
}

/// Writes each `recycle` stream of `input` once its CRC is right, and each segment of a `signal` stream up to the first that
/// is wrong, and shows `on_gap` all that it skips.
///
/// After any error it looks for a header from the byte after the last header's first. Padding of `00` or `ff` after a
/// stream is no gap, and a stream that stops in such padding counts as cut short. It flushes `output` after each stream, so it can follow a live input. Its time is linear, and a long
/// stream waits in a temporary file. An error is one of reading or writing. [`Recovery`] has options.
///
/// ```
/// use lzwcam_model::{Config, Format, compress, recover};
///
/// let stream = |text: &[u8]| compress(Config::new(Format::Recycle), text);
/// let capture = [&stream(b"too early")?[3..], &stream(b"in time")?].concat();
/// let (mut text, mut gaps) = (Vec::new(), Vec::new());
/// recover(&capture[..], &mut text, |gap| gaps.push(gap))?;
/// assert_eq!(text, b"in time");
/// assert_eq!((gaps.len(), gaps[0].input.start), (1, 0));
/// # Ok::<(), std::io::Error>(())
/// ```
pub fn recover(input: impl Read, output: impl Write, on_gap: impl FnMut(Gap)) -> io::Result<()> {
    Recovery::default().run(input, output, on_gap)
}

/// [`recover`] with options.
#[derive(Clone, Copy, Debug, Default)]
pub struct Recovery {
    salvages: bool,
    max_output: Option<u64>,
}

impl Recovery {
    /// Whether a damaged stream is written too, up to its last flush before the error, as unchecked. Damage can show long
    /// after its place, so those bytes may be wrong.
    pub fn with_salvage(self, salvages: bool) -> Self {
        Self { salvages, ..self }
    }

    /// Fails with [`io::ErrorKind::QuotaExceeded`] once the output would pass this size. That bounds the temporary files too.
    pub fn with_max_output(self, bytes: u64) -> Self {
        Self { max_output: Some(bytes), ..self }
    }

    /// Does the work of [`recover`].
    pub fn run(
        self,
        input: impl Read,
        output: impl Write,
        on_gap: impl FnMut(Gap),
    ) -> io::Result<()> {
        let (mut tape, mut offset, mut failed_at) = (Tape::new(input), 0, Vec::new());
        let most = self.max_output.unwrap_or(u64::MAX);
        let mut sink = Sink {
            output,
            on_gap,
            most,
            written: 0,
            told_to: 0,
            can_be_salvaged: false,
            is_broken: false,
        };
        // The last stream that failed, if it may yet be written.
        let mut held: Option<Attempt> = None;
        while let Some(start) = next_header(&mut tape, &mut offset)? {
            failed_at.retain(|&end| end > start);
            let stops_at_header = failed_at.len() >= MOST_TRIES;
            let attempt = Attempt::at(&mut tape, start, stops_at_header, most - sink.written)?;
            if attempt.verdict == Verdict::Sure {
                held.take().map_or(Ok(()), |it| sink.release(it, start, self.salvages))?;
                offset = sink.follow(attempt, &mut tape)?;
                continue;
            }
            let is_whole = attempt.verdict == Verdict::Whole;
            offset = if is_whole { attempt.end } else { start + 1 };
            failed_at.extend((!is_whole && !stops_at_header).then_some(attempt.end));
            let is_covered = held.as_ref().is_some_and(|it| it.length > 0 && it.end > start);
            let is_brief = attempt.verdict == Verdict::Bad && attempt.end - start <= PLAUSIBLE;
            if !is_whole && attempt.length == 0 && (is_covered || is_brief) {
                continue;
            }
            held.take().map_or(Ok(()), |it| sink.release(it, start, self.salvages))?;
            if is_whole {
                sink.write(attempt, offset)?;
                skip_padding(&mut tape, &mut offset)?;
                sink.told_to = offset;
            } else {
                held = Some(attempt);
            }
        }
        match held {
            Some(last)
                if last.verdict == Verdict::Cut && last.decoder.unchecked_input().is_none() =>
            {
                sink.write(last, offset)?
            }
            Some(last) => sink.release(last, offset, self.salvages)?,
            None => {}
        }
        sink.skip_to(offset);
        Ok(())
    }
}

fn skip_padding(tape: &mut Tape<impl Read>, offset: &mut u64) -> io::Result<()> {
    while let length @ 1.. = tape.at(*offset)?.iter().take_while(|it| PADDING.contains(it)).count()
    {
        *offset += length as u64;
        tape.forget(*offset)?;
    }
    Ok(())
}

/// Moves `offset` on to a header, or else to the end of the input.
fn next_header(tape: &mut Tape<impl Read>, offset: &mut u64) -> io::Result<Option<u64>> {
    loop {
        tape.forget(*offset)?;
        let bytes = tape.at(*offset)?;
        match bytes.iter().take_while(|&&byte| byte != FIRST_BYTE).count() {
            0 if bytes.is_empty() => return Ok(None),
            0 if is_header(tape, *offset)? => return Ok(Some(*offset)),
            others => *offset += others.max(1) as u64,
        }
    }
}

/// Takes the output, and tells of the gaps.
struct Sink<W, F> {
    output: W,
    on_gap: F,
    most: u64,
    written: u64,
    /// All the input before this offset is in a whole stream, or in a gap that has been told of.
    told_to: u64,
    /// Since then, a stream with a flush has been skipped.
    can_be_salvaged: bool,
    /// A stream stops there, short of its end. That is a gap even if no byte is skipped.
    is_broken: bool,
}

impl<W: Write, F: FnMut(Gap)> Sink<W, F> {
    fn skip_to(&mut self, end: u64) {
        let (input, output) = (self.told_to..end, self.written..self.written);
        let can_be_salvaged = std::mem::take(&mut self.can_be_salvaged);
        if std::mem::take(&mut self.is_broken) || !input.is_empty() {
            (self.on_gap)(Gap { input, output, is_unchecked: false, can_be_salvaged });
        }
        self.told_to = end;
    }

    fn give(&mut self, bytes: &[u8]) -> io::Result<()> {
        let allowed = &bytes[..(self.most - self.written).min(bytes.len() as u64) as usize];
        self.output.write_all(allowed)?;
        self.written += allowed.len() as u64;
        if allowed.len() < bytes.len() { Err(too_long()) } else { Ok(()) }
    }

    /// Writes a stream that checks each segment, as it comes. Returns the offset after the last that is right.
    fn follow(&mut self, mut attempt: Attempt, tape: &mut Tape<impl Read>) -> io::Result<u64> {
        self.skip_to(attempt.start);
        attempt.replay(|bytes| self.give(bytes))?;
        let (mut decoder, mut plain, mut is_over) = (attempt.decoder, Vec::new(), false);
        loop {
            self.output.flush()?;
            let end = attempt.start + decoder.offset;
            let mut sure = end - decoder.unchecked_input().unwrap_or(0);
            tape.forget(sure)?;
            if decoder.is_between_streams() {
                skip_padding(tape, &mut sure)?;
            }
            (self.told_to, self.is_broken) = (sure, !decoder.is_between_streams());
            if is_over || decoder.is_at_an_end() {
                return Ok(sure);
            }
            let bytes = tape.at(end)?;
            is_over = bytes.is_empty() || decoder.decode(bytes, &mut plain, &mut ()).is_err();
            self.give(&plain)?;
            plain.clear();
        }
    }

    /// Writes a stream that counts as reaching to `end`.
    fn write(&mut self, mut attempt: Attempt, end: u64) -> io::Result<()> {
        self.skip_to(attempt.start);
        let (input, before, is_whole) =
            (attempt.start..end, self.written, attempt.verdict == Verdict::Whole);
        let is_sound = attempt.replay(|bytes| self.give(bytes))?;
        self.output.flush()?;
        if !(is_whole && is_sound) {
            let output = before..self.written;
            (self.on_gap)(Gap { input, output, is_unchecked: true, can_be_salvaged: false });
        }
        self.told_to = end;
        Ok(())
    }

    /// For a stream that is damaged, or that is cut and is not the last.
    fn release(&mut self, attempt: Attempt, end: u64, salvages: bool) -> io::Result<()> {
        if attempt.length > 0 && salvages {
            return self.write(attempt, end);
        }
        self.can_be_salvaged |= attempt.length > 0;
        Ok(())
    }
}
