use super::intake::Step;
use super::table::Search;
use crate::prelude::*;
use crate::recycle::shared::{Place, recycler::Landing, watch::InsertWatch};

/// The matcher's probes.
#[block]
pub struct Watch {
    pub step: Input<Step>,
    pub searching: Input<Search>,
    pub reported: Input<Search>,
    pub lands: Input<Bit>,
    pub code: Input<Code>,
    pub landed: Input<Landing>,
    pub probe: Probes,
    insert: InsertWatch,
    just_landed: DFF<Bit>,
    found: Wire<Place>,
}

#[logic]
impl Watch {
    pub fn new() -> Self {
        Self { insert: InsertWatch::new(true), ..Self::default() }
    }

    fn update(&mut self) {
        self.just_landed.d.next = self.lands.val();
        self.insert.valid.next = self.just_landed.q.val();
        self.insert.landed.next = self.landed.val();
        self.found.next.way = self.searching.val().way;
        self.found.next.row = self.reported.val().row;
        self.probe.byte.next.valid = self.step.val().valid && self.step.val().has_byte;
        self.probe.byte.next.value = bits::<CODE_BITS>(self.step.val().value);
        self.probe.search.next.valid = self.step.val().valid && self.reported.val().valid;
        self.probe.search.next.hit = self.reported.val().hit;
        self.probe.search.next.code = bits::<CODE_BITS>(self.found.val());
        self.probe.insert.next = self.insert.probe.val();
        self.probe.code.next.valid = self.lands.val();
        self.probe.code.next.value = self.code.val();
    }
}
