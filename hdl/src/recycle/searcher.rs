use super::feeder::Step;
use super::recycler::Recycler;
use super::ways::TagTable;
use super::{PairHash, Token, Way, inverse_hash, row_hash};
use crate::cam::Select;
use crate::prelude::*;
use lzwcam_model::recycle;

/// Finds the longest matches, a byte on every step, and never stops to clear.
///
/// A byte's row is read on one step, searched on the next, and reported on the third.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Searcher {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    pub step: Input<Step>,
    pub found: Output<Token>,
    pub found_valid: Output<Bit>,
    pub probe: Probes,
    table: TagTable,
    recycler: Recycler,
    /// The next row if the string goes on, and if a new one starts.
    longer: PairHash,
    restarted: PairHash,
    select: Select<Byte>,
    /// For the probe alone.
    prefix_row: PairHash,
    // Being searched.
    has_byte: DFF<Bit>,
    /// It has a byte, and so had the step before.
    goes_on: DFF<Bit>,
    value: DFF<Byte>,
    row: DFF<Byte>,
    /// Of the string so far.
    way: DFF<Way>,
    // Being reported.
    had_byte: DFF<Bit>,
    had_string: DFF<Bit>,
    searched: DFF<Bit>,
    hit: DFF<Bit>,
    searched_row: DFF<Byte>,
    searched_tag: DFF<Code>,
    string_row: DFF<Byte>,
    /// The hits in a row before it; and one more would make a string of the greatest length.
    hits: DFF<Byte>,
    nearly_longest: DFF<Bit>,
    // The search that ended the last code, which is what this code's step stores.
    tries: DFF<Bit>,
    missed_row: DFF<Byte>,
    missed_tag: DFF<Code>,
    just_landed: DFF<Bit>,
    allowed: Wire<Bit>,
    tag: Wire<Code>,
    ends: Wire<Bit>,
    code: Wire<Code>,
    about: About<Self>,
}

impl Searcher {
    pub fn new(bits: u8) -> Self {
        Self {
            table: TagTable::new(bits),
            recycler: Recycler::new(bits),
            longer: row_hash(),
            restarted: row_hash(),
            prefix_row: inverse_hash(|byte, prefix_row| recycle::row(prefix_row, byte)),
            ..Self::default()
        }
    }
}

