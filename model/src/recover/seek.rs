//! Finding an offset of the output by bisection on the marks.

use super::{Recovery, out_of_order};
use crate::Mark;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

/// The bytes that are read at a time.
const STEP: u64 = 1 << 14;
/// An input with no mark in so many bytes is read from its start.
const MOST_BEFORE_ORIGIN: u64 = 1 << 22;

/// Where a reader may begin: an offset in the input, and the one in the output that belongs to it.
#[derive(Clone, Copy, Default)]
pub struct Place {
    pub input: u64,
    pub output: u64,
}

/// An input, and where it stood.
struct Marks<'a, R>(&'a mut R, u64);

impl<R: Read + Seek> Marks<'_, R> {
    /// Each mark that starts in a step from this offset, with its own.
    fn near(&mut self, offset: u64) -> io::Result<Vec<(u64, Mark)>> {
        self.0.seek(SeekFrom::Start(self.1 + offset))?;
        let mut bytes = Vec::new();
        self.0.take(STEP + Mark::BYTES as u64 - 1).read_to_end(&mut bytes)?;
        let found = |(at, bytes)| Some((at, Mark::read(bytes).ok()??));
        Ok((offset..).zip(bytes.windows(Mark::BYTES)).filter_map(found).collect())
    }

    fn first_in(&mut self, offsets: Range<u64>) -> io::Result<Option<(u64, Mark)>> {
        for offset in offsets.clone().step_by(STEP as usize) {
            if let Some(&first) = self.near(offset)?.first() {
                return Ok(offsets.contains(&first.0).then_some(first));
            }
        }
        Ok(None)
    }

    fn last_before(&mut self, end: u64) -> io::Result<Option<(u64, Mark)>> {
        for step in (0..end.div_ceil(STEP)).rev() {
            if let Some(last) = self.near(step * STEP)?.pop() {
                return Ok(Some(last));
            }
        }
        Ok(None)
    }

    /// Whether any stream before this offset can be read.
    fn has_output_before(&mut self, offset: u64) -> io::Result<bool> {
        self.0.seek(SeekFrom::Start(self.1))?;
        let nothing = Recovery::default().with_salvage(true).with_max_output(0);
        match nothing.run(self.0.take(offset), io::sink(), drop) {
            Err(error) if error.kind() == io::ErrorKind::QuotaExceeded => Ok(true),
            other => other.map(|()| false),
        }
    }

    fn bisect(&mut self, start: u64) -> io::Result<Place> {
        let length = self.0.seek(SeekFrom::End(0))?.saturating_sub(self.1);
        let Some(origin) = self.first_in(0..length.min(MOST_BEFORE_ORIGIN))? else {
            return Ok(Place::default());
        };
        if self.has_output_before(origin.0)? {
            return Ok(Place::default());
        }
        let (mut low, last) = (origin, self.last_before(length)?.unwrap_or(origin));
        let (mut end, mut above) = (last.0 + 1, last.1.position);
        if above < origin.1.position {
            return Err(out_of_order(last.0));
        }
        while end - low.0 > 1 {
            let middle = low.0.midpoint(end);
            match self.first_in(middle..end)? {
                None => end = middle,
                Some((at, mark)) if !(low.1.position..=above).contains(&mark.position) => {
                    return Err(out_of_order(at));
                }
                Some(found) if found.1.position - origin.1.position <= start => low = found,
                Some((_, mark)) => (end, above) = (middle, mark.position),
            }
        }
        Ok(Place { input: low.0, output: low.1.position - origin.1.position })
    }
}

/// Leaves the input at the last mark that is not past this offset of the output, or else where it stood.
pub fn find(input: &mut (impl Read + Seek), start: u64) -> io::Result<Place> {
    let stood = input.stream_position()?;
    let place = Marks(input, stood).bisect(start)?;
    input.seek(SeekFrom::Start(stood + place.input)).map(|_| place)
}
