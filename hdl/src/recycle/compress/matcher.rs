use super::intake::Step;
use super::table::{AnyTable, Search, TablePorts};
use super::watch::Watch;
use super::{banked::BankedTable, split::SplitTable};
use crate::blocks::any::any;
use crate::prelude::*;
use crate::recycle::shared::{Place, Token, recycler::Recycler};
use lzwcam_model::cam::Cam;

/// Finds the longest matches, a byte on every step, and never stops to clear.
///
/// The table gives a search's hit on one step, and it is reported on the next.
#[block]
pub struct Matcher {
    pub reset: Input<Bit>,
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    pub step: Input<Step>,
    pub found: Output<Token>,
    pub found_valid: Output<Bit>,
    pub probe: Probes,
    table: AnyTable,
    recycler: Recycler,
    searching: DFF<Search>,
    reported: DFF<Search>,
    /// The search that ended the last code, which is what this code's step stores.
    missed: DFF<Search>,
    /// Of the string that the reported search would extend.
    string_row: DFF<Byte>,
    /// It ends a code.
    ends: DFF<Bit>,
    /// The hits in a row before it.
    hits: DFF<Byte>,
    /// A string of the greatest length would be made by the search under way; or by the one before it, if that hit.
    is_last_byte: DFF<Bit>,
    was_last_byte: DFF<Bit>,
    wanted: Wire<Search>,
    lands: Wire<Bit>,
    longest: Wire<Place>,
    watch: Watch,
}

#[logic]
impl Matcher {
    pub fn new(design: &Design) -> Self {
        let (bits, ports) = (design.bits, TablePorts::default());
        let (table, recycler) = if design.cam == Cam::Split {
            (any!(SplitTable::new(bits), ports, [port]), Recycler::new(bits, 3))
        } else {
            (any!(BankedTable::new(bits), ports, [port]), Recycler::new(bits, 1))
        };
        Self { table, recycler, watch: Watch::new(), ..Self::default() }
    }

    fn update(&mut self) {
        self.wanted.next = self.searching.q.val();
        self.wanted.next.valid = self.searching.q.val().valid
            && !(self.reported.q.val().hit && self.was_last_byte.q.val());
        self.lands.next = self.step.val().valid && self.ends.q.val();
        self.table.port.reset.next = self.reset.val();
        self.table.port.step.next = self.step.val();
        self.table.port.searching.next = self.wanted.val();
        self.table.port.is_last_byte.next = self.is_last_byte.q.val();
        self.table.port.landing.next = self.ends.q.val();
        self.table.port.landed.next = self.recycler.landed.val();
        self.table.port.due.next = self.recycler.due.val();
        self.table.port.second.next = self.recycler.second.val();
        self.table.port.third.next = self.recycler.third.val();
        self.table.port.sweeping.next = self.recycler.sweeping.val();
        self.table.port.swept.next = self.recycler.swept.val();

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
            self.step.val().valid && (self.ends.q.val() || self.step.val().escapes);

        if self.step.val().valid {
            self.searching.d.next = self.table.port.coming.val();
            self.searching.d.next.way = self.table.port.way.val();
            self.searching.d.next.valid =
                self.table.port.coming.val().has_byte && self.searching.q.val().has_byte;
            self.searching.d.next.follows = self.searching.q.val().has_byte;
            self.reported.d.next = self.searching.q.val();
            self.reported.d.next.valid = self.wanted.val().valid;
            self.reported.d.next.hit = self.table.port.hit.val();

            self.string_row.d.next = self.reported.q.val().byte;
            self.hits.d.next = 0.into();
            self.ends.d.next = self.searching.q.val().follows && !self.table.port.hit.val();
            self.is_last_byte.d.next = self.table.port.hit.val()
                && self.reported.q.val().hit
                && self.hits.q.val() == NEARLY_LONGEST;
            self.was_last_byte.d.next = self.is_last_byte.q.val();
            if self.reported.q.val().hit {
                self.string_row.d.next = self.reported.q.val().row;
                self.hits.d.next = self.hits.q.val() + 1;
            }
            if self.ends.q.val() {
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
            self.ends.d.next = false;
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