impl Logic for Searcher {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, table, recycler);
        dff_setup!(self, clock, has_byte, goes_on, value, row, way, had_byte, had_string, searched);
        dff_setup!(self, clock, hit, searched_row, searched_tag, string_row, hits, nearly_longest);
        dff_setup!(self, clock, tries, missed_row, missed_tag, just_landed);
        self.longer.given.next = (bits::<PAIR_BITS>(self.row.q.val()) << BYTE_BITS)
            | bits::<PAIR_BITS>(self.step.val().value);
        self.restarted.given.next = (bits::<PAIR_BITS>(self.value.q.val()) << BYTE_BITS)
            | bits::<PAIR_BITS>(self.step.val().value);
        self.select.hit.next = self.table.hit.val();
        self.select.on_hit.next = self.longer.result.val();
        self.select.on_miss.next = self.restarted.result.val();

        self.allowed.next =
            self.goes_on.q.val() && !(self.hit.q.val() && self.nearly_longest.q.val());
        self.tag.next = (bits::<CODE_BITS>(self.way.q.val()) << BYTE_BITS)
            | bits::<CODE_BITS>(self.value.q.val());
        self.ends.next = self.had_string.q.val() && !self.hit.q.val();
        self.table.step.next = self.step.val().valid;
        self.table.next_row.next = self.select.chosen.val();
        self.table.row.next = self.row.q.val();
        self.table.wanted.next = self.tag.val();
        self.table.allowed.next = self.allowed.val();
        self.table.landing.next = self.ends.val();
        self.table.due.next = self.recycler.due.val();
        self.table.landed.next = self.recycler.landed.val();
        self.table.sweeping.next = self.recycler.sweeping.val();
        self.table.swept.next = self.recycler.swept.val();

        self.recycler.reset.next = self.reset.val();
        self.recycler.wipe.next = self.wipe.val();
        self.wiping.next = self.recycler.wiping.val();
        self.recycler.lands.next = self.step.val().valid && self.ends.val();
        self.recycler.visit.next.valid = self.step.val().valid && self.had_string.q.val();
        self.recycler.visit.next.ends = !self.hit.q.val();
        self.recycler.visit.next.tries = self.tries.q.val();
        self.recycler.visit.next.way = self.way.q.val();
        self.recycler.visit.next.word = self.missed_tag.q.val();
        self.recycler.visit.next.row = self.missed_row.q.val();
        if self.hit.q.val() {
            self.recycler.visit.next.row = self.searched_row.q.val();
        }

        self.code.next = ((self.searched_tag.q.val() >> BYTE_BITS) << BYTE_BITS)
            | bits::<CODE_BITS>(self.string_row.q.val());
        self.found.next.code = self.code.val();
        self.found.next.escapes = self.step.val().escapes;
        self.found.next.last = self.step.val().last;
        self.found_valid.next =
            self.step.val().valid && (self.ends.val() || self.step.val().escapes);
        self.just_landed.d.next = self.step.val().valid && self.ends.val();

        if self.step.val().valid {
            self.has_byte.d.next = self.step.val().has_byte;
            self.goes_on.d.next = self.step.val().has_byte && self.has_byte.q.val();
            self.value.d.next = self.step.val().value;
            self.row.d.next = self.select.chosen.val();
            self.way.d.next = self.table.way.val();

            self.had_byte.d.next = self.has_byte.q.val();
            self.had_string.d.next = self.had_byte.q.val();
            self.searched.d.next = self.allowed.val();
            self.hit.d.next = self.table.hit.val().any();
            self.searched_row.d.next = self.row.q.val();
            self.searched_tag.d.next = self.tag.val();

            self.string_row.d.next = bits::<BYTE_BITS>(self.searched_tag.q.val());
            self.hits.d.next = 0.into();
            self.nearly_longest.d.next = self.hit.q.val() && self.hits.q.val() == NEARLY_LONGEST;
            if self.hit.q.val() {
                self.string_row.d.next = self.searched_row.q.val();
                self.hits.d.next = self.hits.q.val() + 1;
            }
            if self.ends.val() {
                self.tries.d.next = self.searched.q.val();
                self.missed_row.d.next = self.searched_row.q.val();
                self.missed_tag.d.next = self.searched_tag.q.val();
            }
        }
        if self.reset.val() {
            self.has_byte.d.next = false;
            self.goes_on.d.next = false;
            self.had_byte.d.next = false;
            self.had_string.d.next = false;
            self.searched.d.next = false;
            self.hit.d.next = false;
            self.tries.d.next = false;
            self.just_landed.d.next = false;
        }

        self.probe.byte.next.valid =
            self.step.val().valid && self.step.val().has_byte && !self.reset.val();
        self.probe.byte.next.value = bits::<CODE_BITS>(self.step.val().value);
        self.probe.search.next.valid =
            self.step.val().valid && self.searched.q.val() && !self.reset.val();
        self.probe.search.next.hit = self.hit.q.val();
        self.probe.search.next.code = (bits::<CODE_BITS>(self.way.q.val()) << BYTE_BITS)
            | bits::<CODE_BITS>(self.searched_row.q.val());
        self.probe.code.next.valid = self.step.val().valid && self.ends.val() && !self.reset.val();
        self.probe.code.next.value = self.code.val();
        self.prefix_row.given.next = (bits::<PAIR_BITS>(self.recycler.landed.val().row)
            << BYTE_BITS)
            | bits::<PAIR_BITS>(bits::<BYTE_BITS>(self.recycler.landed.val().word));
        self.probe.insert.next.valid =
            self.just_landed.q.val() && self.recycler.landed.val().way.any() && !self.reset.val();
        self.probe.insert.next.prefix = ((self.recycler.landed.val().word >> BYTE_BITS)
            << BYTE_BITS)
            | bits::<CODE_BITS>(self.prefix_row.result.val());
        self.probe.insert.next.byte = bits::<BYTE_BITS>(self.recycler.landed.val().word);
        self.probe.insert.next.code = (bits::<CODE_BITS>(self.recycler.landed.val().way)
            << BYTE_BITS)
            | bits::<CODE_BITS>(self.recycler.landed.val().row);
        self.probe.insert.next.stored = true;
    }
}
