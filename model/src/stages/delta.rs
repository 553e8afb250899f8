//! Differences before the encoder, and sums after the decoder.

use super::Stage;
use crate::{Config, Fault, MOST_DELTA};

const HISTORY: u64 = MOST_DELTA as u64;

#[derive(Clone, Debug)]
pub struct Delta {
    distance: u64,
    row: u64,
    /// Of the next byte, in its row.
    place: u64,
    /// The latest plain bytes, by their places.
    history: [u8; HISTORY as usize],
}

impl Delta {
    pub fn of(config: Config) -> Option<Self> {
        let (distance, row) = (config.delta()?.into(), config.row().map_or(u64::MAX, u64::from));
        Some(Self { distance, row, place: 0, history: [0; HISTORY as usize] })
    }

    pub fn subtract(&mut self, bytes: &mut [u8]) {
        for byte in bytes {
            let plain = *byte;
            *byte = plain.wrapping_sub(self.earlier());
            self.remember(plain);
        }
    }

    pub fn add(&mut self, bytes: &mut [u8]) {
        for byte in bytes {
            *byte = byte.wrapping_add(self.earlier());
            self.remember(*byte);
        }
    }

    fn earlier(&self) -> u8 {
        self.place.checked_sub(self.distance).map_or(0, |at| self.history[(at % HISTORY) as usize])
    }

    fn remember(&mut self, plain: u8) {
        self.history[(self.place % HISTORY) as usize] = plain;
        self.place = if self.place + 1 == self.row { 0 } else { self.place + 1 };
    }
}

impl Stage for Delta {
    fn encode(&mut self, plain: &[u8], coded: &mut Vec<u8>) {
        let start = coded.len();
        coded.extend(plain);
        self.subtract(&mut coded[start..]);
    }

    fn decode(
        &mut self,
        coded: &mut &[u8],
        (plain, _): (&mut Vec<u8>, usize),
    ) -> Result<(), Fault> {
        let start = plain.len();
        plain.extend(std::mem::take(coded));
        self.add(&mut plain[start..]);
        Ok(())
    }
}
