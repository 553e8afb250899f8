//! Samples that are numbers: each becomes its difference from an earlier one, in as few bytes as that needs.

use super::{Stage, items, number, whole};
use crate::{Config, Fault, MOST_DELTA, Samples};

/// A first byte from here on is not the whole of a folded difference. Up to [`TAIL`], it has the bits above the
/// next byte.
pub const TWO_BYTES: u8 = 240;
/// The bytes of an unfinished sample follow.
pub const TAIL: u8 = 253;
/// A folded difference of 16 bits follows.
pub const HALF: u8 = 254;
/// One of a sample's width follows.
pub const FULL: u8 = 255;

const HISTORY: usize = MOST_DELTA as usize / 2;

/// The latest samples.
#[derive(Clone, Debug)]
struct History {
    samples: [u32; HISTORY],
    channels: usize,
    channel: usize,
    /// The samples of a row, and the place of the next in its own.
    row: Option<u32>,
    place: u32,
}

impl History {
    #[inline]
    fn earlier(&self) -> u32 {
        self.samples[self.channel % HISTORY]
    }

    #[inline]
    fn remember(&mut self, sample: u32) {
        self.samples[self.channel % HISTORY] = sample;
        self.channel = if self.channel + 1 == self.channels { 0 } else { self.channel + 1 };
        if let Some(row) = self.row {
            self.place = (self.place + 1) % row;
            if self.place == 0 {
                self.samples = [0; HISTORY];
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Numbers {
    samples: Samples,
    history: History,
    /// The start of a sample, or of what codes it.
    held: Vec<u8>,
}

/// Between the type's byte order and the lowest byte first.
#[inline]
fn ordered<const W: usize>(value: u32, is_big: bool) -> u32 {
    if is_big { value.swap_bytes() >> (32 - 8 * W) } else { value }
}

impl Numbers {
    pub fn of(config: Config) -> Option<Self> {
        let (samples, channels) = config.samples().filter(|it| !it.0.is_logic())?;
        let (channels, row) = (channels.into(), config.row().map(|it| it / samples.width() as u32));
        let history = History { samples: [0; HISTORY], channels, channel: 0, row, place: 0 };
        Some(Self { samples, history, held: Vec::new() })
    }

    fn encode_as<const W: usize>(&mut self, plain: &[u8], coded: &mut Vec<u8>) {
        let (is_big, mut history) = (self.samples.is_big_endian(), self.history.clone());
        whole::<W>(&mut self.held, plain, |samples| {
            for sample in samples {
                let sample = ordered::<W>(number(sample), is_big);
                let difference = sample.wrapping_sub(history.earlier());
                history.remember(sample);
                let top = (difference << (32 - 8 * W)) as i32;
                let folded = (top << 1 ^ top >> 31) as u32 >> (32 - 8 * W);
                let [low, high, ..] = folded.to_le_bytes();
                if history.row.is_some() {
                    coded.extend_from_slice(&ordered::<W>(difference, is_big).to_le_bytes()[..W]);
                } else if folded < TWO_BYTES.into() {
                    coded.push(low);
                } else if folded < u32::from(TAIL - TWO_BYTES) << 8 {
                    coded.extend([TWO_BYTES + high, low]);
                } else if folded < 1 << 16 {
                    coded.extend([HALF, low, high]);
                } else {
                    coded.push(FULL);
                    coded.extend_from_slice(&folded.to_le_bytes()[..W]);
                }
            }
        });
        self.history = history;
    }

    fn decode_as<const W: usize>(
        &mut self,
        coded: &mut &[u8],
        ends: (&mut Vec<u8>, usize),
    ) -> Result<(), Fault> {
        let (is_big, history) = (self.samples.is_big_endian(), &mut self.history);
        items(&mut self.held, coded, ends, |coded, plain| {
            let unfolded = |folded: u32| folded >> 1 ^ (folded & 1).wrapping_neg();
            let (difference, length) = match **coded {
                _ if history.row.is_some() => match coded.get(..W) {
                    Some(bytes) => (ordered::<W>(number(bytes), is_big), W),
                    None => return Ok(false),
                },
                [low @ ..TWO_BYTES, ..] => (unfolded(low.into()), 1),
                [first @ TWO_BYTES..TAIL, low, ..] => {
                    (unfolded(number(&[low, first - TWO_BYTES])), 2)
                }
                [HALF, low, high, ..] => (unfolded(number(&[low, high])), 3),
                [FULL, ref rest @ ..] if rest.len() >= W => (unfolded(number(&rest[..W])), 1 + W),
                [TAIL, ref rest @ ..] if rest.len() >= W => return Err(Fault::BadSample),
                _ => return Ok(false),
            };
            let sample = history.earlier().wrapping_add(difference);
            history.remember(sample);
            plain.extend_from_slice(&ordered::<W>(sample, is_big).to_le_bytes()[..W]);
            *coded = &coded[length..];
            Ok(true)
        })
    }
}

impl Stage for Numbers {
    fn encode(&mut self, plain: &[u8], coded: &mut Vec<u8>) {
        match self.samples.width() {
            2 => self.encode_as::<2>(plain, coded),
            3 => self.encode_as::<3>(plain, coded),
            _ => self.encode_as::<4>(plain, coded),
        }
    }

    fn flush(&mut self, is_last: bool, coded: &mut Vec<u8>) {
        if is_last && !self.held.is_empty() {
            coded.extend(self.history.row.is_none().then_some(TAIL));
            coded.append(&mut self.held);
        }
    }

    fn decode(&mut self, coded: &mut &[u8], plain: (&mut Vec<u8>, usize)) -> Result<(), Fault> {
        match self.samples.width() {
            2 => self.decode_as::<2>(coded, plain),
            3 => self.decode_as::<3>(coded, plain),
            _ => self.decode_as::<4>(coded, plain),
        }
    }

    fn end(&mut self, plain: &mut Vec<u8>) -> Result<(), Fault> {
        match &self.held[..] {
            tail if tail.is_empty() || self.history.row.is_some() => plain.extend(tail),
            [TAIL, tail @ ..] if !tail.is_empty() => plain.extend(tail),
            _ => return Err(Fault::BadSample),
        }
        Ok(())
    }
}
