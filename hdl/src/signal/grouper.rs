use super::screen::Taken;
use super::{Shape, Tag};
use crate::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Phase {
    Taking,
    /// Any aligner gives up the samples that it keeps, and on the next step those pass.
    Emptying,
    Passing,
    /// Empty rows complete the group, and then the segment closes.
    Filling,
    /// Empty rows stand for the part of that group that has been sent.
    Refilling,
    Done,
}

/// Counts rows into groups of four samples, and turns a flush or the end into the rows that close a segment. Combinational
/// from `row` to `tag`.
#[block]
pub struct Grouper {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub taken: Input<Taken>,
    pub row: Input<Tag>,
    pub tag: Output<Tag>,
    pub resume: Output<Bit>,
    /// For the aligner.
    pub held: Output<Word<2>>,
    pub empties: Output<Bit>,
    /// The stream needs its header; has had a flush; has had its last beat.
    pub begun: Output<Bit>,
    pub flushed: Output<Bit>,
    pub ended: Output<Bit>,
    /// Both modulo 4.
    lanes: Fixed<Word<2>>,
    last_lane: Fixed<Word<2>>,
    phase: DFF<Phase>,
    /// Within their group: the whole samples that have been taken, and the place of the next row.
    samples: DFF<Word<2>>,
    place: DFF<Word<2>>,
    tail: DFF<Word<2>>,
    /// A byte has come since the last flush.
    dirty: DFF<Bit>,
    was_flushed: DFF<Bit>,
    last: DFF<Bit>,
    is_void: Wire<Bit>,
    counts: Wire<Bit>,
    closes: Wire<Bit>,
}

#[logic]
impl Grouper {
    pub fn new(shape: Shape) -> Self {
        let (lanes, last_lane) = (Fixed::of(shape.lanes), Fixed::of(shape.lanes - 1));
        Self { lanes, last_lane, ..Self::default() }
    }

    fn update(&mut self) {
        self.begun.next = self.dirty.q.val() || self.last.q.val();
        self.flushed.next = self.was_flushed.q.val();
        self.ended.next = self.last.q.val();
        self.held.next = self.samples.q.val() & self.last_lane.val();
        self.empties.next = self.phase.q.val() == Phase::Emptying && self.begun.val();
        self.closes.next = self.phase.q.val() == Phase::Filling && !self.place.q.val().any();
        self.resume.next = self.phase.q.val() == Phase::Refilling
            && self.place.q.val() == self.samples.q.val() & !self.last_lane.val();
        self.is_void.next = (self.phase.q.val() == Phase::Filling && !self.closes.val())
            || (self.phase.q.val() == Phase::Refilling && !self.resume.val());
        self.counts.next = self.row.val().counts || self.is_void.val();
        self.tag.next = self.row.val();
        self.tag.next.counts = self.counts.val();
        self.tag.next.ends_group = self.counts.val() && self.place.q.val() == !self.last_lane.val();
        self.tag.next.closes = self.closes.val();
        self.tag.next.last = self.last.q.val();
        if self.closes.val() {
            self.tag.next.fresh =
                (bits::<4>(self.tail.q.val()) << 2) | bits::<4>(self.samples.q.val());
        }

        if self.step.val() {
            self.samples.d.next = self.samples.q.val()
                + ((bits::<2>(
                    self.taken.val().whole.get_bit(1) ^ self.taken.val().whole.get_bit(3),
                ) << 1)
                    | bits::<2>(self.taken.val().whole.xor()));
            if self.counts.val() {
                self.place.d.next = (self.place.q.val() + self.lanes.val()) & !self.last_lane.val();
            }
            self.dirty.d.next =
                (self.dirty.q.val() || self.taken.val().present.get_bit(0)) && !self.closes.val();
            match self.phase.q.val() {
                Phase::Taking => {
                    self.tail.d.next = self.taken.val().tail;
                    if self.taken.val().ends {
                        self.phase.d.next = Phase::Emptying;
                        self.last.d.next = self.taken.val().last;
                        self.was_flushed.d.next =
                            self.was_flushed.q.val() || !self.taken.val().last;
                    }
                }
                Phase::Emptying => {
                    self.phase.d.next = Phase::Refilling;
                    if self.begun.val() {
                        self.phase.d.next = Phase::Passing;
                    }
                }
                Phase::Passing => self.phase.d.next = Phase::Filling,
                Phase::Filling => {
                    if self.closes.val() && self.last.q.val() {
                        self.phase.d.next = Phase::Done;
                    } else if self.closes.val() {
                        self.phase.d.next = Phase::Refilling;
                    }
                }
                Phase::Refilling => {
                    if self.resume.val() {
                        self.phase.d.next = Phase::Taking;
                    }
                }
                Phase::Done => {}
            }
            if self.reset.val() {
                self.phase.d.next = Phase::Refilling;
                self.samples.d.next = 0.into();
                self.place.d.next = 0.into();
                self.dirty.d.next = false;
                self.was_flushed.d.next = false;
                self.last.d.next = false;
            }
        }
    }
}
