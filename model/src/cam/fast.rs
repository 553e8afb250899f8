use super::Dictionary;
use super::geometry::{BANKS, ROWS, RowsByCode, SPILL_CELLS};
use crate::{CODE_BITS, Code, ENTRIES};

/// Sixteen for each string, so that a search seldom needs a second look.
const CELLS: usize = 16 * ENTRIES;

/// A hash table that stays in a processor's nearer caches. A cell is a byte, a prefix and a code,
/// from the top down, or 0.
#[derive(Clone, Debug)]
pub(crate) struct Table([u32; CELLS]);

/// Where a string that was missed would go.
pub(crate) struct Vacancy {
    at: usize,
    key: u32,
}

#[inline(always)]
fn scatter(value: u32) -> usize {
    const GOLDEN_RATIO: u32 = 0x9e37_79b9;
    (value.wrapping_mul(GOLDEN_RATIO) >> (u32::BITS - CELLS.ilog2())) as usize
}

/// A byte with its hash, which can be worked out before its search.
#[derive(Clone, Copy)]
pub(crate) struct Letter {
    pub byte: u8,
    scattered: usize,
}

impl From<u8> for Letter {
    #[inline(always)]
    fn from(byte: u8) -> Self {
        Self { byte, scattered: scatter(byte.into()) }
    }
}

impl Table {
    #[inline(always)]
    pub fn search(&self, prefix: Code, letter: Letter) -> Result<Code, Vacancy> {
        let key = (u32::from(letter.byte) << CODE_BITS | u32::from(prefix)) << CODE_BITS;
        // Each search waits for the one before, so the prefix gets no more than an XOR.
        let mut at = letter.scattered ^ usize::from(prefix);
        loop {
            let cell = self.0[at % CELLS];
            if cell ^ key < ENTRIES as u32 && cell != 0 {
                return Ok((cell ^ key) as Code);
            }
            if cell == 0 {
                return Err(Vacancy { at, key });
            }
            at += scatter(key) | 1;
        }
    }

    #[inline(always)]
    pub fn fill(&mut self, vacancy: Vacancy, code: Code) {
        self.0[vacancy.at % CELLS] = vacancy.key | u32::from(code);
    }

    pub fn clear(&mut self) {
        self.0.fill(0);
    }
}

/// Which of the banked CAM's slots and spill cells are taken.
#[derive(Clone, Debug)]
pub(crate) struct Occupancy {
    rows: RowsByCode,
    /// For each row, a bit for each bank.
    taken: [u16; ROWS],
    spilled: usize,
}

impl Occupancy {
    /// Takes a slot or a cell for a new string. Returns false if there is none.
    #[inline(always)]
    pub fn find_room(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        // All ten at once: stopping at the first free bank would be a branch that cannot be predicted.
        let mut taken = 0;
        let rows = self
            .rows
            .extend(prefix, byte, code, |bank, row| taken |= self.taken[row % ROWS] & 1 << bank);
        let bank = taken.trailing_ones() as usize;
        if bank < BANKS {
            self.taken[usize::from(rows[bank]) % ROWS] |= 1 << bank;
            return true;
        }
        self.spilled += 1;
        self.spilled <= SPILL_CELLS
    }

    pub fn clear(&mut self) {
        self.rows.reset();
        self.taken.fill(0);
        self.spilled = 0;
    }
}

/// Behaves as [`BankedCam`](super::BankedCam) does, and is tuned for software.
///
/// The banks matter only for which strings get dropped. So a search is one look in a hash table,
/// and an insert tracks no more than which slots are taken.
#[derive(Clone, Debug)]
pub struct FastCam {
    pub(crate) table: Box<Table>,
    pub(crate) occupancy: Occupancy,
}

impl Default for FastCam {
    fn default() -> Self {
        let table = Box::new(Table([0; CELLS]));
        Self {
            table,
            occupancy: Occupancy { rows: RowsByCode::default(), taken: [0; ROWS], spilled: 0 },
        }
    }
}

impl Dictionary for FastCam {
    #[inline(always)]
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        self.table.search(prefix, byte.into()).ok()
    }

    #[inline]
    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        let stored = self.occupancy.find_room(prefix, byte, code);
        if let (true, Err(vacancy)) = (stored, self.table.search(prefix, byte.into())) {
            self.table.fill(vacancy, code);
        }
        stored
    }

    fn clear(&mut self) {
        self.table.clear();
        self.occupancy.clear();
    }

    fn as_fast(&mut self) -> Option<&mut FastCam> {
        Some(self)
    }
}
