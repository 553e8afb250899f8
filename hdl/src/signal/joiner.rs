//! The fields of a row, side by side.

use super::classifier::Length;
use super::shape::{CLASSIFIER_STEPS, CUTTER_STEPS};
use super::{Sample, Shape};
use crate::blocks::{pipe::Pipe, shifter::Shifter, sum::Sum};
use crate::prelude::*;

/// The multiplexers between two registers.
const ROWS_A_STEP: usize = 3;

/// Puts one field above another. Latency: one step more than its shifter's.
#[block]
struct Join {
    step: Input<Bit>,
    given: [Input<Wide>; 2],
    given_width: [Input<Byte>; 2],
    joined: Output<Wide>,
    width: Output<Byte>,
    shifter: Shifter,
    low: Pipe<Wide>,
    both: Pipe<Wide>,
    sum: Pipe<Byte>,
}

#[logic]
impl Join {
    /// For two of so many bits at most.
    fn new(bits: usize) -> Self {
        let shifter = Shifter::up(bits, ROWS_A_STEP);
        let (low, sum) = (Pipe::new(shifter.latency()), Pipe::new(shifter.latency() + 1));
        Self { shifter, low, both: Pipe::new(1), sum, ..Self::default() }
    }

    fn update(&mut self) {
        self.shifter.step.next = self.step.val();
        self.shifter.given.next = self.given[1].val();
        self.shifter.amount.next = self.given_width[0].val();
        self.low.step.next = self.step.val();
        self.low.given.next = self.given[0].val();
        self.both.step.next = self.step.val();
        self.both.given.next = self.shifter.result.val() | self.low.late.val();
        self.joined.next = self.both.late.val();
        self.sum.step.next = self.step.val();
        self.sum.given.next = self.given_width[0].val() + self.given_width[1].val();
        self.width.next = self.sum.late.val();
    }
}

/// The steps from the classifier's widths to their total, and to the joined fields before those wait for the cutter.
pub fn latencies(shape: Shape) -> [usize; 2] {
    let levels = shape.lanes.ilog2() as usize;
    let join = |level| Shifter::up(usize::from(shape.width()) << level, ROWS_A_STEP).latency() + 1;
    let fields = CLASSIFIER_STEPS[1] - CLASSIFIER_STEPS[0] + (0..levels).map(join).sum::<usize>();
    [levels.max(fields.saturating_sub(CUTTER_STEPS[0])), fields]
}

/// A tree of joins, in the order of a [`Sum`]. The total width comes two steps before the fields.
#[block]
pub struct Joiner {
    pub step: Input<Bit>,
    pub width: Vec<Input<Length>>,
    pub field: Vec<Input<Sample>>,
    pub total: Output<Byte>,
    pub fields: Output<Wide>,
    sum: Sum<BYTE_BITS>,
    late_total: Pipe<Byte>,
    late_width: Vec<Pipe<Length>>,
    join: Vec<Join>,
    late_fields: Pipe<Wide>,
    value: Vec<Wire<Wide>>,
    value_width: Vec<Wire<Byte>>,
}

#[logic]
impl Joiner {
    pub fn new(shape: Shape) -> Self {
        let (lanes, [total, fields]) = (shape.lanes, latencies(shape));
        let bits = lanes * usize::from(shape.width());
        Self {
            width: several(lanes),
            field: several(lanes),
            sum: Sum::new(lanes, bits.ilog2() as u8 + 1, false),
            late_total: Pipe::new(total - lanes.ilog2() as usize),
            late_width: (0..lanes)
                .map(|_| Pipe::new(CLASSIFIER_STEPS[1] - CLASSIFIER_STEPS[0]))
                .collect(),
            join: (1..lanes).map(|number| Join::new(bits >> (number.ilog2() + 1))).collect(),
            late_fields: Pipe::new(total + CUTTER_STEPS[0] - fields),
            value: several(2 * lanes - 1),
            value_width: several(2 * lanes - 1),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sum.step.next = self.step.val();
        self.late_total.step.next = self.step.val();
        self.late_total.given.next = self.sum.total.val();
        self.total.next = self.late_total.late.val();
        for first in self.join.len()..self.field.len() {
            for i in 0..self.field.len() {
                self.sum.term[i].next = self.width[i].val().get_bits::<BYTE_BITS>(0);
                self.late_width[i].step.next = self.step.val();
                self.late_width[i].given.next = self.width[i].val();
                self.value[first + i].next = self.field[i].val().get_bits::<WIDE_BITS>(0);
                self.value_width[first + i].next =
                    self.late_width[i].late.val().get_bits::<BYTE_BITS>(0);
            }
        }
        for i in 0..self.join.len() {
            self.value[i].next = self.join[i].joined.val();
            self.value_width[i].next = self.join[i].width.val();
        }
        for i in 0..self.join.len() {
            self.join[i].step.next = self.step.val();
            for side in 0..2 {
                self.join[i].given[side].next = self.value[i + i + side + 1].val();
                self.join[i].given_width[side].next = self.value_width[i + i + side + 1].val();
            }
        }
        self.late_fields.step.next = self.step.val();
        self.late_fields.given.next = self.value[0].val();
        self.fields.next = self.late_fields.late.val();
    }
}
