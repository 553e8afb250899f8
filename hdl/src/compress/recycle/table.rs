//! The compressor's table.

use super::critical::{AnyWay, Believed, BytesAlike, Tag, TagCompare};
use crate::prelude::*;
use crate::shared::recycle::recycler::Landing;
use crate::shared::recycle::{WAY_BITS, Way, Ways, way_number, ways};
use lzwcam_model::recycle::MOST_WAYS;

const SLOT_BITS: usize = Tag::BITS;

/// A step on its way through. Its first three fields are the [`Tag`] that it looks for.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Search {
    pub byte: Byte,
    /// Of the string so far.
    pub way: Way,
    /// It may hit: it has a byte, and so had the step before.
    pub valid: Bit,
    pub row: Byte,
    pub has_byte: Bit,
    /// The step before had a byte, so there is a string.
    pub follows: Bit,
    pub hit: Bit,
}
packed!(Search: byte, way, valid, row, has_byte, follows, hit);

/// Stands in for a slot whose new string has landed too late for the read. Combinational.
#[block]
struct Bypass {
    landing: Input<Landing>,
    active: Input<Bit>,
    row: Input<Byte>,
    wanted: Input<Tag>,
    /// It is in this row; and a bit for its way, whose RAM must then not be believed.
    is_here: Output<Bit>,
    stale: Output<Ways>,
    hit: Output<Bit>,
    /// The way of the hit, or 0.
    way: Output<Way>,
    rows: BytesAlike,
    compare: TagCompare,
}

#[logic]
impl Bypass {
    fn update(&mut self) {
        self.rows.one.next = self.landing.val().row;
        self.rows.other.next = self.row.val();
        self.is_here.next = self.rows.alike.val();
        self.compare.slot.next = bits::<SLOT_BITS>(self.landing.val().word).into();
        self.compare.slot.next.valid = self.active.val() && self.landing.val().way.any();
        self.compare.wanted.next = self.wanted.val();
        self.compare.counts.next = self.rows.alike.val();
        self.hit.next = self.compare.low.val() && self.compare.high.val();
        self.stale.next = 0.into();
        if self.active.val() {
            self.stale.next = WAY_0 << self.landing.val().way;
        }
        self.way.next = 0.into();
        if self.hit.val() {
            self.way.next = self.landing.val().way;
        }
    }
}

/// A RAM for each way, all read at one row and compared with one tag.
///
/// Latency: a row is read on one `step`, and searched on the next.
#[block]
pub struct Table {
    pub step: Input<Bit>,
    pub next_row: Input<Byte>,
    /// The row being searched, and the tag.
    pub row: Input<Byte>,
    pub wanted: Input<Tag>,
    pub hit: Output<Word<2>>,
    /// The way of the hit, or 0.
    pub way: Output<Way>,
    /// What is `due` counts for this search, and is written with this step.
    pub landing: Input<Bit>,
    pub due: Input<Landing>,
    pub landed: Input<Landing>,
    pub sweeping: Input<Bit>,
    pub swept: Input<Byte>,
    /// From way 1.
    way_ram: Vec<Ram<BYTE_BITS, SLOT_BITS>>,
    compare: Vec<TagCompare>,
    newest: Bypass,
    newer: Bypass,
    believed: Believed,
    any_way: AnyWay,
    number: Affine<MOST_WAYS, WAY_BITS>,
    /// The bypasses take the place of way 0.
    low: Wire<Ways>,
    high: Wire<Ways>,
    write_row: Wire<Byte>,
    new_slot: Wire<Tag>,
    new_word: Wire<Word<SLOT_BITS>>,
}

#[logic]
impl Table {
    pub fn new(bits: u8) -> Self {
        Self {
            way_ram: (1..ways(bits)).map(|_| Ram::new(BYTE_BITS, SLOT_BITS)).collect(),
            compare: several(ways(bits) - 1),
            number: way_number(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.newest.landing.next = self.due.val();
        self.newest.active.next = self.landing.val();
        self.newest.row.next = self.row.val();
        self.newest.wanted.next = self.wanted.val();
        self.newer.landing.next = self.landed.val();
        self.newer.active.next = true;
        self.newer.row.next = self.row.val();
        self.newer.wanted.next = self.wanted.val();
        self.believed.is_here[0].next = self.newest.is_here.val();
        self.believed.is_here[1].next = self.newer.is_here.val();
        self.believed.way[0].next = self.newest.stale.val();
        self.believed.way[1].next = self.newer.stale.val();
        self.write_row.next = self.due.val().row;
        self.new_slot.next = bits::<SLOT_BITS>(self.due.val().word).into();
        self.new_slot.next.valid = !self.sweeping.val();
        self.new_word.next = bits::<SLOT_BITS>(self.new_slot.val());
        if self.sweeping.val() {
            self.write_row.next = self.swept.val();
        }

        self.low.next = bits::<MOST_WAYS>(self.newest.hit.val() || self.newer.hit.val());
        self.high.next = WAY_0;
        for i in 0..self.way_ram.len() {
            self.way_ram[i].port.read.next = self.step.val();
            self.way_ram[i].port.read_address.next = self.next_row.val();
            self.way_ram[i].port.write.next = self.sweeping.val()
                || (self.step.val() && self.landing.val() && self.due.val().way == i + 1);
            self.way_ram[i].port.write_address.next = self.write_row.val();
            self.way_ram[i].port.write_data.next = self.new_word.val();
            self.compare[i].slot.next = self.way_ram[i].port.read_data.val().into();
            self.compare[i].wanted.next = self.wanted.val();
            self.compare[i].counts.next = self.believed.ways.val().get_bit(i + 1);
            self.low.next = self.low.val().replace_bit(i + 1, self.compare[i].low.val());
            self.high.next = self.high.val().replace_bit(i + 1, self.compare[i].high.val());
        }
        self.any_way.low.next = self.low.val();
        self.any_way.high.next = self.high.val();
        self.hit.next = self.any_way.hit.val();
        self.number.given.next = self.low.val() & self.high.val();
        self.way.next = self.number.result.val() | self.newest.way.val() | self.newer.way.val();
    }
}
