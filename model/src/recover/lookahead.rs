//! Finding out whether an input has only padding left, without storing that.

use crate::family::PADDING;
use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};

/// Padding that changes its value more often than this is taken for data.
const MOST_RUNS: usize = 1 << 10;

pub struct Lookahead<R> {
    input: BufReader<R>,
    /// What has been looked at, and is still to be read: a byte, and how many times it comes.
    runs: VecDeque<(u8, u64)>,
    is_over: bool,
}

impl<R: Read> Lookahead<R> {
    pub fn new(input: R) -> Self {
        Self { input: BufReader::new(input), runs: VecDeque::new(), is_over: false }
    }

    /// It reads up to the first byte that is no padding.
    pub fn has_only_padding_left(&mut self) -> io::Result<bool> {
        while !self.is_over && self.runs.len() < MOST_RUNS {
            let bytes = match self.input.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                bytes => bytes?,
            };
            let Some(&first) = bytes.first() else {
                self.is_over = true;
                break;
            };
            if !PADDING.contains(&first) {
                break;
            }
            let length = bytes.iter().take_while(|&&byte| byte == first).count();
            self.input.consume(length);
            match self.runs.back_mut() {
                Some((byte, count)) if *byte == first => *count += length as u64,
                _ => self.runs.push_back((first, length as u64)),
            }
        }
        Ok(self.is_over)
    }
}

impl<R: Read> Read for Lookahead<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some((byte, count)) = self.runs.pop_front() {
            let length = count.min(buffer.len() as u64);
            buffer[..length as usize].fill(byte);
            if length < count {
                self.runs.push_front((byte, count - length));
            }
            return Ok(length as usize);
        }
        while !self.is_over {
            match self.input.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Ok(0) => self.is_over = true,
                read => return read,
            }
        }
        Ok(0)
    }
}
