use super::banks::{BANKS, Banks, EACH, Word, taken};
use super::placement::{Entry, Placement};
use crate::ENTRIES;
use crate::cams::geometry::{Geometry, MOST_BANKS, ROW_BITS, SPILL_CELLS};
use std::hint::select_unpredictable as select;

type Group = Banks<{ 1 << ROW_BITS }>;
const GROUPS: usize = MOST_BANKS / BANKS;

/// Which of the banked CAM's slots and spill cells are taken.
#[derive(Clone, Debug)]
pub struct Occupancy {
    groups: [Group; GROUPS],
    /// By code: its children's rows, but for their last byte.
    children: [[Word; GROUPS]; ENTRIES],
    spilled: usize,
}

impl Occupancy {
    pub fn new(geometry: Geometry) -> Self {
        let groups = std::array::from_fn(|group| {
            let first = group * BANKS;
            let mix = |bank, row| geometry.next_row(first + bank, row, 0);
            Group::new(geometry.banks.saturating_sub(first), mix)
        });
        let mut placement = Self { groups, children: [[0; GROUPS]; ENTRIES], spilled: 0 };
        placement.clear();
        placement
    }

    #[inline(always)]
    fn look(&self, rows: [Word; GROUPS]) -> [Word; GROUPS] {
        [self.groups[0].look(rows[0]), self.groups[1].look(rows[1])]
    }
}

impl Placement for Occupancy {
    #[inline(always)]
    fn admit(&mut self, Entry { prefix, byte, code }: Entry, _: u64) -> bool {
        let parent = self.children[usize::from(prefix) % ENTRIES];
        let ending = EACH * Word::from(byte);
        let rows = [parent[0] ^ ending, parent[1] ^ ending];
        // All at once: stopping at the first free bank would be a branch that cannot be predicted.
        let words = self.look(rows);
        self.children[usize::from(code) % ENTRIES] = words;
        let is_first = taken(words[0]) < (1 << BANKS) - 1;
        let (group, word, rows) = select(is_first, (0, words[0], rows[0]), (1, words[1], rows[1]));
        let bank = taken(word).trailing_ones() as usize;
        if bank < BANKS {
            self.groups[group].take(bank, Group::place(rows, bank));
            return true;
        }
        self.spilled += 1;
        self.spilled <= SPILL_CELLS
    }

    fn clear(&mut self) {
        self.groups.iter_mut().for_each(Group::clear);
        for byte in 0..=u8::MAX {
            self.children[usize::from(byte)] = self.look([EACH * Word::from(byte); GROUPS]);
        }
        self.spilled = 0;
    }
}
