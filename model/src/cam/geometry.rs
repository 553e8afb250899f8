//! The shape and the hashes of the banked CAM, for the model and the hardware alike.

use crate::{Code, ENTRIES};

/// The number of banks, all searched at once.
pub const BANKS: usize = 10;
/// The width of a row number.
pub const ROW_BITS: usize = 9;
/// The slots in a bank.
pub const ROWS: usize = 1 << ROW_BITS;
/// The registers for strings whose slot is taken in every bank.
pub const SPILL_CELLS: usize = 3;

/// Each bank's CRC polynomial.
const POLYNOMIALS: [u16; BANKS] =
    [0x211, 0x21b, 0x221, 0x22d, 0x233, 0x259, 0x25f, 0x269, 0x26f, 0x277];
/// Bank `b` mixes in this plus `b` before each byte, so that a run of zeros moves from row to row.
const SALT: u16 = 257;

/// A string's row in each bank.
pub type Rows = [u16; BANKS];

/// The row of a string with one more byte. It depends on the string alone, not on any code, and
/// for one string each byte gives another row.
pub const fn next_row(bank: usize, row: u16, byte: u8) -> u16 {
    let mut row = row ^ (SALT + bank as u16);
    let mut shifts = 0;
    while shifts < u8::BITS {
        row <<= 1;
        if row >= ROWS as u16 {
            row ^= POLYNOMIALS[bank];
        }
        shifts += 1;
    }
    row ^ byte as u16
}

/// [`next_row`] for a zero byte, as a table.
static SHIFTED: [[u16; ROWS]; BANKS] = {
    let mut table = [[0; ROWS]; BANKS];
    let mut index = 0;
    while index < BANKS * ROWS {
        table[index / ROWS][index % ROWS] = next_row(index / ROWS, (index % ROWS) as u16, 0);
        index += 1;
    }
    table
};

/// The rows of every string that has a code. The hardware needs no such table, as it carries the
/// current string's rows along.
#[derive(Clone, Debug)]
pub struct RowsByCode(Box<[Rows; ENTRIES]>);

impl Default for RowsByCode {
    fn default() -> Self {
        let mut rows = Self(Box::new([[0; BANKS]; ENTRIES]));
        rows.reset();
        rows
    }
}

impl RowsByCode {
    /// Back to the literals: one byte's row is the byte itself.
    pub fn reset(&mut self) {
        for byte in 0..=u8::MAX {
            self.0[usize::from(byte)] = [byte.into(); BANKS];
        }
    }

    /// The rows of the string of `prefix` followed by `byte`.
    #[inline]
    pub fn of(&self, prefix: Code, byte: u8) -> Rows {
        let rows = &self.0[usize::from(prefix) % ENTRIES];
        std::array::from_fn(|bank| SHIFTED[bank][usize::from(rows[bank]) % ROWS] ^ u16::from(byte))
    }

    /// Notes that `code` is the string of `prefix` followed by `byte`. Shows `each` every bank and
    /// row on the way, and returns the rows.
    #[inline(always)]
    pub fn extend(
        &mut self,
        prefix: Code,
        byte: u8,
        code: Code,
        mut each: impl FnMut(usize, usize),
    ) -> &Rows {
        let (prefix, code) = (usize::from(prefix) % ENTRIES, usize::from(code) % ENTRIES);
        for (bank, shifted) in SHIFTED.iter().enumerate() {
            let row = shifted[usize::from(self.0[prefix][bank]) % ROWS] ^ u16::from(byte);
            self.0[code][bank] = row;
            each(bank, row.into());
        }
        &self.0[code]
    }
}
