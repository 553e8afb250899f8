//! The table that has the fastest clock. It holds each string of two bytes in RAMs of their own, and reads for both
//! outcomes of the last search at once: the *long* search, in which the string goes on, and the *short* one,
//! in which a new one has begun.
//!
//! | stage | |
//! |---|---|
//! | 0 | the RAMs are given both rows. The hit of two searches ago picks the long one |
//! | 1 | the slots are compared. The last search's way says which of the two counts |
//! | 2 | the matches make the hit and the way; this is the matcher's search under way |
//!
//! A string is written a step after its code has ended, so up to three that count for a search are not yet in the
//! RAMs when it reads them. At most one of those is in a row, and it *patches* that row.

mod loops;
mod patches;

use super::table::{SLOT_BITS, TablePort, Tag};
use crate::blocks::lane_ram::LaneRam;
use crate::prelude::*;
use crate::recycle::shared::{RowHash, Way, Ways, row_hash, ways};
use loops::{Choose, LateTests, SlotTests, Verdict};
use patches::{Ahead, Patch, Patches};

/// A short string's slot has its last byte, and a bit that says it is valid.
const SHORT_BITS: usize = BYTE_BITS + 1;

/// A search in stage 1.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Comparing {
    byte: Byte,
    has_byte: Bit,
    valid: Bit,
    long_row: Byte,
    short_row: Byte,
}

/// Gives a search two clocks from its rows to its hit, and still takes one on every step.
#[block]
pub struct SplitTable {
    pub port: TablePort,
    /// From way 1.
    way_ram: Vec<Ram<BYTE_BITS, SLOT_BITS>>,
    short_ram: LaneRam<SHORT_BITS>,
    /// The rows of the strings of two, three and four bytes that end with the new one; and the long row after a hit.
    hash: [RowHash; 4],
    long_row: Choose,
    patches: Patches,
    slot_tests: Vec<SlotTests>,
    late_tests: Vec<LateTests>,
    verdict: Verdict,
    ahead: DFF<Ahead>,
    comparing: DFF<Comparing>,
    long_patch: DFF<Patch>,
    short_patch: DFF<Patch>,
    /// A patch takes the place of way 0.
    matched: DFF<Ways>,
    patch_way: DFF<Way>,
    /// A bit for the way of the string that is due.
    due_way: DFF<Ways>,
    matching: Wire<Ways>,
    may_go_on: Wire<Bit>,
    write_row: Wire<Byte>,
    new_slot: Wire<Tag>,
    new_word: Wire<Word<SLOT_BITS>>,
    writes: Wire<Ways>,
}

