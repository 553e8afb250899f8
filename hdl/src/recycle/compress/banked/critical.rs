//! The loop that sets this table's clock: RAM, [`TagCompare`], [`AnyWay`], select, RAM address.
//!
//! It is five LUTs deep. Each block here is combinational, and is mapped on its own.

use crate::prelude::*;
use crate::recycle::compress::table::Tag;
use crate::recycle::shared::{Way, Ways};

/// One LUT deep: three things that the top of a slot needs in order to match.
#[block(Whole)]
struct TopTests {
    slot: Input<Tag>,
    wanted: Input<Way>,
    allowed: Input<Bit>,
    passed: Output<Word<3>>,
}

#[logic]
impl TopTests {
    fn update(&mut self) {
        for i in 0..2 {
            self.passed.next = self.passed.val().replace_bit(
                i,
                self.slot.val().way.get_bits::<2>(i + i) == self.wanted.val().get_bits::<2>(i + i),
            );
        }
        self.passed.next =
            self.passed.val().replace_bit(2, self.slot.val().valid && self.allowed.val());
    }
}

/// Two LUTs deep, and one from `counts`. The slot matches if `low` and `high` are both set.
#[block(Whole)]
pub struct TagCompare {
    pub slot: Input<Tag>,
    /// Unless it is `valid`, the search misses.
    pub wanted: Input<Tag>,
    pub counts: Input<Bit>,
    pub low: Output<Bit>,
    pub high: Output<Bit>,
    tests: TopTests,
}

#[logic]
impl TagCompare {
    fn update(&mut self) {
        self.tests.slot.next = self.slot.val();
        self.tests.wanted.next = self.wanted.val().way;
        self.tests.allowed.next = self.wanted.val().valid;
        self.low.next = self.slot.val().byte == self.wanted.val().byte;
        self.high.next = self.tests.passed.val().all() && self.counts.val();
    }
}

/// One LUT deep: the ways whose RAMs are up to date, since neither bypass has their slot.
#[block(Whole)]
pub struct Believed {
    /// For each bypass: it is in this row, and a bit for its way.
    pub is_here: [Input<Bit>; 2],
    pub way: [Input<Ways>; 2],
    pub ways: Output<Ways>,
}

#[logic]
impl Believed {
    fn update(&mut self) {
        self.ways.next = !WAY_0;
        for i in 0..2 {
            // With no way, the row may be X in simulation; both arms are then the same.
            if self.is_here[i].val() {
                self.ways.next = self.ways.val() & !self.way[i].val();
            }
        }
    }
}

/// Two LUTs deep: a bit for a match in each half of the ways.
#[block(Whole)]
pub struct AnyWay {
    pub low: Input<Ways>,
    pub high: Input<Ways>,
    pub hit: Output<Word<2>>,
    matching: Wire<Ways>,
}

#[logic]
impl AnyWay {
    fn update(&mut self) {
        self.matching.next = self.low.val() & self.high.val();
        for i in 0..2 {
            self.hit.next =
                self.hit.val().replace_bit(i, self.matching.val().get_bits::<8>(8 * i).any());
        }
    }
}
