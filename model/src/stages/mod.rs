//! What may stand before an encoder and after a decoder. A configuration has one at most.

pub(crate) mod delta;
pub mod header;
pub mod logic;
pub mod numbers;

use crate::{Config, Fault};
use delta::Delta;
use logic::Logic;
use numbers::Numbers;

/// Turns plain bytes into the *coded* bytes that LZW works on, or back.
pub trait Stage {
    fn encode(&mut self, plain: &[u8], coded: &mut Vec<u8>);

    /// Gives all that it can. The stream goes on, unless this `is_last`.
    fn flush(&mut self, _is_last: bool, _coded: &mut Vec<u8>) {}

    /// Takes coded bytes, until `plain` has so many.
    fn decode(&mut self, coded: &mut &[u8], plain: (&mut Vec<u8>, usize)) -> Result<(), Fault>;

    /// The coded bytes are over.
    fn end(&mut self, _plain: &mut Vec<u8>) -> Result<(), Fault> {
        Ok(())
    }
}

#[derive(Clone, Debug)]
pub enum AnyStage {
    Delta(Delta),
    Numbers(Numbers),
    Logic(Logic),
}

impl AnyStage {
    pub fn of(config: Config) -> Option<Self> {
        let numbers = || Numbers::of(config).map(Self::Numbers);
        Delta::of(config)
            .map(Self::Delta)
            .or_else(numbers)
            .or_else(|| Logic::of(config).map(Self::Logic))
    }

    pub fn get(&mut self) -> &mut dyn Stage {
        match self {
            Self::Delta(stage) => stage,
            Self::Numbers(stage) => stage,
            Self::Logic(stage) => stage,
        }
    }
}

impl Config {
    pub(crate) fn stage(self) -> Option<AnyStage> {
        self.format().family().stage(self)
    }
}

/// Has `take` take the whole samples of `W` bytes in a `tail` that was left over and in `plain`. What is left
/// of `plain` becomes the tail.
fn whole<const W: usize>(tail: &mut Vec<u8>, mut plain: &[u8], mut take: impl FnMut(&[[u8; W]])) {
    if !tail.is_empty() {
        tail.extend(plain.split_off(..plain.len().min(W - tail.len())).unwrap_or_default());
        let Some(&sample) = tail.first_chunk() else { return };
        take(&[sample]);
    }
    let (samples, rest) = plain.as_chunks();
    take(samples);
    *tail = rest.to_vec();
}

/// The number that up to four bytes make, the lowest first.
#[inline]
fn number(bytes: &[u8]) -> u32 {
    let mut word = [0; 4];
    word[..bytes.len()].copy_from_slice(bytes);
    u32::from_le_bytes(word)
}

/// Has `read` take items from the front of some bytes, of which the start of an item is `held` over. It
/// returns false if the next item has not all come.
fn items(
    held: &mut Vec<u8>,
    coded: &mut &[u8],
    (plain, enough): (&mut Vec<u8>, usize),
    mut read: impl FnMut(&mut &[u8], &mut Vec<u8>) -> Result<bool, Fault>,
) -> Result<(), Fault> {
    while !held.is_empty() {
        let Some(&byte) = coded.split_off_first() else { return Ok(()) };
        held.push(byte);
        if read(&mut &held[..], plain)? {
            held.clear();
        }
    }
    while !coded.is_empty() && plain.len() < enough {
        if !read(coded, plain)? {
            *held = std::mem::take(coded).to_vec();
        }
    }
    Ok(())
}
