//! Looks at a string's slot in five banks, with one load and one XOR for each.

use crate::cams::geometry::{MOST_WAYS, ROW_BITS};

/// The banks in a word.
pub const BANKS: usize = MOST_WAYS;

/// From the bottom up: a place for each bank, a bit for each whose slot is taken, and a bit for
/// each whose slot is marked.
pub type Word = u64;

/// A place is a row, and above it the split CAM's half.
const PLACE_BITS: usize = ROW_BITS + 1;
const TAKEN: usize = BANKS * PLACE_BITS;
const MARKED: usize = TAKEN + BANKS;
/// Place 1 in each bank.
pub const EACH: Word = ((1 << TAKEN) - 1) / ((1 << PLACE_BITS) - 1);

/// A bit for each bank.
pub fn taken(word: Word) -> u32 {
    (word >> TAKEN) as u32 % (1 << BANKS)
}

pub fn is_marked(word: Word) -> bool {
    word >> MARKED != 0
}

/// A slot is a word with its own bank's bits alone: its flags, and the row that a zero byte leads to.
#[derive(Clone, Debug)]
pub struct Banks<const PLACES: usize> {
    slots: [[Word; PLACES]; BANKS],
    /// The banks that the CAM has. The others are always full.
    count: usize,
}

impl<const PLACES: usize> Banks<PLACES> {
    pub fn new(count: usize, next_row: impl Fn(usize, u16) -> u16) -> Self {
        let slot = |bank, place| match bank < count {
            true => Word::from(next_row(bank, place as u16)) << (bank * PLACE_BITS),
            false => 1 << (TAKEN + bank),
        };
        let slots = std::array::from_fn(|bank| std::array::from_fn(|place| slot(bank, place)));
        Self { slots, count }
    }

    pub fn place(places: Word, bank: usize) -> usize {
        (places >> (bank * PLACE_BITS)) as usize % PLACES
    }

    /// The slots at these places, in one word.
    #[inline(always)]
    pub fn look(&self, places: Word) -> Word {
        let banks = self.slots.iter().enumerate();
        banks.fold(0, |word, (bank, slots)| word ^ slots[Self::place(places, bank)])
    }

    #[inline(always)]
    pub fn take(&mut self, bank: usize, place: usize) {
        self.slots[bank][place] |= 1 << TAKEN << bank;
    }

    #[inline(always)]
    pub fn mark(&mut self, bank: usize, place: usize) {
        self.slots[bank][place] |= 1 << MARKED << bank;
    }

    #[inline(always)]
    pub fn unmark(&mut self, bank: usize, place: usize) {
        self.slots[bank][place] %= 1 << MARKED;
    }

    pub fn clear(&mut self) {
        self.slots.iter_mut().take(self.count).flatten().for_each(|slot| *slot %= 1 << TAKEN);
    }
}