#[logic]
impl SplitTable {
    pub fn new(bits: u8) -> Self {
        let slots = ways(bits) - 1;
        Self {
            way_ram: (0..slots).map(|_| Ram::new(BYTE_BITS, SLOT_BITS)).collect(),
            short_ram: LaneRam::new(slots),
            hash: std::array::from_fn(|_| row_hash()),
            slot_tests: several(slots),
            late_tests: several(slots),
            verdict: Verdict::new(bits),
            patches: Patches::new(bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.verdict.matched.next = self.matched.q.val();
        self.verdict.patch_way.next = self.patch_way.q.val();
        self.port.hit.next = self.verdict.hit.val();
        self.port.way.next = self.verdict.way.val();
        self.port.coming.next.byte = self.comparing.q.val().byte;
        self.port.coming.next.has_byte = self.comparing.q.val().has_byte;
        self.port.coming.next.row = self.comparing.q.val().short_row;
        if self.verdict.hit.val() {
            self.port.coming.next.row = self.comparing.q.val().long_row;
        }

        self.hash[0].given.next = self.ahead.q.val().byte;
        self.hash[1].given.next = self.ahead.q.val().row_of_2;
        self.hash[2].given.next = self.ahead.q.val().row_of_3;
        for i in 0..3 {
            self.hash[i].next_byte.next = self.port.step.val().value;
        }
        self.hash[3].given.next = self.comparing.q.val().long_row;
        self.hash[3].next_byte.next = self.ahead.q.val().byte;
        self.long_row.hit.next = self.verdict.hit.val();
        self.long_row.on_hit.next = self.hash[3].result.val();
        self.long_row.on_miss.next = self.ahead.q.val().row_of_3;
        self.patches.ahead.next = self.ahead.q.val();
        self.patches.due[0].next = self.port.due.val();
        self.patches.due[1].next = self.port.second.val();
        self.patches.due[2].next = self.port.third.val();
        self.patches.landing.next = self.port.landing.val();
        self.patches.has_string.next = self.port.searching.val().has_byte;
        self.patches.had_string.next = self.port.searching.val().follows;

        // Each RAM has only the strings of its own kind.
        self.new_slot.next = bits::<SLOT_BITS>(self.port.due.val().word).into();
        self.new_slot.next.valid =
            !self.port.sweeping.val() && self.port.due.val().word.get_bits::<4>(8).any();
        self.new_word.next = bits::<SLOT_BITS>(self.new_slot.val());
        self.write_row.next = self.port.due.val().row;
        // A write that is repeated while there is no step does no harm.
        self.writes.next = 0.into();
        if self.port.sweeping.val() {
            self.write_row.next = self.port.swept.val();
            self.writes.next = !WAY_0;
        } else if self.port.landing.val() {
            self.writes.next = self.due_way.q.val();
        }
        if self.port.step.val().valid && self.port.landing.val() {
            self.due_way.d.next = WAY_0 << self.port.second.val().way;
        }
        self.short_ram.read.next = self.port.step.val().valid;
        self.short_ram.read_address.next = self.ahead.q.val().row_of_2;
        self.short_ram.write_address.next = self.write_row.val();
        self.short_ram.write_data.next = bits::<9>(self.new_slot.val().byte)
            | (bits::<9>(!self.port.sweeping.val() && !self.new_slot.val().valid) << BYTE_BITS);

        // After only one byte there is no long search, and its row may be X in simulation.
        self.may_go_on.next = self.comparing.q.val().valid
            && self.port.searching.val().follows
            && !self.port.is_last_byte.val();
        self.matching.next = bits::<16>(
            (self.long_patch.q.val().hits
                && self.may_go_on.val()
                && self.long_patch.q.val().prefix == self.verdict.way.val())
                || (self.short_patch.q.val().hits
                    && self.comparing.q.val().valid
                    && !self.verdict.hit.val()),
        );
        for i in 0..self.way_ram.len() {
            self.way_ram[i].port.read.next = self.port.step.val().valid;
            self.way_ram[i].port.read_address.next = self.long_row.chosen.val();
            self.way_ram[i].port.write.next = self.writes.val().get_bit(i + 1);
            self.way_ram[i].port.write_address.next = self.write_row.val();
            self.way_ram[i].port.write_data.next = self.new_word.val();
            self.short_ram.write[i].next = self.writes.val().get_bit(i + 1);
            self.slot_tests[i].long.next = self.way_ram[i].port.read_data.val().into();
            self.slot_tests[i].short.next = self.short_ram.read_data[i].val();
            self.slot_tests[i].last_byte.next = self.comparing.q.val().byte;
            self.slot_tests[i].long_counts.next = self.long_patch.q.val().way != i + 1;
            self.slot_tests[i].may_go_on.next = self.may_go_on.val();
            self.slot_tests[i].short_counts.next =
                self.comparing.q.val().valid && self.short_patch.q.val().way != i + 1;
            self.late_tests[i].long.next = self.way_ram[i].port.read_data.val().into();
            self.late_tests[i].short_passed.next = self.slot_tests[i].short_passed.val();
            self.late_tests[i].hit.next = self.verdict.hit.val();
            self.late_tests[i].way.next = self.verdict.way.val();
            self.matching.next = self.matching.val().replace_bit(
                i + 1,
                (self.slot_tests[i].long_passed.val() && self.late_tests[i].way_alike.val().all())
                    || self.late_tests[i].short_matches.val(),
            );
        }

        if self.port.step.val().valid {
            self.ahead.d.next.byte = self.port.step.val().value;
            self.ahead.d.next.has_byte = self.port.step.val().has_byte;
            self.ahead.d.next.row_of_2 = self.hash[0].result.val();
            self.ahead.d.next.row_of_3 = self.hash[1].result.val();
            self.ahead.d.next.row_of_4 = self.hash[2].result.val();
            self.comparing.d.next.byte = self.ahead.q.val().byte;
            self.comparing.d.next.has_byte = self.ahead.q.val().has_byte;
            self.comparing.d.next.valid =
                self.ahead.q.val().has_byte && self.comparing.q.val().has_byte;
            self.comparing.d.next.long_row = self.long_row.chosen.val();
            self.comparing.d.next.short_row = self.ahead.q.val().row_of_2;
            self.matched.d.next = self.matching.val();
            if self.verdict.hit.val() {
                self.long_patch.d.next = self.patches.long_on_hit.val();
                self.short_patch.d.next = self.patches.short_on_hit.val();
                self.patch_way.d.next = self.long_patch.q.val().way;
            } else {
                self.long_patch.d.next = self.patches.long_on_miss.val();
                self.short_patch.d.next = self.patches.short_on_miss.val();
                self.patch_way.d.next = self.short_patch.q.val().way;
            }
        }
        if self.port.reset.val() {
            self.due_way.d.next = 0.into();
            self.ahead.d.next.has_byte = false;
            self.comparing.d.next.has_byte = false;
            self.comparing.d.next.valid = false;
        }
    }
}
