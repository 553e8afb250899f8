use super::position::Position;
use super::{Flags, Place, Plan};
use crate::blocks::{counter::Counter, crossing::Synchroniser};
use crate::prelude::*;

/// The entries that may follow a unit before the FIFO gives one up: one that is on its way, one that ends
/// the stream, and one that has the mailbox.
pub const AFTER_UNIT: usize = 3;

/// On the sensor's clock: takes or drops each unit, and counts them all. Latency: two clocks.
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
    /// A unit is half taken.
    in_unit: DFF<Bit>,
    /// What came on the last clock: a beat of a frame, the first of a unit to record, or the end of a recording.
    had_beat: DFF<Bit>,
    starts: DFF<Bit>,
    stops: DFF<Bit>,
    sampled: DFF<Wide>,
    /// With neither, it is paused.
    is_recording: DFF<Bit>,
    is_dropping: DFF<Bit>,
    /// The mailbox has been read.
    is_free: DFF<Bit>,
    has_begun: DFF<Bit>,
    counts: DFF<Bit>,
    pushes: DFF<Bit>,
    held: DFF<Wide>,
    entry: DFF<Flags>,
    mailbox_word: DFF<Place>,
    posts: DFF<Bit>,
    dropped: DFF<Bit>,
    is_beat: Wire<Bit>,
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
        self.is_beat.next = self.valid.val() && (self.in_unit.q.val() || self.first.val());
        self.had_beat.d.next = self.is_beat.val();
        self.starts.d.next = self.is_beat.val() && !self.in_unit.q.val() && self.run.val();
        self.stops.d.next = !self.in_unit.q.val() && !self.run.val();
        self.sampled.d.next = self.data.val();
        self.unit.step.next = self.is_beat.val();
        if self.is_beat.val() {
            self.in_unit.d.next = !self.unit.is_last.val();
        }

        self.loads.next = self.is_free.q.val() && self.starts.q.val() && !self.is_recording.q.val();
        if self.is_dropping.q.val() {
            // It waits until the link has caught up, or the next stream would be cut short as well.
            self.loads.next = self.is_free.q.val()
                && (self.stops.q.val()
                    || (self.starts.q.val()
                        && self.has_room.val()
                        && self.idle_synchroniser.late.val()));
        }
        if self.loads.val()
            || (self.is_recording.q.val() && (self.starts.q.val() || self.stops.q.val()))
        {
            self.is_recording.d.next = self.starts.q.val() && self.has_room.val();
            self.is_dropping.d.next = self.starts.q.val() && !self.has_room.val();
        }
        if self.starts.q.val()
            && !(self.has_room.val() && (self.is_free.q.val() || self.is_recording.q.val()))
        {
            self.dropped.d.next = true;
        }
        self.pushes.d.next = self.loads.val()
            || (self.is_recording.q.val() && (self.had_beat.q.val() || self.stops.q.val()));
        self.entry.d.next.loads = self.loads.val();
        self.entry.d.next.ends =
            self.stops.q.val() || (self.starts.q.val() && !self.has_room.val());
        self.entry.d.next.closes = self.stops.q.val();
        self.posts.d.next = self.posts.q.val() ^ self.loads.val();
        self.is_free.d.next =
            self.posts.q.val() == self.taken_synchroniser.late.val() && !self.loads.val();

        self.held.d.next = self.sampled.q.val();
        self.has_begun.d.next = self.has_begun.q.val() || self.starts.q.val();
        self.counts.d.next =
            self.had_beat.q.val() && (self.has_begun.q.val() || self.starts.q.val());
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
            self.had_beat.d.next = false;
            self.starts.d.next = false;
            self.stops.d.next = false;
            self.is_recording.d.next = false;
            self.is_dropping.d.next = false;
            self.is_free.d.next = true;
            self.in_unit.d.next = false;
            self.has_begun.d.next = false;
            self.counts.d.next = false;
            self.pushes.d.next = false;
            self.posts.d.next = false;
            self.dropped.d.next = false;
        }
    }
}
