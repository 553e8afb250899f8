//! Trying the stream behind one header.

use super::spool::Spool;
use super::tape::Tape;
use crate::Config;
use crate::chain::{Chain, OUTPUT_STEP};
use crate::family::{self, FIRST_BYTE};
use std::io::{self, Read, Seek, Write};

/// No flush and no check ends further than this into padding that lasts to the end of the input. The rest is
/// not decoded, since each of its bits could stand for a long string.
const INTO_PADDING: u64 = 16;
/// A stream is followed for so many bytes past the limit on the output, in case it fails or is cut there.
const PAST_LIMIT: u64 = 1 << 18;

#[derive(Clone, Copy, PartialEq)]
pub enum Verdict {
    Whole,
    /// It checks each segment, and one has passed. It has been read no further.
    Sure,
    /// The input ends inside it, or has only padding from there on.
    Cut,
    Bad,
}

pub struct Attempt {
    pub verdict: Verdict,
    pub start: u64,
    /// The offset after the last byte that it took.
    pub end: u64,
    config: Config,
    /// Its bytes before any samples stage, and how many of them came before a flush or its end.
    coded: Spool,
    pub length: u64,
    /// So many of them were kept.
    kept: u64,
    pub decoder: Chain,
}

/// Whether the bytes at this offset are a whole header.
pub fn is_header(tape: &mut Tape<impl Read>, offset: u64) -> io::Result<bool> {
    Ok(tape.parse(offset, family::read_header)?.is_some())
}

/// The error for more output than was allowed.
pub fn too_long() -> io::Error {
    io::Error::new(io::ErrorKind::QuotaExceeded, "the output passes its limit")
}

impl Attempt {
    /// It keeps no more than `room` bytes of output need.
    pub fn at(
        tape: &mut Tape<impl Read>,
        start: u64,
        stops_at_header: bool,
        room: u64,
    ) -> io::Result<Self> {
        let mut decoder = Chain::new(family::any_checked(), true);
        let (mut end, mut coded, mut piece) = (start, Spool::new(), Vec::new());
        let (mut given, mut kept) = (0, 0);
        let verdict = loop {
            if stops_at_header && end > start && is_header(tape, end)? {
                break Verdict::Bad;
            }
            let is_over = tape.at(end)?.is_empty();
            let before_padding = (tape.padding_start() + INTO_PADDING).saturating_sub(end);
            // One that checks each segment soon fails by itself, and may rightly end in more padding than that.
            let is_bounded = decoder.unchecked_input().is_some();
            if is_over || !is_bounded && before_padding == 0 && tape.is_padding_from(end)? {
                break Verdict::Cut;
            }
            let mut rest = tape.at(end)?;
            if stops_at_header {
                rest = &rest[..=rest[1..].iter().take_while(|&&byte| byte != FIRST_BYTE).count()];
            }
            if before_padding > 0 {
                rest = &rest[..before_padding.min(rest.len() as u64) as usize];
            }
            let result = decoder.decode(rest, &mut piece, &mut ());
            end = start + decoder.offset;
            // A flush may come just before an error, so those bytes are kept too.
            let most = decoder.config.coded_bound(room);
            let wanted = &piece[..most.saturating_sub(given).min(piece.len() as u64) as usize];
            coded.write_all(wanted)?;
            (given, kept) = (given + piece.len() as u64, kept + wanted.len() as u64);
            piece.clear();
            if given > 0 && decoder.unchecked_input().is_some() && !decoder.is_between_streams() {
                break Verdict::Sure;
            } else if result.is_err() {
                let behind = decoder.stream.as_ref().map_or(1, |it| it.taken_past_repair());
                let is_cut = tape.is_padding_from(end.saturating_add_signed(-behind))?;
                break if is_cut { Verdict::Cut } else { Verdict::Bad };
            } else if decoder.is_between_streams() {
                break Verdict::Whole;
            } else if given > most.saturating_add(PAST_LIMIT) {
                return Err(too_long());
            }
        };
        let (config, length) =
            (decoder.config, decoder.stream.as_ref().map_or(0, |it| it.flushed_bytes()));
        Ok(Self { verdict, start, end, config, coded, length, kept, decoder })
    }

    /// Hands its plain bytes to `give`, a piece at a time. Returns false if the coded bytes are not whole
    /// samples, which no encoder writes.
    pub fn replay(&mut self, mut give: impl FnMut(&[u8]) -> io::Result<()>) -> io::Result<bool> {
        self.coded.rewind()?;
        let mut coded = (&mut self.coded).take(self.length);
        let (mut stage, mut piece, mut plain) = (self.config.stage(), Vec::new(), Vec::new());
        while (&mut coded).take(OUTPUT_STEP as u64).read_to_end(&mut piece)? > 0 {
            let mut rest = &piece[..];
            while let Some(stage) = stage.as_mut().filter(|_| !rest.is_empty()) {
                let is_sound = stage.get().decode(&mut rest, (&mut plain, OUTPUT_STEP)).is_ok();
                give(&std::mem::take(&mut plain))?;
                if !is_sound {
                    return Ok(false);
                }
            }
            give(rest)?;
            piece.clear();
        }
        if self.kept < self.length {
            return Err(too_long());
        }
        let is_sound = stage.is_none_or(|mut stage| stage.get().end(&mut plain).is_ok());
        give(&plain).map(|()| is_sound)
    }
}
