use super::screen::Taken;
use super::{Lanes, Sample, Shape, Tag};
use crate::prelude::*;

/// Keeps sample i of the stream in lane i modulo the lanes, even after a flush with a short beat, so that the histories need
/// no multiplexers. With four lanes, and a flush after `a b`:
///
/// | beat      | row       | fresh     | commits | kept  |
/// |-----------|-----------|-----------|---------|-------|
/// | `a b`     |           |           |         | `a b` |
/// | `empties` | `a b 0 0` | `1 1 0 0` | no      | `a b` |
/// | `c d e f` | `a b c d` | `0 0 1 1` | yes     | `e f` |
///
/// Latency: one step.
#[block]
pub struct Aligner {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub given: Vec<Input<Sample>>,
    pub taken: Input<Taken>,
    /// The whole samples that are kept.
    pub held: Input<Word<2>>,
    pub empties: Input<Bit>,
    pub row: Vec<Output<Sample>>,
    pub tag: Output<Tag>,
    all_lanes: Fixed<Lanes>,
    last_lane: Fixed<Word<2>>,
    count: Fixed<Word<3>>,
    lane: Vec<Fixed<Word<2>>>,
    kept: Vec<DFF<Sample>>,
    /// The lanes that are kept, and those of them that a flush has sent.
    present: DFF<Lanes>,
    sent: DFF<Lanes>,
    sample: Vec<DFF<Sample>>,
    made: DFF<Tag>,
    turned: Vec<Wire<Sample>>,
    joined: Vec<Wire<Sample>>,
    /// The beat's lanes, moved up past those that are kept.
    arriving: Wire<Byte>,
    fills: Wire<Bit>,
}

#[logic]
impl Aligner {
    pub fn new(Shape { lanes, .. }: Shape) -> Self {
        Self {
            given: several(lanes),
            row: several(lanes),
            all_lanes: Fixed::mask(lanes as u8),
            last_lane: Fixed::of(lanes - 1),
            count: Fixed::of(lanes),
            lane: (0..lanes).map(Fixed::of).collect(),
            kept: several(lanes),
            sample: several(lanes),
            turned: several(lanes),
            joined: several(lanes),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.tag.next = self.made.q.val();
        self.arriving.next = bits::<BYTE_BITS>(self.taken.val().present) << self.held.val();
        self.fills.next =
            ((self.taken.val().whole << self.held.val()) >> self.last_lane.val()).get_bit(0);
        for i in 0..self.lane.len() {
            self.row[i].next = self.sample[i].q.val();
            self.turned[i].next = self.given[0].val();
            for from in 1..self.lane.len() {
                if self.held.val()
                    == (self.lane[i].val() - self.lane[from].val()) & self.last_lane.val()
                {
                    self.turned[i].next = self.given[from].val();
                }
            }
            self.joined[i].next = self.turned[i].val();
            if self.present.q.val().get_bit(i) {
                self.joined[i].next = self.kept[i].q.val();
            }
        }
        if self.step.val() {
            for i in 0..self.lane.len() {
                self.sample[i].d.next = self.joined[i].val();
                if self.fills.val() || !self.present.q.val().get_bit(i) {
                    self.kept[i].d.next = self.turned[i].val();
                }
            }
            self.made.d.next.commits = self.fills.val();
            self.made.d.next.counts =
                self.fills.val() || (self.empties.val() && self.present.q.val().any());
            self.made.d.next.fresh = 0.into();
            self.present.d.next =
                (self.present.q.val() | bits::<4>(self.arriving.val())) & self.all_lanes.val();
            if self.fills.val() {
                self.made.d.next.fresh = self.all_lanes.val() & !self.sent.q.val();
                self.present.d.next = bits::<4>(self.arriving.val() >> self.count.val());
                self.sent.d.next = 0.into();
            } else if self.empties.val() {
                self.made.d.next.fresh = self.present.q.val() & !self.sent.q.val();
                self.sent.d.next = self.present.q.val();
            }
            if self.reset.val() {
                self.made.d.next.commits = false;
                self.made.d.next.counts = false;
                self.present.d.next = 0.into();
                self.sent.d.next = 0.into();
            }
        }
    }
}
