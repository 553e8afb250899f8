use super::critical::Tag;
use super::intake::Step;
use super::table::{Search, Table};
use super::watch::Watch;
use crate::cam::Select;
use crate::prelude::*;
use crate::shared::recycle::{Place, RowHash, Token, recycler::Recycler, row_hash};

/// Finds the longest matches, a byte on every step, and never stops to clear.
///
/// A byte's row is read on one step, searched on the next, and reported on the third.
#[block]
pub struct Matcher {
    pub reset: Input<Bit>,
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    pub step: Input<Step>,
    pub found: Output<Token>,
    pub found_valid: Output<Bit>,
    pub probe: Probes,
    table: Table,
    recycler: Recycler,
    /// The next row if the string goes on, and if a new one starts.
    longer: RowHash,
    restarted: RowHash,
    select: Select<Byte>,
    searching: DFF<Search>,
    reported: DFF<Search>,
    /// The search that ended the last code, which is what this code's step stores.
    missed: DFF<Search>,
    /// Of the string that the reported search would extend.
    string_row: DFF<Byte>,
    /// The hits in a row before it; and one more would make a string of the greatest length.
    hits: DFF<Byte>,
    nearly_longest: DFF<Bit>,
    wanted: Wire<Tag>,
    ends: Wire<Bit>,
    lands: Wire<Bit>,
    longest: Wire<Place>,
    watch: Watch,
}

#[logic]
impl Matcher {
    pub fn new(bits: u8) -> Self {
        Self {
            table: Table::new(bits),
            recycler: Recycler::new(bits),
            longer: row_hash(),
            restarted: row_hash(),
            watch: Watch::new(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.longer.given.next = self.searching.q.val().row;
        self.longer.next_byte.next = self.step.val().value;
        self.restarted.given.next = self.searching.q.val().byte;
        self.restarted.next_byte.next = self.step.val().value;
        self.select.hit.next = self.table.hit.val();
        self.select.on_hit.next = self.longer.result.val();
        self.select.on_miss.next = self.restarted.result.val();

        self.wanted.next = bits::<{ Tag::BITS }>(self.searching.q.val()).into();
        self.wanted.next.valid = self.searching.q.val().valid
            && !(self.reported.q.val().hit && self.nearly_longest.q.val());
        self.ends.next = self.reported.q.val().follows && !self.reported.q.val().hit;
        self.lands.next = self.step.val().valid && self.ends.val();
        self.table.step.next = self.step.val().valid;
        self.table.next_row.next = self.select.chosen.val();
        self.table.row.next = self.searching.q.val().row;
        self.table.wanted.next = self.wanted.val();
        self.table.landing.next = self.ends.val();
        self.table.due.next = self.recycler.due.val();
        self.table.landed.next = self.recycler.landed.val();
        self.table.sweeping.next = self.recycler.sweeping.val();
        self.table.swept.next = self.recycler.swept.val();

        self.recycler.wipe.next = self.wipe.val();
        self.wiping.next = self.recycler.wiping.val();
        self.recycler.lands.next = self.lands.val();
        self.recycler.visit.next.valid = self.step.val().valid && self.reported.q.val().follows;
        self.recycler.visit.next.ends = !self.reported.q.val().hit;
        self.recycler.visit.next.tries = self.missed.q.val().valid;
        self.recycler.visit.next.way = self.searching.q.val().way;
        self.recycler.visit.next.word = bits::<CODE_BITS>(self.missed.q.val());
        self.recycler.visit.next.row = self.missed.q.val().row;
        if self.reported.q.val().hit {
            self.recycler.visit.next.row = self.reported.q.val().row;
        }

        self.longest.next.way = self.reported.q.val().way;
        self.longest.next.row = self.string_row.q.val();
        self.found.next.code = bits::<CODE_BITS>(self.longest.val());
        self.found.next.escapes = self.step.val().escapes;
        self.found.next.last = self.step.val().last;
        self.found_valid.next =
            self.step.val().valid && (self.ends.val() || self.step.val().escapes);

        if self.step.val().valid {
            self.searching.d.next.byte = self.step.val().value;
            self.searching.d.next.way = self.table.way.val();
            self.searching.d.next.valid =
                self.step.val().has_byte && self.searching.q.val().has_byte;
            self.searching.d.next.row = self.select.chosen.val();
            self.searching.d.next.has_byte = self.step.val().has_byte;
            self.searching.d.next.follows = self.searching.q.val().has_byte;
            self.reported.d.next = self.searching.q.val();
            self.reported.d.next.valid = self.wanted.val().valid;
            self.reported.d.next.hit = self.table.hit.val().any();

            self.string_row.d.next = self.reported.q.val().byte;
            self.hits.d.next = 0.into();
            self.nearly_longest.d.next =
                self.reported.q.val().hit && self.hits.q.val() == NEARLY_LONGEST;
            if self.reported.q.val().hit {
                self.string_row.d.next = self.reported.q.val().row;
                self.hits.d.next = self.hits.q.val() + 1;
            }
            if self.ends.val() {
                self.missed.d.next = self.reported.q.val();
            }
        }
        if self.reset.val() {
            self.searching.d.next.valid = false;
            self.searching.d.next.has_byte = false;
            self.searching.d.next.follows = false;
            self.reported.d.next.valid = false;
            self.reported.d.next.follows = false;
            self.reported.d.next.hit = false;
            self.missed.d.next.valid = false;
        }

        self.watch.step.next = self.step.val();
        self.watch.searching.next = self.searching.q.val();
        self.watch.reported.next = self.reported.q.val();
        self.watch.lands.next = self.lands.val();
        self.watch.code.next = self.found.val().code;
        self.watch.landed.next = self.recycler.landed.val();
        Probes::link(&mut self.probe, &mut self.watch.probe);
    }
}
