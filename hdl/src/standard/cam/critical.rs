//! The loop that sets the clock: RAM, [`SlotCompare`], [`HitTree`], [`Select`], RAM address.
//!
//! It is five 4-input LUTs deep. Each block here is combinational, and is mapped on its own.

use crate::prelude::*;
use lzwcam_model::cam::geometry::{MOST_BANKS, SPILL_CELLS};

/// The spill cells, and a bypass for each of the two latest inserts.
pub const CELLS: usize = SPILL_CELLS + 2;

/// A slot or a cell. It matches if `low` and `high` are both set; that AND shares the next LUT.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Candidate {
    pub low: Bit,
    pub high: Bit,
    pub code: Code,
}

/// Two LUTs deep: the `low` and `high` of a [`Candidate`].
#[block(Whole)]
pub struct SlotCompare {
    pub stored: Input<Code>,
    pub wanted: Input<Code>,
    /// Nothing matches if both bits are set.
    pub masked: Input<Word<2>>,
    pub low: Output<Bit>,
    pub high: Output<Bit>,
}

#[logic]
impl SlotCompare {
    fn update(&mut self) {
        self.low.next = self.stored.val().get_bits::<8>(0) == self.wanted.val().get_bits::<8>(0);
        self.high.next = self.stored.val().get_bits::<4>(8) == self.wanted.val().get_bits::<4>(8)
            && !self.masked.val().all();
    }
}

/// One LUT deep: whether either of two candidates matches.
#[block(Whole)]
pub struct Either {
    pub first: Input<Candidate>,
    pub second: Input<Candidate>,
    pub hit: Output<Bit>,
}

#[logic]
impl Either {
    fn update(&mut self) {
        self.hit.next = (self.first.val().low && self.first.val().high)
            || (self.second.val().low && self.second.val().high);
    }
}

/// One LUT deep: the bypass for `aaa`, and two pairs of cells. A cell's compare starts from
/// registers, which are earlier than a RAM's output by about this one LUT.
#[block(Whole)]
struct AnyCell {
    single: Input<Candidate>,
    pairs: Input<Word<{ CELLS / 2 }>>,
    hit: Output<Bit>,
}

#[logic]
impl AnyCell {
    fn update(&mut self) {
        self.hit.next = (self.single.val().low && self.single.val().high) || self.pairs.val().any();
    }
}

/// Two LUTs deep from the banks: up to six of them make one bit, and the rest and the cells the other.
#[block(Whole)]
pub struct HitTree {
    pub from_slot: Vec<Input<Candidate>>,
    pub from_cell: [Input<Candidate>; CELLS],
    pub banks_count: Input<Bit>,
    pub hit: Output<Word<2>>,
    either: Vec<Either>,
    cell_pair: [Either; CELLS / 2],
    any_cell: AnyCell,
    banks: Wire<Word<{ MOST_BANKS / 2 }>>,
    cells: Wire<Word<{ CELLS / 2 }>>,
}

#[logic]
impl HitTree {
    pub fn new(banks: usize) -> Self {
        Self { from_slot: several(banks), either: several(banks.div_ceil(2)), ..Self::default() }
    }

    fn update(&mut self) {
        self.banks.next = 0.into();
        for i in 0..self.either.len() {
            // An odd bank out is its own partner.
            self.either[i].first.next = self.from_slot[i + i].val();
            self.either[i].second.next = self.from_slot[i + i].val();
            self.banks.next = self.banks.val().replace_bit(i, self.either[i].hit.val());
        }
        for i in 0..(self.from_slot.len() / 2) {
            self.either[i].second.next = self.from_slot[i + i + 1].val();
        }
        for i in 0..(CELLS / 2) {
            self.cell_pair[i].first.next = self.from_cell[i + i + 1].val();
            self.cell_pair[i].second.next = self.from_cell[i + i + 2].val();
            self.cells.next = self.cells.val().replace_bit(i, self.cell_pair[i].hit.val());
        }
        self.any_cell.single.next = self.from_cell[0].val();
        self.any_cell.pairs.next = self.cells.val();
        self.hit.next = self
            .hit
            .val()
            .replace_bit(0, self.banks_count.val() && self.banks.val().get_bits::<3>(0).any());
        self.hit.next = self.hit.val().replace_bit(
            1,
            (self.banks_count.val() && self.banks.val().get_bits::<2>(3).any())
                || self.any_cell.hit.val(),
        );
    }
}

/// One LUT deep: picks between two values that are ready early.
#[block(Whole)]
pub struct Select<T: Synth> {
    pub hit: Input<Word<2>>,
    pub on_hit: Input<T>,
    pub on_miss: Input<T>,
    pub chosen: Output<T>,
}

#[logic]
impl<T: Synth> Select<T> {
    fn update(&mut self) {
        self.chosen.next = self.on_miss.val();
        if self.hit.val().any() {
            self.chosen.next = self.on_hit.val();
        }
    }
}

/// One LUT deep: a candidate's code if it matches, or 0.
#[block(Whole)]
pub struct MatchedCode {
    pub candidate: Input<Candidate>,
    pub code: Output<Code>,
}

#[logic]
impl MatchedCode {
    fn update(&mut self) {
        self.code.next = 0.into();
        if self.candidate.val().low && self.candidate.val().high {
            self.code.next = self.candidate.val().code;
        }
    }
}

/// Three LUTs deep: the code of whichever slot or cell matches.
#[block(Whole)]
pub struct CodeTree {
    pub from_slot: Vec<Input<Candidate>>,
    pub from_cell: [Input<Candidate>; CELLS],
    pub code: Output<Code>,
    matched: Vec<MatchedCode>,
    cell_matched: [MatchedCode; CELLS],
}

#[logic]
impl CodeTree {
    pub fn new(banks: usize) -> Self {
        Self { from_slot: several(banks), matched: several(banks), ..Self::default() }
    }

    fn update(&mut self) {
        self.code.next = 0.into();
        for i in 0..self.matched.len() {
            self.matched[i].candidate.next = self.from_slot[i].val();
            self.code.next = self.code.val() | self.matched[i].code.val();
        }
        for i in 0..CELLS {
            self.cell_matched[i].candidate.next = self.from_cell[i].val();
            self.code.next = self.code.val() | self.cell_matched[i].code.val();
        }
    }
}

/// Two LUTs deep: picks the lowest free bank. `has_space` reaches the loop, through the bypass for `aaa`.
#[block(Whole)]
pub struct FirstFree {
    pub free: Input<Word<MOST_BANKS>>,
    pub first: Output<Word<MOST_BANKS>>,
    pub any: Output<Bit>,
    pub spill_full: Input<Bit>,
    /// An insert would not be dropped.
    pub has_space: Output<Bit>,
    /// A bit for each bank that there is.
    banks: Fixed<Word<MOST_BANKS>>,
    usable: Wire<Word<MOST_BANKS>>,
    outranked: Wire<Word<MOST_BANKS>>,
}

#[logic]
impl FirstFree {
    pub fn new(banks: usize) -> Self {
        Self { banks: Fixed::mask(banks as u8), ..Self::default() }
    }

    fn update(&mut self) {
        self.usable.next = self.free.val() & self.banks.val();
        self.outranked.next = 0.into();
        for i in 1..MOST_BANKS {
            self.outranked.next = self.outranked.val() | (self.usable.val() << i);
        }
        self.first.next = self.usable.val() & !self.outranked.val();
        self.any.next = self.usable.val().any();
        self.has_space.next = self.usable.val().any() || !self.spill_full.val();
    }
}
