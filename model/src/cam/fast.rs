use super::geometry::{BANKS, ROWS, RowsByCode, SPILL_CELLS};
use super::{Dictionary, ParallelCam};
use crate::Code;

/// Behaves as [`BankedCam`](super::BankedCam) does, and is tuned for software.
///
/// The banks matter only for which strings get dropped. So a search is one look-up in a direct
/// table, and an insert tracks no more than which slots are taken.
#[derive(Clone, Debug)]
pub struct FastCam {
    table: ParallelCam,
    rows: RowsByCode,
    /// For each row, a bit for each bank.
    taken: [u16; ROWS],
    spilled: usize,
}

impl Default for FastCam {
    fn default() -> Self {
        Self {
            table: ParallelCam::default(),
            rows: RowsByCode::default(),
            taken: [0; ROWS],
            spilled: 0,
        }
    }
}

impl Dictionary for FastCam {
    #[inline(always)]
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        self.table.find(prefix, byte)
    }

    #[inline]
    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        let rows = self.rows.of(prefix, byte);
        self.rows.set(code, rows);
        // All ten at once: stopping at the first free bank would be a branch that cannot be predicted.
        let taken = (0..BANKS)
            .fold(0, |taken, bank| taken | self.taken[usize::from(rows[bank]) % ROWS] & 1 << bank);
        let bank = taken.trailing_ones() as usize;
        match rows.get(bank) {
            Some(&row) => self.taken[usize::from(row) % ROWS] |= 1 << bank,
            None if self.spilled < SPILL_CELLS => self.spilled += 1,
            None => return false,
        }
        self.table.insert(prefix, byte, code)
    }

    fn clear(&mut self) {
        self.table.clear();
        self.rows.reset();
        self.taken.fill(0);
        self.spilled = 0;
    }
}
