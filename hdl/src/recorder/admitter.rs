use super::position::Position;
use super::{Flags, Place, Plan};
use crate::blocks::{counter::Counter, crossing::Synchroniser};
use crate::prelude::*;

/// The entries that may follow a unit before the FIFO gives one up: one that is on its way, one that ends
/// the stream, and one that has the mailbox.
pub const AFTER_UNIT: usize = 3;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Mode {
    Paused,
    Recording,
    Dropping,
}

/// On the sensor's clock: takes or drops each unit, and counts them all. Latency: one clock.
#[block]
pub struct Admitter {
    pub reset: Input<Bit>,
    pub valid: Input<Bit>,
    pub data: Input<Wide>,
    pub first: Input<Bit>,
    pub run: Input<Bit>,
    pub has_room: Input<Bit>,
    pub push: Output<Bit>,
    pub beat: Output<Wide>,
    pub flags: Output<Flags>,
    /// It holds still from before its entry is in the FIFO until `taken` changes.
    pub posted: Output<Place>,
    pub has_dropped: Output<Bit>,
    /// From the other clock: it changes when the mailbox has been read; and all that was taken has gone to the link.
    pub taken: Input<Bit>,
    pub is_idle: Input<Bit>,
    taken_synchroniser: Synchroniser<Bit>,
    idle_synchroniser: Synchroniser<Bit>,
    unit: Counter,
    position: Position,
    mode: DFF<Mode>,
    /// A unit is half taken.
    in_unit: DFF<Bit>,
    has_begun: DFF<Bit>,
    counts: DFF<Bit>,
    pushes: DFF<Bit>,
    held: DFF<Wide>,
    entry: DFF<Flags>,
    mailbox_word: DFF<Place>,
    posts: DFF<Bit>,
    dropped: DFF<Bit>,
    starts: Wire<Bit>,
    stops: Wire<Bit>,
    is_beat: Wire<Bit>,
    is_free: Wire<Bit>,
    loads: Wire<Bit>,
}

#[logic]
impl Admitter {
    pub fn new(plan: &Plan) -> Self {
        let position = Position::new(plan.beat_bytes);
        Self { unit: Counter::new(plan.unit_beats as u64), position, ..Self::default() }
    }

    fn update(&mut self) {
        self.taken_synchroniser.given.next = self.taken.val();
        self.idle_synchroniser.given.next = self.is_idle.val();
        self.is_free.next = self.posts.q.val() == self.taken_synchroniser.late.val();
        self.is_beat.next = self.valid.val() && (self.in_unit.q.val() || self.first.val());
        self.starts.next = self.is_beat.val() && !self.in_unit.q.val() && self.run.val();
        self.stops.next = !self.in_unit.q.val() && !self.run.val();
        self.unit.step.next = self.is_beat.val();
        if self.is_beat.val() {
            self.in_unit.d.next = !self.unit.is_last.val();
        }

        self.loads.next = false;
        self.pushes.d.next = false;
        self.entry.d.next.ends = self.stops.val() || (self.starts.val() && !self.has_room.val());
        self.entry.d.next.closes = self.stops.val();
        match self.mode.q.val() {
            Mode::Paused => {
                self.loads.next = self.starts.val() && self.is_free.val();
                if self.starts.val() && !(self.is_free.val() && self.has_room.val()) {
                    self.dropped.d.next = true;
                }
            }
            Mode::Recording => self.pushes.d.next = self.is_beat.val() || self.stops.val(),
            Mode::Dropping => {
                // It waits until the link has caught up, or the next stream would be cut short as well.
                self.loads.next = self.is_free.val()
                    && (self.stops.val()
                        || (self.starts.val()
                            && self.has_room.val()
                            && self.idle_synchroniser.late.val()));
            }
        }
        if self.loads.val() || self.mode.q.val() == Mode::Recording {
            if self.stops.val() {
                self.mode.d.next = Mode::Paused;
            } else if self.starts.val() && self.has_room.val() {
                self.mode.d.next = Mode::Recording;
            } else if self.starts.val() {
                self.mode.d.next = Mode::Dropping;
                self.dropped.d.next = true;
            }
        }
        self.entry.d.next.loads = self.loads.val();
        if self.loads.val() {
            self.pushes.d.next = true;
            self.posts.d.next = !self.posts.q.val();
        }

        self.held.d.next = self.data.val();
        self.has_begun.d.next = self.has_begun.q.val() || self.starts.val();
        self.counts.d.next = self.is_beat.val() && (self.has_begun.q.val() || self.starts.val());
        self.position.counts.next = self.counts.q.val();
        if self.entry.q.val().loads {
            self.mailbox_word.d.next = self.position.value.val();
        }
        self.push.next = self.pushes.q.val();
        self.beat.next = self.held.q.val();
        self.flags.next = self.entry.q.val();
        self.posted.next = self.mailbox_word.q.val();
        self.has_dropped.next = self.dropped.q.val();

        if self.reset.val() {
            self.mode.d.next = Mode::Paused;
            self.in_unit.d.next = false;
            self.has_begun.d.next = false;
            self.counts.d.next = false;
            self.pushes.d.next = false;
            self.posts.d.next = false;
            self.dropped.d.next = false;
        }
    }
}
