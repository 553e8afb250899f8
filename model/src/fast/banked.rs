use super::room::{Entry, Room};
use crate::ENTRIES;
use crate::cams::geometry::{Geometry, MOST_BANKS, ROW_BITS, SPILL_CELLS};

const ROWS: usize = 1 << ROW_BITS;

/// Which of the banked CAM's slots and spill cells are taken. A smaller CAM is the largest with
/// some banks always full.
#[derive(Clone, Debug)]
pub struct Occupancy {
    mixers: Box<[[u16; ROWS]; MOST_BANKS]>,
    /// Each code's row in each bank.
    rows: Box<[[u16; MOST_BANKS]; ENTRIES]>,
    /// For each row, a bit for each bank.
    taken: [u16; ROWS],
    banks: usize,
    spilled: usize,
}

impl Occupancy {
    pub fn new(geometry: Geometry) -> Self {
        let (mixers, rows) = (geometry.mixers(), Box::new([[0; MOST_BANKS]; ENTRIES]));
        let mut room = Self { mixers, rows, taken: [0; ROWS], banks: geometry.banks, spilled: 0 };
        room.clear();
        room
    }
}

impl Room for Occupancy {
    #[inline(always)]
    fn admit(&mut self, Entry { prefix, byte, code }: Entry, _: u64) -> bool {
        let (prefix, code) = (usize::from(prefix) % ENTRIES, usize::from(code) % ENTRIES);
        // All at once: stopping at the first free bank would be a branch that cannot be predicted.
        let mut taken = 0;
        for (bank, mixer) in self.mixers.iter().enumerate() {
            let row = mixer[usize::from(self.rows[prefix][bank]) % ROWS] ^ u16::from(byte);
            self.rows[code][bank] = row;
            taken |= self.taken[usize::from(row) % ROWS] & 1 << bank;
        }
        let bank = taken.trailing_ones() as usize;
        if bank < MOST_BANKS {
            self.taken[usize::from(self.rows[code][bank]) % ROWS] |= 1 << bank;
            return true;
        }
        self.spilled += 1;
        self.spilled <= SPILL_CELLS
    }

    fn clear(&mut self) {
        for byte in 0..=u8::MAX {
            self.rows[usize::from(byte)] = [byte.into(); MOST_BANKS];
        }
        self.taken.fill(u16::MAX << self.banks);
        self.spilled = 0;
    }
}
