//! From folded residuals to classes and fields.

use super::history::History;
use super::{Sample, Shape, Tag};
use crate::blocks::pipe::Pipe;
use crate::prelude::*;
use lzwcam_model::signal::k_of;

/// A count of a sample's bits.
pub type Length = Word<6>;
const LEVEL_BITS: usize = 9;

/// One sample on each step. Its level's loop takes two rows: one to decay the earlier level, and one to add its length.
#[block]
struct Lane {
    reset: Input<Bit>,
    step: Input<Bit>,
    folded: Input<Sample>,
    /// These two are a step later than `folded`.
    push: Input<Bit>,
    is_fresh: Input<Bit>,
    /// The level of the row that was pushed last, and the one that the row after the next follows.
    level: Output<Sample>,
    earlier: Input<Sample>,
    its_class: Output<Word<2>>,
    width: Output<Length>,
    field: Output<Sample>,
    whole: Fixed<Length>,
    first_level: Fixed<Word<LEVEL_BITS>>,
    level_mask: Fixed<Word<LEVEL_BITS>>,
    /// For each bit of k: its value for each level over 4, as a table.
    k_table: Vec<Fixed<Wide>>,
    bit_number: Vec<Fixed<Length>>,
    length: DFF<Length>,
    own_level: DFF<Word<LEVEL_BITS>>,
    decayed: DFF<Word<LEVEL_BITS>>,
    /// It is kept inverted, for the subtraction.
    not_k: DFF<Length>,
    own_class: DFF<Word<2>>,
    own_width: DFF<Length>,
    late_folded: Pipe<Sample>,
    own_field: DFF<Sample>,
    top: Wire<Length>,
    next_k: Wire<Length>,
    /// n - k - 1, with a sign.
    excess: Wire<Word<7>>,
    followed: Wire<Word<12>>,
    below: Wire<Sample>,
}

#[logic]
impl Lane {
    fn new(shape: Shape) -> Self {
        let width = shape.signal.width();
        let table = |bit: u32| {
            (0..128).rfold(0, |all, at| all << 1 | u128::from(k_of(4 * at, width) >> bit & 1))
        };
        Self {
            whole: Fixed::of(width),
            first_level: Fixed::of(8 * width),
            level_mask: Fixed::mask(shape.level_bits()),
            k_table: (0..5).map(|bit| Fixed::of(table(bit))).collect(),
            bit_number: (0..width).map(Fixed::of).collect(),
            late_folded: Pipe::new(2),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.level.next = bits::<SAMPLE_BITS>(self.own_level.q.val());
        self.its_class.next = self.own_class.q.val();
        self.width.next = self.own_width.q.val();
        self.field.next = self.own_field.q.val();
        self.late_folded.step.next = self.step.val();
        self.late_folded.given.next = self.folded.val();

        self.top.next = 0.into();
        self.below.next = 0.into();
        for i in 0..self.bit_number.len() {
            if self.folded.val().get_bit(i) {
                self.top.next = self.bit_number[i].val() + 1;
            }
        }
        self.below.next = !(!self.below.val() << self.own_width.q.val());
        self.followed.next =
            bits::<12>(bits::<LEVEL_BITS>(self.earlier.val()) & self.level_mask.val());
        self.next_k.next = 0.into();
        for i in 0..self.k_table.len() {
            self.next_k.next = self.next_k.val().replace_bit(
                i,
                (self.k_table[i].val() >> self.followed.val().get_bits::<7>(2)).get_bit(0),
            );
        }
        if self.push.val() {
            self.own_level.d.next = (self.decayed.q.val()
                + (bits::<LEVEL_BITS>(self.length.q.val()) << 1))
                & self.level_mask.val();
            self.decayed.d.next = ((self.followed.val() << 3) - self.followed.val())
                .get_bits::<LEVEL_BITS>(3)
                & self.level_mask.val();
            self.not_k.d.next = !self.next_k.val();
            if self.reset.val() {
                self.own_level.d.next = self.first_level.val();
            }
        }

        self.excess.next = bits::<7>(self.length.q.val()) + (bits::<7>(self.not_k.q.val()) | 0x40);
        if self.step.val() {
            self.length.d.next = self.top.val();
            if !self.is_fresh.val() {
                self.own_class.d.next = 0.into();
                self.own_width.d.next = 0.into();
            } else if self.excess.val().get_bit(6) {
                self.own_class.d.next = 0.into();
                self.own_width.d.next = !self.not_k.q.val();
            } else if (self.excess.val() >> 1).any() {
                self.own_class.d.next = 3.into();
                self.own_width.d.next = self.whole.val();
            } else {
                self.own_class.d.next = bits::<2>(self.excess.val().get_bit(0)) + 1;
                self.own_width.d.next = self.length.q.val() - 1;
            }
            self.own_field.d.next = self.late_folded.late.val() & self.below.val();
        }
    }
}

/// Keeps each sample's level, and gives its class, its field's width, and the field. A lane that is not fresh gives zeros.
///
/// Latency: two steps, and three for the field.
#[block]
pub struct Classifier {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub folded: Vec<Input<Sample>>,
    pub tag: Input<Tag>,
    /// The first lane's is lowest.
    pub classes: Output<Byte>,
    pub width: Vec<Output<Length>>,
    pub late_tag: Output<Tag>,
    pub field: Vec<Output<Sample>>,
    lane: Vec<Lane>,
    levels: History,
    first_tag: Pipe<Tag>,
    second_tag: Pipe<Tag>,
    pushes: Wire<Bit>,
}

#[logic]
impl Classifier {
    pub fn new(shape: Shape) -> Self {
        let (lanes, back) = (shape.lanes, shape.signal.lag() - 2 * shape.lanes);
        Self {
            folded: several(lanes),
            width: several(lanes),
            field: several(lanes),
            lane: (0..lanes).map(|_| Lane::new(shape)).collect(),
            levels: History::new(lanes, (back, shape.level_bits()), 8 * u64::from(shape.width())),
            first_tag: Pipe::with_reset(1),
            second_tag: Pipe::with_reset(1),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.first_tag.step.next = self.step.val();
        self.first_tag.given.next = self.tag.val();
        self.second_tag.step.next = self.step.val();
        self.second_tag.given.next = self.first_tag.late.val();
        self.late_tag.next = self.second_tag.late.val();
        self.pushes.next =
            self.step.val() && (self.first_tag.late.val().commits || self.reset.val());
        self.levels.push.next = self.pushes.val();
        self.classes.next = 0.into();
        for i in 0..self.lane.len() {
            self.lane[i].step.next = self.step.val();
            self.lane[i].folded.next = self.folded[i].val();
            self.lane[i].push.next = self.pushes.val();
            self.lane[i].is_fresh.next =
                self.first_tag.late.val().counts && self.first_tag.late.val().fresh.get_bit(i);
            self.levels.given[i].next = self.lane[i].level.val();
            self.lane[i].earlier.next = self.levels.earlier[i].val();
            self.classes.next = self.classes.val()
                | (self.lane[i].its_class.val().get_bits::<BYTE_BITS>(0) << (2 * i));
            self.width[i].next = self.lane[i].width.val();
            self.field[i].next = self.lane[i].field.val();
        }
    }
}
