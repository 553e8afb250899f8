//! The split CAM's two loops. Each block here is combinational, and is mapped on its own.
//!
//! The prefix loop has one clock and five LUTs, and no RAM: the matches, [`EitherCode`], [`Wanted`],
//! [`HalfCompare`], `Either`. The row loop has two clocks: [`AnyOf`], `Select`, [`Choose`] and a RAM,
//! and then the compare.

use crate::prelude::*;

/// One LUT deep: whether any of four ways matched.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct AnyOf {
    pub matched: Input<Word<4>>,
    pub any: Output<Bit>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for AnyOf {
    #[hdl_gen]
    fn update(&mut self) {
        self.any.next = self.matched.val().any();
    }
}

/// One LUT deep: one of two values.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Choose<T: Synth> {
    pub condition: Input<Bit>,
    pub yes: Input<T>,
    pub no: Input<T>,
    pub chosen: Output<T>,
    keep: KeepWhole,
    about: About<Self>,
}

impl<T: Synth> Logic for Choose<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.chosen.next = self.no.val();
        if self.condition.val() {
            self.chosen.next = self.yes.val();
        }
    }
}

/// One LUT deep: the code of whichever of two ways matched, or 0.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct EitherCode {
    pub matched: [Input<Bit>; 2],
    pub found: [Input<Code>; 2],
    pub code: Output<Code>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for EitherCode {
    #[hdl_gen]
    fn update(&mut self) {
        self.code.next = 0.into();
        for i in 0..2 {
            if self.matched[i].val() {
                self.code.next = self.code.val() | self.found[i].val();
            }
        }
    }
}

/// One LUT deep: a long search's share of its prefix from the fifth way, or all of a short one's.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct RestOfPrefix {
    pub is_long: Input<Bit>,
    pub matched: Input<Bit>,
    pub found: Input<Code>,
    pub literal: Input<Byte>,
    pub rest: Output<Code>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for RestOfPrefix {
    #[hdl_gen]
    fn update(&mut self) {
        self.rest.next = 0.into();
        if !self.is_long.val() {
            self.rest.next = bits::<CODE_BITS>(self.literal.val());
        } else if self.matched.val() {
            self.rest.next = self.found.val();
        }
    }
}

/// One LUT deep: the prefix that one half compares its slots with.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Wanted {
    pub is_long: Input<Bit>,
    pub pair: [Input<Code>; 2],
    pub rest: Input<Code>,
    pub prefix: Output<Code>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for Wanted {
    #[hdl_gen]
    fn update(&mut self) {
        self.prefix.next = self.rest.val();
        if self.is_long.val() {
            self.prefix.next = self.rest.val() | self.pair[0].val() | self.pair[1].val();
        }
    }
}

/// Two LUTs deep: the `low` and `high` of a slot that matches if both are set.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct HalfCompare {
    pub stored: Input<Code>,
    pub wanted: Input<Code>,
    /// The slot's half has the search that counts.
    pub counts: Input<Bit>,
    /// The slot was written as it was read, and is rubbish.
    pub collided: Input<Bit>,
    pub low: Output<Bit>,
    pub high: Output<Bit>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for HalfCompare {
    #[hdl_gen]
    fn update(&mut self) {
        self.low.next = self.stored.val().get_bits::<8>(0) == self.wanted.val().get_bits::<8>(0);
        self.high.next = self.stored.val().get_bits::<4>(8) == self.wanted.val().get_bits::<4>(8)
            && self.counts.val()
            && !self.collided.val();
    }
}
