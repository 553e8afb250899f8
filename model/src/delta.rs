//! Differences before the encoder, and sums after the decoder.

use crate::{Config, MOST_DELTA};

const HISTORY: u64 = MOST_DELTA as u64;

#[derive(Clone, Debug)]
pub(crate) struct Delta {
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
