use super::dictionary::Dictionary;
use super::geometry::{Geometry, MOST_WAYS, ROW_BITS, half_of};
use crate::{Code, ENTRIES};
use std::collections::VecDeque;

const LARGEST: Geometry =
    Geometry { bits: 12, banks: 2 * MOST_WAYS, row_bits: ROW_BITS, latency: 3, insert_delay: 5 };

pub(super) const GEOMETRIES: [Geometry; 3] = [
    Geometry { bits: 10, banks: 4, ..LARGEST },
    Geometry { bits: 11, banks: 6, ..LARGEST },
    LARGEST,
];

#[derive(Clone, Copy, Debug)]
struct Slot {
    prefix: Code,
    code: Code,
}

/// Where a string may be: one row for each way, all in one half.
#[derive(Clone, Copy, Debug, Default)]
struct Home {
    rows: [u16; MOST_WAYS],
    half: bool,
    last_byte: u8,
    is_literal: bool,
}

impl Home {
    /// The bank and the row.
    fn place(&self, way: usize) -> (usize, usize) {
        (2 * way + usize::from(self.half), self.rows[way].into())
    }
}

/// An insert on its way to its slot.
#[derive(Clone, Copy, Debug)]
struct Pending {
    home: Home,
    way: usize,
    slot: Slot,
}

/// The hardware's split CAM, slot for slot. Its time is the count of searches.
///
/// A string has one slot in each way, and takes the first that is free. It gets there four searches
/// later, so two strings can choose one slot, and then the later wins.
#[derive(Clone, Debug)]
pub struct SplitCam {
    geometry: Geometry,
    banks: Vec<Vec<Option<Slot>>>,
    /// By code.
    homes: Vec<Home>,
    /// What the latest searches have inserted, the oldest first. That one is being written.
    pending: VecDeque<Option<Pending>>,
}

impl SplitCam {
    pub(super) fn new(geometry: Geometry) -> Self {
        let mut cam = Self {
            geometry,
            banks: vec![vec![None; geometry.rows()]; geometry.banks],
            homes: vec![Home::default(); ENTRIES],
            pending: VecDeque::new(),
        };
        cam.clear();
        cam
    }

    fn home_of(&self, prefix: Code, byte: u8) -> Home {
        let parent = self.homes[usize::from(prefix) % ENTRIES];
        Home {
            rows: std::array::from_fn(|way| self.geometry.next_row(way, parent.rows[way], byte)),
            half: half_of(parent.last_byte, byte) == parent.is_literal,
            last_byte: byte,
            is_literal: false,
        }
    }

    /// A string's slot in each way, or `None` for one that is being written and cannot be read.
    fn read(&self, home: Home) -> impl Iterator<Item = Option<Option<Slot>>> {
        let written = self.pending[0].map(|it| it.home.place(it.way));
        let places = (0..self.geometry.ways()).map(move |way| home.place(way));
        places
            .map(move |(bank, row)| (Some((bank, row)) != written).then_some(self.banks[bank][row]))
    }
}

impl Dictionary for SplitCam {
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        if let Some(Some(Pending { home, way, slot })) = self.pending.pop_front() {
            let (bank, row) = home.place(way);
            self.banks[bank][row] = Some(slot);
        }
        self.pending.push_back(None);
        let slots = self.read(self.home_of(prefix, byte)).flatten().flatten();
        let mut hits = slots.filter(|slot| slot.prefix == prefix);
        let hit = hits.next();
        assert!(hits.next().is_none(), "two slots hit, and the hardware would OR their codes");
        hit.map(|slot| slot.code)
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        let home = self.home_of(prefix, byte);
        self.homes[usize::from(code) % ENTRIES] = home;
        // The same string may be on its way already.
        let may_be_twin = self.pending.iter().flatten().any(|it| it.home.rows[0] == home.rows[0]);
        let is_blind = self.read(home).any(|slot| slot.is_none());
        let marks_free = code == self.geometry.last_code();
        let way = self.read(home).position(|slot| matches!(slot, Some(None)));
        let way = way.filter(|_| !may_be_twin && !is_blind && !marks_free);
        self.pending.pop_back();
        self.pending.push_back(way.map(|way| Pending { home, way, slot: Slot { prefix, code } }));
        way.is_some()
    }

    fn clear(&mut self) {
        self.banks.iter_mut().for_each(|bank| bank.fill(None));
        self.pending = vec![None; self.geometry.insert_delay as usize].into();
        for (home, last_byte) in self.homes.iter_mut().zip(0..=u8::MAX) {
            *home = Home {
                rows: [last_byte.into(); MOST_WAYS],
                half: false,
                last_byte,
                is_literal: true,
            };
        }
    }
}
