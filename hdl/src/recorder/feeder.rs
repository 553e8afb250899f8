use super::{Flags, Plan};
use crate::blocks::counter::Counter;
use crate::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Duty {
    /// Between streams.
    Idle,
    Marking,
    Streaming,
    /// An empty last beat goes in, and then the rest of the stream comes out.
    Ending,
    Draining,
    /// An entry that has no beat is done with.
    Skipping,
}

/// Makes packets of the input FIFO's entries, with their flushes, and has a mark written before each.
#[block]
pub struct Feeder {
    pub reset: Input<Bit>,
    pub valid: Input<Bit>,
    pub flags: Input<Flags>,
    pub pops: Output<Bit>,
    /// To the compressor.
    pub offers: Output<Bit>,
    pub has_beat: Output<Bit>,
    pub flushes: Output<Bit>,
    pub is_last: Output<Bit>,
    pub is_taken: Input<Bit>,
    pub last_out: Input<Bit>,
    /// To the marker.
    pub loads: Output<Bit>,
    pub counts: Output<Bit>,
    pub marks: Output<Bit>,
    pub is_closing: Output<Bit>,
    pub has_marked: Input<Bit>,
    pub is_idle: Output<Bit>,
    /// It does nothing until another entry comes.
    pub waits: Output<Bit>,
    stream: Counter,
    block: Vec<Counter>,
    timer: Vec<Counter>,
    duty: DFF<Duty>,
    streams: DFF<Bit>,
    loading: DFF<Bit>,
    counting: DFF<Bit>,
    closing: DFF<Bit>,
    /// A beat has gone in since the last flush; and the first such has waited long enough.
    is_timing: DFF<Bit>,
    is_due: DFF<Bit>,
    beat: Wire<Bit>,
    passes: Wire<Bit>,
    ends_segment: Wire<Bit>,
}

#[logic]
impl Feeder {
    pub fn new(plan: &Plan) -> Self {
        let [block, timer] =
            [plan.block_beats, plan.latency_clocks].map(|it| Vec::from_iter(it.map(Counter::new)));
        Self { stream: Counter::new(plan.restart_beats), block, timer, ..Self::default() }
    }

    fn update(&mut self) {
        self.beat.next = self.streams.q.val() && self.valid.val() && !self.flags.val().ends;
        self.passes.next = self.beat.val() && self.is_taken.val();
        self.stream.reset.next = !self.streams.q.val();
        self.stream.step.next = self.passes.val();
        self.ends_segment.next = self.is_due.q.val();
        for i in 0..self.block.len() {
            self.block[i].reset.next = !self.streams.q.val();
            self.block[i].step.next = self.passes.val();
            self.ends_segment.next =
                self.is_due.q.val() || (self.beat.val() && self.block[i].is_last.val());
        }
        for i in 0..self.timer.len() {
            self.is_timing.d.next = self.is_timing.q.val() || self.passes.val();
            self.timer[i].reset.next = !self.is_timing.q.val();
            self.timer[i].step.next = true;
            if self.is_timing.q.val() && self.timer[i].is_last.val() {
                self.is_due.d.next = true;
            }
        }
        if !self.streams.q.val() || (self.ends_segment.val() && self.is_taken.val()) {
            self.is_timing.d.next = false;
            self.is_due.d.next = false;
        }

        self.has_beat.next = self.beat.val();
        self.flushes.next = self.ends_segment.val();
        self.is_last.next = !self.streams.q.val();
        self.offers.next = self.beat.val()
            || (self.streams.q.val() && self.is_due.q.val())
            || self.duty.q.val() == Duty::Ending;
        self.pops.next = self.passes.val() || self.duty.q.val() == Duty::Skipping;
        self.counting.d.next = self.passes.val();
        self.loading.d.next = false;
        self.loads.next = self.loading.q.val();
        self.counts.next = self.counting.q.val();
        self.marks.next = self.duty.q.val() == Duty::Marking;
        self.is_closing.next = self.closing.q.val();
        self.is_idle.next = self.duty.q.val() == Duty::Idle && !self.valid.val();
        self.waits.next = self.is_idle.val()
            || (self.streams.q.val() && !self.valid.val() && !self.is_timing.q.val());
        match self.duty.q.val() {
            Duty::Idle => {
                self.closing.d.next = self.flags.val().closes;
                self.loading.d.next = self.valid.val() && self.flags.val().loads;
                if self.valid.val() {
                    self.duty.d.next = Duty::Marking;
                    // A restart has ended the stream already.
                    if self.flags.val().ends && !self.flags.val().closes && !self.flags.val().loads
                    {
                        self.duty.d.next = Duty::Skipping;
                    }
                }
            }
            Duty::Marking => {
                if self.has_marked.val() && self.closing.q.val() {
                    self.duty.d.next = Duty::Skipping;
                } else if self.has_marked.val() {
                    self.duty.d.next = Duty::Streaming;
                    self.streams.d.next = true;
                }
            }
            Duty::Streaming => {
                if (self.valid.val() && self.flags.val().ends)
                    || (self.passes.val() && self.stream.is_last.val())
                {
                    self.duty.d.next = Duty::Ending;
                    self.streams.d.next = false;
                }
            }
            Duty::Ending => {
                if self.is_taken.val() {
                    self.duty.d.next = Duty::Draining;
                }
            }
            Duty::Draining => {
                if self.last_out.val() {
                    self.duty.d.next = Duty::Idle;
                    if self.valid.val() && self.flags.val().ends && !self.flags.val().closes {
                        self.duty.d.next = Duty::Skipping;
                    }
                }
            }
            Duty::Skipping => self.duty.d.next = Duty::Idle,
        }
        if self.reset.val() {
            self.duty.d.next = Duty::Idle;
            self.streams.d.next = false;
            self.loading.d.next = false;
            self.counting.d.next = false;
        }
    }
}
