//! The loop that sets the clock: RAM, [`SlotCompare`], [`HitTree`], [`Select`], RAM address.
//!
//! It is five 4-input LUTs deep. Each block here is combinational, and is mapped on its own.

use crate::prelude::*;
use lzwcam_model::cam::geometry::BANKS;

/// Two LUTs deep. The slot matches if both halves are set.
#[derive(LogicBlock, Default)]
pub struct SlotCompare {
    pub stored: Input<Code>,
    pub wanted: Input<Code>,
    /// The slot was written as it was read, and is rubbish, if both bits are set.
    pub collided: Input<Word<2>>,
    pub low: Output<Bit>,
    pub high: Output<Bit>,
    keep: KeepWhole,
}

impl Logic for SlotCompare {
    #[hdl_gen]
    fn update(&mut self) {
        self.low.next = self.stored.val().get_bits::<8>(0) == self.wanted.val().get_bits::<8>(0);
        self.high.next = self.stored.val().get_bits::<4>(8) == self.wanted.val().get_bits::<4>(8)
            && !self.collided.val().all();
    }
}

/// Two LUTs deep: six banks make one bit, and four banks and the cells make the other.
#[derive(LogicBlock, Default)]
pub struct HitTree {
    pub low: Input<Word<BANKS>>,
    pub high: Input<Word<BANKS>>,
    pub banks_count: Input<Bit>,
    pub cell_hit: Input<Bit>,
    pub hit: Output<Word<2>>,
    matched: Wire<Word<BANKS>>,
    keep: KeepWhole,
}

impl Logic for HitTree {
    #[hdl_gen]
    fn update(&mut self) {
        self.matched.next = self.low.val() & self.high.val();
        self.hit.next = self
            .hit
            .val()
            .replace_bit(0, self.banks_count.val() && self.matched.val().get_bits::<6>(0).any());
        self.hit.next = self.hit.val().replace_bit(
            1,
            (self.banks_count.val() && self.matched.val().get_bits::<4>(6).any())
                || self.cell_hit.val(),
        );
    }
}

/// One LUT deep: picks between two values that are ready early.
#[derive(LogicBlock, Default)]
pub struct Select<T: Synth> {
    pub hit: Input<Word<2>>,
    pub on_hit: Input<T>,
    pub on_miss: Input<T>,
    pub chosen: Output<T>,
    keep: KeepWhole,
}

impl<T: Synth> Logic for Select<T> {
    #[hdl_gen]
    fn update(&mut self) {
        self.chosen.next = self.on_miss.val();
        if self.hit.val().any() {
            self.chosen.next = self.on_hit.val();
        }
    }
}

/// One LUT deep: the end of the last step's work, done while the RAMs are being read.
#[derive(LogicBlock, Default)]
pub struct PrefixSelect {
    pub missed: Input<Bit>,
    pub literal: Input<Byte>,
    pub found_low: Input<Code>,
    pub found_high: Input<Code>,
    pub prefix: Output<Code>,
    keep: KeepWhole,
}

impl Logic for PrefixSelect {
    #[hdl_gen]
    fn update(&mut self) {
        self.prefix.next = self.found_low.val() | self.found_high.val();
        if self.missed.val() {
            self.prefix.next = bits::<CODE_BITS>(self.literal.val());
        }
    }
}
