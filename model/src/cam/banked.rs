use super::Dictionary;
use super::geometry::{BANKS, ROWS, RowsByCode, SPILL_CELLS};
use crate::Code;

/// A slot has no byte: for one prefix, the row tells it.
#[derive(Clone, Copy, Debug)]
struct Slot {
    prefix: Code,
    code: Code,
}

/// The hardware's banked CAM, slot for slot.
///
/// A string has one slot in each of ten banks, and takes the first that is free, or else one of
/// three spill cells. If those are taken too it is dropped, which costs a little compression and
/// leaves the stream valid.
#[derive(Clone, Debug)]
pub struct BankedCam {
    banks: Vec<[Option<Slot>; ROWS]>,
    spill: Vec<(u8, Slot)>,
    rows: RowsByCode,
    comparisons: u64,
}

impl Default for BankedCam {
    fn default() -> Self {
        let banks = vec![[None; ROWS]; BANKS];
        Self { banks, spill: Vec::new(), rows: RowsByCode::default(), comparisons: 0 }
    }
}

impl BankedCam {
    /// The keys compared so far. Each search compares all its slots and cells, at once in hardware.
    pub fn comparisons(&self) -> u64 {
        self.comparisons
    }
}

impl Dictionary for BankedCam {
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        self.comparisons += (BANKS + SPILL_CELLS) as u64;
        let rows = self.rows.of(prefix, byte);
        let slots = self.banks.iter().zip(rows).filter_map(|(bank, row)| bank[usize::from(row)]);
        let spilled = self.spill.iter().filter(|cell| cell.0 == byte).map(|cell| cell.1);
        slots.chain(spilled).find(|slot| slot.prefix == prefix).map(|slot| slot.code)
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        let (slot, rows) =
            (Slot { prefix, code }, *self.rows.extend(prefix, byte, code, |_, _| {}));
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
        self.banks.fill([None; ROWS]);
        self.spill.clear();
        self.rows.reset();
    }
}
