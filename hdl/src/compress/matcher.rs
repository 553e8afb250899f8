use super::intake::Symbol;
use super::policy::Policy;
use crate::cam::{CamUser, Select};
use crate::prelude::*;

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
/// Latency: three clocks from the byte that misses. The step is a register, so up to three matches
/// still come once `room` falls. A CLEAR stops it for as long as the CAM takes to wipe.
#[derive(LogicBlock, Default)]
pub struct Matcher {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub sink: Sink<Symbol>,
    pub found: Output<Match>,
    pub found_valid: Output<Bit>,
    pub room: Input<Bit>,
    pub wipe: Input<Bit>,
    pub cam: CamUser,
    pub byte_probe: Output<ValueProbe>,
    pub search_probe: Output<SearchProbe>,
    policy: Policy,
    next_step: Select<Bit>,
    step: DFF<Bit>,
    stepped: DFF<Bit>,
    ahead: DFF<Symbol>,
    ahead_valid: DFF<Bit>,
    started: DFF<Bit>,
    ended: DFF<Bit>,
    // The symbol at the CAM.
    searching: DFF<Bit>,
    ending: DFF<Bit>,
    // The one before it.
    searched: DFF<Bit>,
    outcome: DFF<Match>,
    clearing: Wire<Bit>,
    go: Wire<Bit>,
}

impl Logic for Matcher {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, policy);
        dff_setup!(self, clock, step, stepped, ahead, ahead_valid, started, ended);
        dff_setup!(self, clock, searching, ending, searched, outcome);
        self.clearing.next =
            self.stepped.q.val() && self.cam.missed.val() && self.outcome.q.val().then_clear;
        self.policy.reset.next = self.reset.val();
        self.policy.restart.next = self.reset.val() || self.clearing.val();
        self.policy.dialect.next = self.dialect.val();
        self.policy.step.next = self.step.q.val();
        self.policy.searched.next = self.searched.q.val();
        self.policy.missed.next = self.cam.missed.val();

        self.cam.step.next = self.step.q.val();
        self.cam.ahead.next = self.ahead.q.val().value;
        self.cam.search.next = self.started.q.val() && !self.ahead.q.val().ended;
        self.cam.learn.next = self.searching.q.val() && self.policy.learn.val();
        self.cam.code.next = self.policy.code.val();
        self.cam.wipe.next = self.wipe.val() || self.clearing.val();

        self.sink.ready.next = self.step.q.val() || !self.ahead_valid.q.val();
        if self.sink.ready.val() {
            self.ahead.d.next = self.sink.data.val();
            self.ahead_valid.d.next = self.sink.valid.val();
        }
        self.go.next = (self.sink.valid.val() || !self.sink.ready.val())
            && self.room.val()
            && !self.cam.wiping.val()
            && !self.clearing.val()
            && !self.reset.val();
        self.next_step.hit.next = self.cam.hit.val();
        self.next_step.on_hit.next = self.go.val();
        self.next_step.on_miss.next = self.go.val()
            && !(self.step.q.val() && self.searching.q.val() && self.policy.clear.val());
        self.step.d.next = self.next_step.chosen.val();
        self.stepped.d.next = self.step.q.val();

        if self.step.q.val() {
            self.started.d.next = self.started.q.val() || !self.ahead.q.val().ended;
            self.ended.d.next = self.ahead.q.val().ended;
            self.searching.d.next = self.cam.search.val();
            self.ending.d.next = self.ahead.q.val().ended && !self.ended.q.val();
            self.searched.d.next = self.searching.q.val();
            self.outcome.d.next.code = self.cam.prefix.val();
            self.outcome.d.next.has_code = self.started.q.val();
            self.outcome.d.next.then_clear = self.searching.q.val() && self.policy.clear.val();
            self.outcome.d.next.then_end = self.ending.q.val();
        }
        self.found.next = self.outcome.q.val();
        self.found_valid.next = self.stepped.q.val()
            && ((self.searched.q.val() && self.cam.missed.val()) || self.outcome.q.val().then_end);

        self.byte_probe.next.valid = self.step.q.val() && !self.ahead.q.val().ended;
        self.byte_probe.next.value = bits::<CODE_BITS>(self.ahead.q.val().value);
        self.search_probe.next.valid = self.stepped.q.val() && self.searched.q.val();
        self.search_probe.next.hit = !self.cam.missed.val();
        self.search_probe.next.code = self.cam.prefix.val();

        if self.reset.val() || self.clearing.val() {
            self.searched.d.next = false;
        }
        if self.reset.val() {
            self.stepped.d.next = false;
            self.ahead_valid.d.next = false;
            self.started.d.next = false;
            self.ended.d.next = false;
            self.searching.d.next = false;
            self.ending.d.next = false;
        }
    }
}
