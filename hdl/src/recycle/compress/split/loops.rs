//! The split table's two loops. Each block here is combinational, and is mapped on its own.
//!
//! The way loop has one clock, four LUTs and no RAM: the matches, [`Verdict`], [`LateTests`], and the next matches.
//! The row loop has two clocks: [`Verdict`], [`Choose`] and a RAM, and then [`SlotTests`] and the matches.

use crate::prelude::*;
use crate::recycle::compress::table::Tag;
use crate::recycle::shared::{Way, Ways, ways};

/// Two LUTs deep: whether a way matched, and which.
#[block(Hierarchy)]
pub struct Verdict {
    pub matched: Input<Ways>,
    /// What a match in way 0 stands for.
    pub patch_way: Input<Way>,
    pub hit: Output<Bit>,
    pub way: Output<Way>,
    all_ways: Fixed<Ways>,
    /// For each bit of a way's number, the ways that have it.
    having: Vec<Fixed<Ways>>,
    number: Wire<Way>,
}

#[logic]
impl Verdict {
    pub fn new(bits: u8) -> Self {
        let ways = ways(bits);
        let having = |bit| Fixed::of((0..ways).fold(0, |all, way| all | (way >> bit & 1) << way));
        let having = (0..ways.ilog2()).map(having).collect();
        Self { all_ways: Fixed::mask(ways as u8), having, ..Self::default() }
    }

    fn update(&mut self) {
        self.hit.next = (self.matched.val() & self.all_ways.val()).any();
        self.number.next = 0.into();
        for i in 0..self.having.len() {
            self.number.next = self.number.val().replace_bit(
                i,
                (self.matched.val() & self.having[i].val()).any()
                    || (self.matched.val().get_bit(0) && self.patch_way.val().get_bit(i)),
            );
        }
        self.way.next = self.number.val();
    }
}

/// One LUT deep: picks between two rows that are ready early.
#[block(Hierarchy)]
pub struct Choose {
    pub hit: Input<Bit>,
    pub on_hit: Input<Byte>,
    pub on_miss: Input<Byte>,
    pub chosen: Output<Byte>,
}

#[logic]
impl Choose {
    fn update(&mut self) {
        self.chosen.next = self.on_miss.val();
        if self.hit.val() {
            self.chosen.next = self.on_hit.val();
        }
    }
}

/// Three LUTs deep, or two for the short slot: all that a way's slots must pass, but for what the last search gave.
#[block(Hierarchy)]
pub struct SlotTests {
    pub long: Input<Tag>,
    pub short: Input<Word<9>>,
    pub last_byte: Input<Byte>,
    pub may_go_on: Input<Bit>,
    pub long_counts: Input<Bit>,
    pub short_counts: Input<Bit>,
    pub long_passed: Output<Bit>,
    pub short_passed: Output<Word<2>>,
    bytes: BytesAlike,
    short_bytes: BytesAlike,
}

#[logic]
impl SlotTests {
    fn update(&mut self) {
        self.short_bytes.one.next = bits::<BYTE_BITS>(self.short.val());
        self.short_bytes.other.next = self.last_byte.val();
        self.bytes.one.next = self.long.val().byte;
        self.bytes.other.next = self.last_byte.val();
        self.long_passed.next = self.bytes.alike.val()
            && self.may_go_on.val()
            && self.long.val().valid
            && self.long_counts.val();
        self.short_passed.next =
            (bits::<2>(self.short.val().get_bit(8) && self.short_counts.val()) << 1)
                | bits::<2>(self.short_bytes.alike.val());
    }
}

/// One LUT deep: the rest.
#[block(Hierarchy)]
pub struct LateTests {
    pub long: Input<Tag>,
    pub short_passed: Input<Word<2>>,
    pub hit: Input<Bit>,
    pub way: Input<Way>,
    pub way_alike: Output<Word<2>>,
    pub short_matches: Output<Bit>,
    differences: Wire<Way>,
}

#[logic]
impl LateTests {
    fn update(&mut self) {
        self.differences.next = self.long.val().way ^ self.way.val();
        self.way_alike.next = (bits::<2>(!self.differences.val().get_bits::<2>(2).any()) << 1)
            | bits::<2>(!self.differences.val().get_bits::<2>(0).any());
        self.short_matches.next = self.short_passed.val().all() && !self.hit.val();
    }
}

/// Two LUTs deep.
#[block(Hierarchy)]
struct BytesAlike {
    one: Input<Byte>,
    other: Input<Byte>,
    alike: Output<Bit>,
}

#[logic]
impl BytesAlike {
    fn update(&mut self) {
        self.alike.next = self.one.val() == self.other.val();
    }
}
