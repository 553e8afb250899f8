//! Every whole `recycle` stream in an input that has lost, gained or changed bytes.

mod tape;

use crate::chain::OUTPUT_STEP;
use crate::recycle::{self, MAGIC, PADDING};
use crate::stages::AnyStage;
use crate::{Config, Format, fast};
use std::io::{self, Read, Seek, Write};
use std::ops::Range;
use tape::{Tape, spool};
use tempfile::SpooledTempFile;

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
    /// It was written all the same: a last stream that is only cut short, up to its last flush; or one whose samples
    /// are broken, up to there. Any other was skipped.
    pub is_unchecked: bool,
}

/// Writes each `recycle` stream of `input` once its CRC is right, and shows `on_gap` all that it skips.
///
/// After any error it looks for a header from the byte after the last header's first. Padding of `00` or `ff` after a
/// stream is no gap. It flushes `output` after each stream, so it can follow a live input. Its time is linear, and a long
/// stream waits in a temporary file. An error is one of reading or writing.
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
pub fn recover(
    input: impl Read,
    output: impl Write,
    mut on_gap: impl FnMut(Gap),
) -> io::Result<()> {
    let (mut tape, mut sink) = (Tape::new(input), Sink { output, written: 0 });
    // Where the next gap would start, and where the search has come to.
    let (mut sound_to, mut offset) = (0, 0);
    let (mut failed_at, mut cut) = (Vec::new(), None);
    let mut skip = |input: Range<u64>, output: Range<u64>, is_unchecked| {
        if !input.is_empty() {
            on_gap(Gap { input, output, is_unchecked });
        }
    };
    while let Some(start) = next_header(&mut tape, &mut offset)? {
        failed_at.retain(|&end| end > start);
        let attempt = Attempt::at(&mut tape, start, failed_at.len() >= MOST_TRIES)?;
        if attempt.verdict == Verdict::Whole {
            skip(sound_to..start, sink.written..sink.written, false);
            (offset, cut) = (attempt.end, None);
            let before = sink.written;
            if !sink.write(attempt)? {
                skip(start..offset, before..sink.written, true);
            }
            while let length @ 1.. =
                tape.at(offset)?.iter().take_while(|it| PADDING.contains(it)).count()
            {
                offset += length as u64;
                tape.forget(offset)?;
            }
            sound_to = offset;
            continue;
        }
        offset = start + 1;
        failed_at.extend((failed_at.len() < MOST_TRIES).then_some(attempt.end));
        if attempt.verdict == Verdict::Cut {
            cut = Some((start, attempt));
        } else if attempt.end - start > PLAUSIBLE {
            cut = None;
        }
    }
    let (before, skipped_to) = (sink.written, cut.as_ref().map_or(offset, |it| it.0));
    skip(sound_to..skipped_to, before..before, false);
    if let Some((start, attempt)) = cut {
        sink.write(attempt)?;
        skip(start..offset, before..sink.written, true);
    }
    Ok(())
}

/// Whether the bytes at this offset are a whole header.
fn is_header(tape: &mut Tape<impl Read>, offset: u64) -> io::Result<bool> {
    let mut header = Vec::new();
    while let Some(&byte) = tape.at(offset + header.len() as u64)?.first() {
        header.push(byte);
        if let Some(verdict) = recycle::read_header(&header).transpose() {
            return Ok(verdict.is_ok());
        }
    }
    Ok(false)
}

/// Moves `offset` on to a header, or else to the end of the input.
fn next_header(tape: &mut Tape<impl Read>, offset: &mut u64) -> io::Result<Option<u64>> {
    loop {
        tape.forget(*offset)?;
        let bytes = tape.at(*offset)?;
        match bytes.iter().take_while(|&&byte| byte != MAGIC[0]).count() {
            0 if bytes.is_empty() => return Ok(None),
            0 if is_header(tape, *offset)? => return Ok(Some(*offset)),
            others => *offset += others.max(1) as u64,
        }
    }
}

#[derive(PartialEq)]
enum Verdict {
    Whole,
    /// The input ends inside it.
    Cut,
    Bad,
}

/// What came of the stream behind one header.
struct Attempt {
    verdict: Verdict,
    /// The offset after the last byte that it took.
    end: u64,
    config: Config,
    /// Its bytes before any samples stage, and how many of them came before a flush or its end.
    coded: SpooledTempFile,
    length: u64,
}

impl Attempt {
    fn at(tape: &mut Tape<impl Read>, start: u64, stops_at_header: bool) -> io::Result<Self> {
        let mut decoder = recycle::Decoder::<fast::Recycler<0>>::new(Config::new(Format::Recycle));
        let (mut end, mut coded, mut piece) = (start, spool(), Vec::new());
        let verdict = loop {
            if stops_at_header && end > start && is_header(tape, end)? {
                break Verdict::Bad;
            }
            let mut rest = tape.at(end)?;
            let Some((_, others)) = rest.split_first() else { break Verdict::Cut };
            if stops_at_header {
                rest = &rest[..=others.iter().take_while(|&&byte| byte != MAGIC[0]).count()];
            }
            let length = rest.len();
            let result = decoder.decode(&mut rest, (&mut piece, OUTPUT_STEP), &mut ());
            end += (length - rest.len()) as u64;
            if result.is_err() {
                break Verdict::Bad;
            }
            coded.write_all(&piece)?;
            piece.clear();
            if decoder.is_complete() {
                break Verdict::Whole;
            }
        };
        Ok(Self { verdict, end, config: decoder.announced, coded, length: decoder.flushed_bytes() })
    }
}

struct Sink<W> {
    output: W,
    written: u64,
}

impl<W: Write> Sink<W> {
    /// Returns false if the coded bytes are not whole samples, which no encoder writes.
    fn write(&mut self, mut attempt: Attempt) -> io::Result<bool> {
        attempt.coded.rewind()?;
        let mut coded = attempt.coded.take(attempt.length);
        let (mut stage, mut piece, mut plain) =
            (AnyStage::of(attempt.config), Vec::new(), Vec::new());
        let mut is_sound = true;
        while is_sound && (&mut coded).take(OUTPUT_STEP as u64).read_to_end(&mut piece)? > 0 {
            let mut rest = &piece[..];
            while let Some(stage) = stage.as_mut().filter(|_| is_sound && !rest.is_empty()) {
                is_sound = stage.get().decode(&mut rest, &mut plain, OUTPUT_STEP).is_ok();
                self.give(&mut plain)?;
            }
            piece.truncate(if stage.is_some() { 0 } else { piece.len() });
            self.give(&mut piece)?;
        }
        is_sound = is_sound && stage.is_none_or(|mut stage| stage.get().end(&mut plain).is_ok());
        self.give(&mut plain)?;
        self.output.flush().map(|()| is_sound)
    }

    fn give(&mut self, bytes: &mut Vec<u8>) -> io::Result<()> {
        self.written += bytes.len() as u64;
        self.output.write_all(bytes).map(|()| bytes.clear())
    }
}
