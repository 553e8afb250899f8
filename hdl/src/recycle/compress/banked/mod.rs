//! The table that has the fewest RAMs.

mod critical;

use super::table::{SLOT_BITS, TablePort, Tag};
use crate::prelude::*;
use crate::recycle::shared::recycler::Landing;
use crate::recycle::shared::{RowHash, WAY_BITS, Way, Ways, row_hash, way_number, ways};
use crate::standard::cam::Select;
use critical::{AnyWay, Believed, TagCompare};
use lzwcam_model::recycle::MOST_WAYS;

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
    compare: TagCompare,
}

#[logic]
impl Bypass {
    fn update(&mut self) {
        self.is_here.next = self.landing.val().row == self.row.val();
        self.compare.slot.next = bits::<SLOT_BITS>(self.landing.val().word).into();
        self.compare.slot.next.valid = self.active.val();
        self.compare.wanted.next = self.wanted.val();
        self.compare.counts.next = self.is_here.val();
        self.hit.next =
            self.compare.low.val() && self.compare.high.val() && self.landing.val().way.any();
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

/// Reads a row on one step, and searches it on the next. The hit picks the next row in that same clock.
#[block]
pub struct BankedTable {
    pub port: TablePort,
    /// The next row if the string goes on, and if a new one starts.
    longer: RowHash,
    restarted: RowHash,
    select: Select<Byte>,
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
    wanted: Wire<Tag>,
    write_row: Wire<Byte>,
    new_slot: Wire<Tag>,
    new_word: Wire<Word<SLOT_BITS>>,
}

#[logic]
impl BankedTable {
    pub fn new(bits: u8) -> Self {
        Self {
            way_ram: (1..ways(bits)).map(|_| Ram::new(BYTE_BITS, SLOT_BITS)).collect(),
            compare: several(ways(bits) - 1),
            number: way_number(),
            longer: row_hash(),
            restarted: row_hash(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.longer.given.next = self.port.searching.val().row;
        self.longer.next_byte.next = self.port.step.val().value;
        self.restarted.given.next = self.port.searching.val().byte;
        self.restarted.next_byte.next = self.port.step.val().value;
        self.select.hit.next = self.any_way.hit.val();
        self.select.on_hit.next = self.longer.result.val();
        self.select.on_miss.next = self.restarted.result.val();
        self.port.coming.next.row = self.select.chosen.val();
        self.port.coming.next.byte = self.port.step.val().value;
        self.port.coming.next.has_byte = self.port.step.val().has_byte;

        self.wanted.next = bits::<{ Tag::BITS }>(self.port.searching.val()).into();
        self.newest.landing.next = self.port.due.val();
        self.newest.active.next = self.port.landing.val();
        self.newest.row.next = self.port.searching.val().row;
        self.newest.wanted.next = self.wanted.val();
        self.newer.landing.next = self.port.landed.val();
        self.newer.active.next = true;
        self.newer.row.next = self.port.searching.val().row;
        self.newer.wanted.next = self.wanted.val();
        self.believed.is_here[0].next = self.newest.is_here.val();
        self.believed.is_here[1].next = self.newer.is_here.val();
        self.believed.way[0].next = self.newest.stale.val();
        self.believed.way[1].next = self.newer.stale.val();
        self.write_row.next = self.port.due.val().row;
        self.new_slot.next = bits::<SLOT_BITS>(self.port.due.val().word).into();
        self.new_slot.next.valid = !self.port.sweeping.val();
        self.new_word.next = bits::<SLOT_BITS>(self.new_slot.val());
        if self.port.sweeping.val() {
            self.write_row.next = self.port.swept.val();
        }

        self.low.next = bits::<MOST_WAYS>(self.newest.hit.val() || self.newer.hit.val());
        self.high.next = WAY_0;
        for i in 0..self.way_ram.len() {
            self.way_ram[i].port.read.next = self.port.step.val().valid;
            self.way_ram[i].port.read_address.next = self.select.chosen.val();
            self.way_ram[i].port.write.next = self.port.sweeping.val()
                || (self.port.step.val().valid
                    && self.port.landing.val()
                    && self.port.due.val().way == i + 1);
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
        self.port.hit.next = self.any_way.hit.val().any();
        self.number.given.next = self.low.val() & self.high.val();
        self.port.way.next =
            self.number.result.val() | self.newest.way.val() | self.newer.way.val();
    }
}
