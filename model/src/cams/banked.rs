use super::dictionary::Dictionary;
use super::geometry::{Geometry, MOST_BANKS, ROW_BITS, SPILL_CELLS};
use crate::{Code, ENTRIES};

const LARGEST: Geometry =
    Geometry { bits: 12, banks: MOST_BANKS, row_bits: ROW_BITS, latency: 1, insert_delay: 1 };

pub(super) const GEOMETRIES: [Geometry; 3] = [
    Geometry { bits: 10, banks: 4, row_bits: 8, ..LARGEST },
    Geometry { bits: 11, banks: 5, ..LARGEST },
    LARGEST,
];

/// A slot has no byte: for one prefix, the row tells it.
#[derive(Clone, Copy, Debug)]
struct Slot {
    prefix: Code,
    code: Code,
}

/// A string's row in each bank.
type Rows = [u16; MOST_BANKS];

/// The hardware's banked CAM, slot for slot.
///
/// A string has one slot in each bank, and takes the first that is free, or else one of three spill
/// cells. If those are taken too it is dropped, which costs a little compression and leaves the
/// stream valid. The default is that of 12 bits, with ten banks.
#[derive(Clone, Debug)]
pub struct BankedCam {
    banks: Vec<Vec<Option<Slot>>>,
    spill: Vec<(u8, Slot)>,
    mixers: Box<[[u16; 1 << ROW_BITS]; MOST_BANKS]>,
    /// By code. The hardware needs no such table, as it carries the current string's rows along.
    rows: Vec<Rows>,
    comparisons: u64,
}

impl Default for BankedCam {
    fn default() -> Self {
        Self::new(LARGEST)
    }
}

impl BankedCam {
    pub(super) fn new(geometry: Geometry) -> Self {
        let mut cam = Self {
            banks: vec![vec![None; geometry.rows()]; geometry.banks],
            spill: Vec::new(),
            mixers: geometry.mixers(),
            rows: vec![Rows::default(); ENTRIES],
            comparisons: 0,
        };
        cam.clear();
        cam
    }

    /// The keys compared so far. Each search compares all its slots and cells, at once in hardware.
    pub fn comparisons(&self) -> u64 {
        self.comparisons
    }

    fn rows_of(&self, prefix: Code, byte: u8) -> Rows {
        let rows = &self.rows[usize::from(prefix) % ENTRIES];
        std::array::from_fn(|bank| self.mixers[bank][usize::from(rows[bank])] ^ u16::from(byte))
    }
}

impl Dictionary for BankedCam {
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        self.comparisons += (self.banks.len() + SPILL_CELLS) as u64;
        let rows = self.rows_of(prefix, byte);
        let slots = self.banks.iter().zip(rows).filter_map(|(bank, row)| bank[usize::from(row)]);
        let spilled = self.spill.iter().filter(|cell| cell.0 == byte).map(|cell| cell.1);
        slots.chain(spilled).find(|slot| slot.prefix == prefix).map(|slot| slot.code)
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        let (slot, rows) = (Slot { prefix, code }, self.rows_of(prefix, byte));
        self.rows[usize::from(code) % ENTRIES] = rows;
        let mut places =
            self.banks.iter_mut().zip(rows).map(|(bank, row)| &mut bank[usize::from(row)]);
        match places.find(|place| place.is_none()) {
            Some(place) => *place = Some(slot),
            None if self.spill.len() < SPILL_CELLS => self.spill.push((byte, slot)),
            None => return false,
        }
        true
    }

    fn clear(&mut self) {
        self.banks.iter_mut().for_each(|bank| bank.fill(None));
        self.spill.clear();
        for byte in 0..=u8::MAX {
            self.rows[usize::from(byte)] = [byte.into(); MOST_BANKS];
        }
    }
}
