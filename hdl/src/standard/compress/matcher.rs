use super::intake::Symbol;
use super::policy::Policy;
use crate::prelude::*;
use crate::standard::cam::{CamUser, Select};

/// The most steps that a CAM may take to answer.
const MOST_LATENCY: usize = 3;
/// A bit for each symbol within the CAM, the latest lowest.
type InFlight = Word<MOST_LATENCY>;

/// The longest known string, and what follows its code.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Match {
    pub code: Code,
    /// Low only for the end of an empty packet.
    pub has_code: Bit,
    pub then_clear: Bit,
    pub then_end: Bit,
}

/// Steps the CAM through the input, a byte on each clock, and gives a [`Match`] for each miss.
///
/// Latency: two clocks more than the CAM's. The step is a register, so up to three matches
/// still come once `has_space` falls. A CLEAR stops it for as long as the CAM takes to wipe.
#[block]
pub struct Matcher {
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub sink: Sink<Symbol>,
    pub found: Output<Match>,
    pub found_valid: Output<Bit>,
    pub has_space: Input<Bit>,
    pub wipe: Input<Bit>,
    pub cam: CamUser,
    pub byte_probe: Output<ValueProbe>,
    pub search_probe: Output<SearchProbe>,
    /// The bit of the symbol whose search is under way.
    under_way: Fixed<InFlight>,
    policy: Policy,
    next_step: Select<Bit>,
    step: DFF<Bit>,
    stepped: DFF<Bit>,
    ahead: DFF<Symbol>,
    ahead_valid: DFF<Bit>,
    started: DFF<Bit>,
    ended: DFF<Bit>,
    // The symbols within the CAM.
    searches: DFF<InFlight>,
    ends: DFF<InFlight>,
    // The one that has just left it.
    searched: DFF<Bit>,
    outcome: DFF<Match>,
    next_searches: Wire<InFlight>,
    searching: Wire<Bit>,
    clearing: Wire<Bit>,
    go: Wire<Bit>,
}

#[logic]
impl Matcher {
    pub fn new(geometry: Geometry) -> Self {
        Self {
            under_way: Fixed::of(1 << (geometry.latency - 1)),
            policy: Policy::new(geometry.bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.next_searches.next = (self.searches.q.val() << 1)
            | bits::<MOST_LATENCY>(self.started.q.val() && !self.ahead.q.val().ended);
        self.searching.next = (self.searches.q.val() & self.under_way.val()).any();
        self.clearing.next =
            self.stepped.q.val() && self.cam.missed.val() && self.outcome.q.val().then_clear;
        self.policy.restart.next = self.reset.val() || self.clearing.val();
        self.policy.dialect.next = self.dialect.val();
        self.policy.step.next = self.step.q.val();
        self.policy.searched.next = self.searched.q.val();
        self.policy.missed.next = self.cam.missed.val();

        self.cam.step.next = self.step.q.val();
        self.cam.ahead.next = self.ahead.q.val().value;
        self.cam.search.next = (self.next_searches.val() & self.under_way.val()).any();
        self.cam.learn.next = self.searching.val() && self.policy.learn.val();
        self.cam.code.next = self.policy.code.val();
        self.cam.wipe.next = self.wipe.val() || self.clearing.val();

        self.sink.ready.next = self.step.q.val() || !self.ahead_valid.q.val();
        if self.sink.ready.val() {
            self.ahead.d.next = self.sink.data.val();
            self.ahead_valid.d.next = self.sink.valid.val();
        }
        self.go.next = (self.sink.valid.val() || !self.sink.ready.val())
            && self.has_space.val()
            && !self.cam.wiping.val()
            && !self.clearing.val()
            && !self.reset.val();
        self.next_step.hit.next = self.cam.hit.val();
        self.next_step.on_hit.next = self.go.val();
        self.next_step.on_miss.next = self.go.val()
            && !(self.step.q.val() && self.searching.val() && self.policy.clear.val());
        self.step.d.next = self.next_step.chosen.val();
        self.stepped.d.next = self.step.q.val();

        if self.step.q.val() {
            self.started.d.next = self.started.q.val() || !self.ahead.q.val().ended;
            self.ended.d.next = self.ahead.q.val().ended;
            self.searches.d.next = self.next_searches.val();
            self.ends.d.next = (self.ends.q.val() << 1)
                | bits::<MOST_LATENCY>(self.ahead.q.val().ended && !self.ended.q.val());
            self.searched.d.next = self.searching.val();
            self.outcome.d.next.code = self.cam.prefix.val();
            self.outcome.d.next.has_code = self.started.q.val();
            self.outcome.d.next.then_clear = self.searching.val() && self.policy.clear.val();
            self.outcome.d.next.then_end = (self.ends.q.val() & self.under_way.val()).any();
        }
        self.found.next = self.outcome.q.val();
        self.found_valid.next = self.stepped.q.val()
            && ((self.searched.q.val() && self.cam.missed.val()) || self.outcome.q.val().then_end);

        if self.reset.val() || self.clearing.val() {
            self.searched.d.next = false;
        }
        if self.reset.val() {
            self.stepped.d.next = false;
            self.ahead_valid.d.next = false;
            self.started.d.next = false;
            self.ended.d.next = false;
            self.searches.d.next = 0.into();
            self.ends.d.next = 0.into();
        }

        self.byte_probe.next.valid = self.step.q.val() && !self.ahead.q.val().ended;
        self.byte_probe.next.value = bits::<CODE_BITS>(self.ahead.q.val().value);
        self.search_probe.next.valid = self.stepped.q.val() && self.searched.q.val();
        self.search_probe.next.hit = !self.cam.missed.val();
        self.search_probe.next.code = self.cam.prefix.val();
    }
}
