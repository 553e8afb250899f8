//! A core reads one stream that checks itself, with the header that it was built for. This gives each of
//! several joined streams to a core of its own kind, and reads the marks between them.

use crate::task::{Blocks, Counted, Ends, Run, Task};
use anyhow::Result;
use lzwcam_model::family::{self, Opening};
use lzwcam_model::{Config, Decoder, Fault, mark::Timeline};
use lzwcam_protocol::{Direction, Job};
use std::io::{self, BufRead, BufReader, Read};

/// Joined streams, up to the end of the one that completes so many plain bytes. The model only finds that place.
pub struct UpTo<R> {
    input: R,
    model: Decoder,
    wanted: u64,
}

impl<R> UpTo<R> {
    /// It has one stream at least.
    pub fn new(input: R, config: Config, plain_bytes: u64) -> Self {
        Self { input, model: Decoder::new(config), wanted: plain_bytes }
    }
}

impl<R: BufRead> Read for UpTo<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.wanted == 0 && self.model.is_between_streams() {
            return Ok(0);
        }
        let ready = self.input.fill_buf()?;
        let ready = &ready[..ready.len().min(buffer.len())];
        // A fault is the core's to report.
        let mut used = 0;
        while used == 0 && !ready.is_empty() {
            let mut plain = Vec::new();
            used = self.model.decode(ready, &mut plain).unwrap_or(ready.len());
            self.wanted = self.wanted.saturating_sub(plain.len() as u64);
        }
        buffer[..used].copy_from_slice(&ready[..used]);
        self.input.consume(used);
        Ok(used)
    }
}

/// Reads a header or a mark into `bytes`.
fn next_opening(input: impl BufRead, bytes: &mut Vec<u8>) -> io::Result<Result<Opening, Fault>> {
    for byte in input.bytes() {
        bytes.push(byte?);
        if let Some(verdict) = Opening::read(bytes).transpose() {
            return Ok(verdict);
        }
    }
    Ok(Err(Fault::BadCheck))
}

/// Returns whether anything follows it.
fn skip_padding(mut input: impl BufRead) -> io::Result<bool> {
    loop {
        let ready = input.fill_buf()?;
        match ready.iter().take_while(|byte| family::PADDING.contains(byte)).count() {
            0 => return Ok(!ready.is_empty()),
            count => input.consume(count),
        }
    }
}

/// Has `core` turn each stream that is to be read, up to the first fault. Any other task it gets as it is.
pub fn in_turn(
    task: &Task,
    (input, output): Ends<'_>,
    run: &mut Run,
    mut core: impl FnMut(&Task, Ends<'_>, &mut Run) -> Result<()>,
) -> Result<()> {
    if task.job.direction == Direction::Compress
        || !task.job.config.format().family().checks_itself()
    {
        return core(task, (input, output), run);
    }
    let (mut input, mut timeline) = (BufReader::new(input), Timeline::default());
    loop {
        let (mut header, mut may_end) = (Vec::new(), true);
        match next_opening(&mut input, &mut header)? {
            Ok(Opening::Mark(mark)) => {
                run.fault = timeline.follow(mark).err().map(|fault| (fault, None));
                may_end = mark.is_closing;
            }
            Ok(Opening::Header(config)) if config.bits() <= task.design.bits => {
                let task =
                    Task::new(Job { config, ..task.job }, task.design.cam, Blocks::default())?;
                let mut plain = Counted(output, 0);
                core(
                    &task,
                    (&mut UpTo::new(header.chain(&mut input), config, 0), &mut plain),
                    run,
                )?;
                timeline.count(plain.1);
            }
            unfit => run.fault = Some((unfit.err().unwrap_or(Fault::TooManyEntries), None)),
        }
        if run.fault.is_some() || !skip_padding(&mut input)? && may_end {
            return Ok(());
        }
    }
}
