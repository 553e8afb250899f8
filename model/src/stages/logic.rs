//! Samples of logic lines. A *record* has the lines that changed, and how many more samples are the same.

use super::{Stage, items, number, whole};
use crate::{Config, Fault};

/// The bits of the count in each of its bytes.
pub const COUNT_BITS: u32 = 7;
/// The most samples in a record.
pub const LONGEST_RUN: u32 = 1 << (2 * COUNT_BITS);
/// In a count's first byte: a second follows.
const MORE: u8 = 1 << COUNT_BITS;

#[derive(Clone, Debug)]
pub struct Logic {
    width: usize,
    last: u32,
    /// The record that is still growing, if it has any samples.
    change: u32,
    run: u32,
    /// The start of a sample, or of a record.
    held: Vec<u8>,
}

impl Logic {
    pub fn of(config: Config) -> Option<Self> {
        let (samples, _) = config.samples().filter(|it| it.0.is_logic())?;
        Some(Self { width: samples.width(), last: 0, change: 0, run: 0, held: Vec::new() })
    }

    #[inline]
    fn end_record(&mut self, width: usize, coded: &mut Vec<u8>) {
        let Some(more) = std::mem::take(&mut self.run).checked_sub(1) else { return };
        coded.extend_from_slice(&self.change.to_le_bytes()[..width]);
        if more < MORE.into() {
            coded.push(more as u8);
        } else {
            coded.extend([more as u8 | MORE, (more >> COUNT_BITS) as u8]);
        }
    }

    fn encode_as<const W: usize>(&mut self, plain: &[u8], coded: &mut Vec<u8>) {
        let mut held = std::mem::take(&mut self.held);
        whole::<W>(&mut held, plain, |mut samples| {
            while let [first, ..] = samples {
                let sample = number(first);
                if sample != self.last || self.run.is_multiple_of(LONGEST_RUN) {
                    self.end_record(W, coded);
                    (self.change, self.last) = (sample ^ self.last, sample);
                }
                let room = &samples[..samples.len().min((LONGEST_RUN - self.run) as usize)];
                let alike = run_length(room, first);
                (self.run, samples) = (self.run + alike as u32, &samples[alike..]);
            }
        });
        self.held = held;
    }

    fn decode_as<const W: usize>(
        &mut self,
        coded: &mut &[u8],
        ends: (&mut Vec<u8>, usize),
    ) -> Result<(), Fault> {
        items(&mut self.held, coded, ends, |coded, plain| {
            let (more, length) = match coded.get(W..) {
                Some(&[more @ ..MORE, ..]) => (more.into(), W + 1),
                Some(&[low, high @ ..MORE, ..]) => {
                    (usize::from(high) << COUNT_BITS | usize::from(low - MORE), W + 2)
                }
                Some([_, _, ..]) => return Err(Fault::BadSample),
                _ => return Ok(false),
            };
            self.last ^= number(&coded[..W]);
            let (start, sample) = (plain.len(), self.last.to_le_bytes());
            plain.resize(start + W * (more + 1), 0);
            plain[start..].as_chunks_mut::<W>().0.fill(std::array::from_fn(|at| sample[at]));
            *coded = &coded[length..];
            Ok(true)
        })
    }
}

/// How many samples at the front are this one. It compares eight bytes at a time.
#[inline]
fn run_length<const W: usize>(samples: &[[u8; W]], sample: &[u8; W]) -> usize {
    let repeated = u64::from_le_bytes(std::array::from_fn(|at| sample[at % W]));
    let (words, _) = samples.as_flattened().as_chunks();
    let mut length = 0;
    for &word in words {
        let differences = u64::from_le_bytes(word) ^ repeated;
        length += differences.trailing_zeros() as usize / (8 * W);
        if differences != 0 {
            return length;
        }
    }
    length + samples[length..].iter().take_while(|it| *it == sample).count()
}

impl Stage for Logic {
    fn encode(&mut self, plain: &[u8], coded: &mut Vec<u8>) {
        match self.width {
            1 => self.encode_as::<1>(plain, coded),
            2 => self.encode_as::<2>(plain, coded),
            _ => self.encode_as::<4>(plain, coded),
        }
    }

    fn flush(&mut self, is_last: bool, coded: &mut Vec<u8>) {
        self.end_record(self.width, coded);
        if is_last {
            coded.append(&mut self.held);
        }
    }

    fn decode(&mut self, coded: &mut &[u8], plain: (&mut Vec<u8>, usize)) -> Result<(), Fault> {
        match self.width {
            1 => self.decode_as::<1>(coded, plain),
            2 => self.decode_as::<2>(coded, plain),
            _ => self.decode_as::<4>(coded, plain),
        }
    }

    fn end(&mut self, plain: &mut Vec<u8>) -> Result<(), Fault> {
        (self.held.len() < self.width).then(|| plain.extend(&self.held)).ok_or(Fault::BadSample)
    }
}
