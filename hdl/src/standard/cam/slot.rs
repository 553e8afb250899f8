use crate::prelude::*;

/// A slot is a prefix, and just above it the entry's own code. A prefix of all ones marks a free slot:
/// no stored string has it, as nothing is learned after that code.
pub const SLOT_BITS: usize = 2 * CODE_BITS;
pub type Slot = Word<SLOT_BITS>;
pub type SlotUser = RamUser<ROW_BITS, SLOT_BITS>;
pub type SlotPort = RamPort<ROW_BITS, SLOT_BITS>;
pub type SlotRam = Ram<ROW_BITS, SLOT_BITS>;

/// From a string's row and one more byte to the longer string's row.
pub type RowHash = Affine<ROW_BITS, ROW_BITS>;

/// One bank's, for old rows of so many bits. One byte's row is the byte itself, so it has eight.
pub fn row_hash(geometry: Geometry, bank: usize, row_bits: usize) -> RowHash {
    let next_row = |row: u64, byte| geometry.next_row(bank, (row % (1 << row_bits)) as _, byte);
    Affine::new(|row, byte| next_row(row, byte) as u64).kept_whole()
}
