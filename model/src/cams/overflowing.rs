use super::Cam;
use super::geometry::{Geometry, SPILL_CELLS};
use std::collections::HashMap;

/// Drops so many strings of three bytes, which shows a fault in any bank's hash.
const LONGER_DROPS: usize = 60;

struct Adversary {
    geometry: Geometry,
    taken: Vec<Vec<bool>>,
    plain: Vec<u8>,
    /// Each string that has a code, and whether it has a slot.
    seen: HashMap<Vec<u8>, bool>,
}

impl Adversary {
    fn free_slot(&self, string: &[u8]) -> Option<(usize, usize)> {
        let row = |bank| {
            let extend = |row, &byte| self.geometry.next_row(bank, row, byte);
            usize::from(string[1..].iter().fold(string[0].into(), extend))
        };
        let mut slots = (0..self.geometry.banks).map(|bank| (bank, row(bank)));
        slots.find(|&(bank, row)| !self.taken[bank][row])
    }

    /// Has the matcher insert the new string that goes deepest, of those that add a byte to one of `stems`. That
    /// fills the high banks while the table is still far from full. Returns the string if it has no slot.
    fn insert(&mut self, stems: &[Vec<u8>]) -> Option<Vec<u8>> {
        let turn = self.plain.len() as u8;
        let strings =
            stems.iter().flat_map(|stem| (0..=u8::MAX).map(|byte| [&stem[..], &[byte]].concat()));
        let depth = |string: &Vec<u8>| {
            let bank = self.free_slot(string).map_or(self.geometry.banks, |slot| slot.0);
            (bank, string[string.len() - 1].wrapping_add(turn))
        };
        let string = strings.filter(|it| !self.seen.contains_key(it)).max_by_key(depth);
        let string = string.expect("a stem has successors left");
        let slot = self.free_slot(&string).inspect(|&(bank, row)| self.taken[bank][row] = true);
        self.plain.extend(&string[1..]);
        self.seen.insert(string.clone(), slot.is_some());
        slot.is_none().then_some(string)
    }

    fn last(&self) -> u8 {
        self.plain[self.plain.len() - 1]
    }
}

/// Bytes that overflow the banked CAM of this size, for testing hardware. Every slot of some strings is taken
/// first, and then those strings come, again and again.
pub fn overflowing(bits: u8) -> Vec<u8> {
    let geometry = Cam::Banked.geometry(bits);
    let taken = vec![vec![false; geometry.rows()]; geometry.banks];
    let mut it = Adversary { geometry, taken, plain: vec![0], seen: HashMap::new() };
    let (mut homeless, mut longer) = (Vec::new(), 0);
    while homeless.len() < SPILL_CELLS + 5 {
        homeless.extend(it.insert(&[vec![it.last()]]));
    }
    // The rest of the codes are for the repeats.
    while longer < LONGER_DROPS && it.seen.len() + 400 < 1 << bits {
        let pairs = (0..=u8::MAX).map(|byte| vec![it.last(), byte]);
        let mut stems: Vec<_> =
            pairs.filter(|pair| it.seen.get(pair) == Some(&true)).take(8).collect();
        if stems.is_empty() {
            stems.push(vec![it.last()]);
        }
        longer += usize::from(it.insert(&stems).is_some());
    }
    for pair in homeless {
        it.plain.extend([0, 1, 0, 1, 0, 0, 1, 1, 0, 1].map(|at| pair[at]));
    }
    it.plain
}
