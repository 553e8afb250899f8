//! The shape, the hashes and the timing of a CAM, for the model and the hardware alike.

/// The most banks that any CAM has.
pub const MOST_BANKS: usize = 10;
/// The split CAM's banks come in pairs, called ways, with one bank in each half.
pub const MOST_WAYS: usize = MOST_BANKS / 2;
/// The bits of two bytes whose parity is [`half_of`] them.
pub const HALF_TAPS: u16 = 0x5b6d;
/// The width of the widest row number.
pub const ROW_BITS: usize = 9;
/// The banked CAM's registers for strings whose slot is taken in every bank.
pub const SPILL_CELLS: usize = 3;

/// Each bank's CRC polynomial, for rows of 9 bits and of 8.
const WIDE_POLYNOMIALS: [u16; MOST_BANKS] =
    [0x211, 0x21b, 0x221, 0x22d, 0x233, 0x259, 0x25f, 0x269, 0x26f, 0x277];
const NARROW_POLYNOMIALS: [u16; 4] = [0x11d, 0x12b, 0x12d, 0x14d];
/// Bank `b` mixes in this plus `b` before each byte, so that a run of zeros moves from row to row.
const SALT: u16 = 257;

/// The split CAM's half for this string of two bytes. Every longer one that ends in them is in the other.
pub const fn half_of(first: u8, second: u8) -> bool {
    (u16::from_be_bytes([first, second]) & HALF_TAPS).count_ones() % 2 == 1
}

/// One CAM at one size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Geometry {
    /// The width of a code.
    pub bits: u8,
    /// The RAMs of slots, each a prefix and a code. A CAM of registers has none.
    pub banks: usize,
    /// The width of a row number.
    pub row_bits: usize,
    /// The steps from a byte's arrival to its hit or miss.
    pub latency: usize,
    /// An insert can be found by the search that comes so many after its own.
    pub insert_delay: u64,
}

impl Geometry {
    /// The slots in a bank.
    pub const fn rows(self) -> usize {
        1 << self.row_bits
    }

    /// For the split CAM: the pairs of banks. Both of a pair have the hash of the way's number.
    pub const fn ways(self) -> usize {
        self.banks / 2
    }

    /// All ones.
    pub const fn last_code(self) -> u16 {
        (1 << self.bits) - 1
    }

    /// The row of a string with one more byte; one byte's row is the byte itself. It depends on the
    /// string alone, not on any code, and for one string each byte gives another row.
    pub fn next_row(self, bank: usize, row: u16, byte: u8) -> u16 {
        let polynomials: &[u16] =
            if self.row_bits == ROW_BITS { &WIDE_POLYNOMIALS } else { &NARROW_POLYNOMIALS };
        let rows = self.rows() as u16;
        let mut row = (row ^ (SALT + bank as u16)) % rows;
        for _ in 0..u8::BITS {
            row <<= 1;
            row ^= row / rows * polynomials[bank];
        }
        row ^ u16::from(byte)
    }

    /// [`next_row`](Self::next_row) for a zero byte, as a table for each of `N` banks. It is all
    /// zeros for a bank that there is not.
    pub(crate) fn mixers<const N: usize>(self) -> Box<[[u16; 1 << ROW_BITS]; N]> {
        let mixed =
            |bank, row| if bank < self.banks { self.next_row(bank, row as u16, 0) } else { 0 };
        Box::new(std::array::from_fn(|bank| std::array::from_fn(|row| mixed(bank, row))))
    }
}
