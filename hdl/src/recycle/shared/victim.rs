//! Questions about a set of ways. Each is asked of four ways at a time, which keeps it shallow.

use super::{Way, Ways};
use crate::basics::*;
use crate::blocks::{fixed::Fixed, notes::Keep};

/// One LUT deep: whether any of four bits is set, or several; and the places of the lowest and the highest.
#[block]
struct Four {
    pub given: Input<Word<4>>,
    pub any: Output<Bit>,
    pub several: Output<Bit>,
    pub lowest: Output<Way>,
    pub highest: Output<Way>,
}

#[logic]
impl Four {
    fn update(&mut self) {
        self.any.next = self.given.val().any();
        self.several.next = (self.given.val()
            & ((self.given.val() >> 1) | (self.given.val() >> 2) | (self.given.val() >> 3)))
            .any();
        self.lowest.next = (bits::<4>(!self.given.val().get_bits::<2>(0).any()) << 1)
            | bits::<4>(
                !self.given.val().get_bit(0)
                    && (self.given.val().get_bit(1) || !self.given.val().get_bit(2)),
            );
        self.highest.next = (bits::<4>(self.given.val().get_bits::<2>(2).any()) << 1)
            | bits::<4>(
                self.given.val().get_bit(3)
                    || (self.given.val().get_bit(1) && !self.given.val().get_bit(2)),
            );
    }
}

/// Whether there are several candidates; and the number of the lowest, or of the highest, or 0. Combinational.
#[block]
pub struct Victim {
    pub candidates: Input<Ways>,
    pub from_top: Input<Bit>,
    pub several: Output<Bit>,
    pub way: Output<Way>,
    /// The ways that the table lacks. No constant from outside reaches a block that is kept apart.
    absent: Fixed<Ways>,
    group: [Four; 4],
    keep: Vec<Keep>,
    groups: Four,
    any: Wire<Word<4>>,
    crowded: Wire<Word<4>>,
    lowest: Wire<Way>,
    highest: Wire<Way>,
}

#[logic]
impl Victim {
    /// For one whose `way` is used, which a flow that flattens it makes twice as deep.
    pub fn kept_apart(ways: usize) -> Self {
        Self { absent: Fixed::of(u32::MAX << ways), keep: vec![Keep::Hierarchy], ..Self::default() }
    }

    fn update(&mut self) {
        self.any.next = 0.into();
        self.crowded.next = 0.into();
        self.lowest.next = 0.into();
        self.highest.next = 0.into();
        for i in 0..4 {
            self.group[i].given.next = self.candidates.val().get_bits::<4>(4 * i)
                & !self.absent.val().get_bits::<4>(4 * i);
            self.any.next = self.any.val().replace_bit(i, self.group[i].any.val());
            self.crowded.next = self.crowded.val().replace_bit(i, self.group[i].several.val());
            if self.group[3 - i].any.val() {
                self.lowest.next = self.group[3 - i].lowest.val() | (12 - 4 * i);
            }
            if self.group[i].any.val() {
                self.highest.next = self.group[i].highest.val() | (4 * i);
            }
        }
        self.groups.given.next = self.any.val();
        self.several.next = self.crowded.val().any() || self.groups.several.val();
        self.way.next = self.lowest.val();
        if self.from_top.val() {
            self.way.next = self.highest.val();
        }
    }
}
