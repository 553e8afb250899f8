use crate::design::Feature;
use crate::prelude::*;
use crate::shared::dialect::DialectTable;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// Drops what is left of the input packet.
    Draining,
    /// Waits for the CAM's sweep.
    Resting,
    Idle,
    /// The settings become a dialect.
    Decoding,
    /// The engine, still in reset, loads the dialect.
    Loading,
    Running,
}

/// Lets one packet at a time into a core, and holds the chain in reset between packets, so that no engine
/// needs a way back from an error.
#[block]
pub struct Gate {
    pub reset: Input<Bit>,
    pub cfg: Input<Settings>,
    /// A beat is on offer.
    pub offered: Input<Bit>,
    /// A last beat comes in, leaves the chain, and goes out.
    pub last_in: Input<Bit>,
    pub last_made: Input<Bit>,
    pub last_out: Input<Bit>,
    pub wiping: Input<Bit>,
    pub open: Output<Doors>,
    pub settings: Output<Settings>,
    pub dialect: Output<Dialect>,
    /// The engine needs no settings, so it starts before the first beat, and that beat need not wait.
    starts_early: Fixed<Bit>,
    rules: DialectTable,
    phase: DFF<Phase>,
    doors: DFF<Doors>,
    sampled: DFF<Settings>,
    decoded: DFF<Dialect>,
}

/// What the gate holds open, and what it holds in reset.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Doors {
    pub inlet: Bit,
    pub outlet: Bit,
    pub halted: Bit,
    pub draining: Bit,
}

#[logic]
impl Gate {
    pub fn new(design: &Design) -> Self {
        Self {
            starts_early: Fixed::new(!design.family().has(Feature::FormatPorts)),
            rules: DialectTable::new(design.bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.rules.settings.next = self.sampled.q.val();
        self.decoded.d.next = self.rules.dialect.val();
        self.open.next = self.doors.q.val();
        self.settings.next = self.sampled.q.val();
        self.dialect.next = self.decoded.q.val();
        if self.last_in.val() {
            self.doors.d.next.inlet = false;
        }
        if self.last_made.val() {
            self.doors.d.next.outlet = false;
        }
        match self.phase.q.val() {
            Phase::Draining => {
                if !self.doors.q.val().inlet {
                    self.phase.d.next = Phase::Resting;
                    self.doors.d.next.draining = false;
                }
            }
            Phase::Resting => {
                if !self.wiping.val() && self.starts_early.val() {
                    self.phase.d.next = Phase::Loading;
                } else if !self.wiping.val() {
                    self.phase.d.next = Phase::Idle;
                    self.doors.d.next.inlet = true;
                }
            }
            Phase::Idle => {
                self.sampled.d.next = self.cfg.val();
                if self.offered.val() {
                    self.phase.d.next = Phase::Decoding;
                }
            }
            Phase::Decoding => self.phase.d.next = Phase::Loading,
            Phase::Loading => {
                self.phase.d.next = Phase::Running;
                self.doors.d.next.halted = false;
                self.doors.d.next.outlet = true;
                if self.starts_early.val() {
                    self.doors.d.next.inlet = true;
                }
            }
            Phase::Running => {}
        }
        if self.reset.val() || self.last_out.val() {
            self.phase.d.next = Phase::Draining;
            self.doors.d.next.halted = true;
            self.doors.d.next.draining = true;
        }
        if self.reset.val() {
            self.doors.d.next.inlet = false;
            self.doors.d.next.outlet = false;
        }
    }
}
