//! The loop that sets the compressor's clock: RAM, [`TagCompare`], [`AnyWay`], select, RAM address.
//!
//! It is five LUTs deep. Each block here is combinational, and is mapped on its own.

use super::{WAY_BITS, Ways};
use crate::prelude::*;

/// A slot is a tag, and above it a bit for "valid". The tag is the prefix's way, and the last byte.
pub const SLOT_BITS: usize = CODE_BITS + 1;
const TOP_BITS: usize = SLOT_BITS - BYTE_BITS;

/// Two LUTs deep.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct BytesAlike {
    pub one: Input<Byte>,
    pub other: Input<Byte>,
    pub alike: Output<Bit>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for BytesAlike {
    #[hdl_gen]
    fn update(&mut self) {
        self.alike.next = self.one.val() == self.other.val();
    }
}

/// One LUT deep: three things that the top of a slot needs in order to match.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
struct TopTests {
    top: Input<Word<TOP_BITS>>,
    wanted: Input<Word<WAY_BITS>>,
    allowed: Input<Bit>,
    passed: Output<Word<3>>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for TopTests {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..2 {
            self.passed.next = self.passed.val().replace_bit(
                i,
                self.top.val().get_bits::<2>(i + i) == self.wanted.val().get_bits::<2>(i + i),
            );
        }
        self.passed.next =
            self.passed.val().replace_bit(2, self.top.val().get_bit(4) && self.allowed.val());
    }
}

/// Two LUTs deep, and one from `counts`. The slot matches if `low` and `high` are both set.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct TagCompare {
    pub slot: Input<Word<SLOT_BITS>>,
    pub wanted: Input<Code>,
    pub allowed: Input<Bit>,
    pub counts: Input<Bit>,
    pub low: Output<Bit>,
    pub high: Output<Bit>,
    bytes: BytesAlike,
    tests: TopTests,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for TagCompare {
    #[hdl_gen]
    fn update(&mut self) {
        self.bytes.one.next = bits::<BYTE_BITS>(self.slot.val());
        self.bytes.other.next = bits::<BYTE_BITS>(self.wanted.val());
        self.tests.top.next = self.slot.val().get_bits::<TOP_BITS>(BYTE_BITS);
        self.tests.wanted.next = self.wanted.val().get_bits::<WAY_BITS>(BYTE_BITS);
        self.tests.allowed.next = self.allowed.val();
        self.low.next = self.bytes.alike.val();
        self.high.next = self.tests.passed.val().all() && self.counts.val();
    }
}

/// One LUT deep: the ways whose RAMs are up to date, since neither bypass has their slot.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Believed {
    /// For each bypass: it is in this row, and a bit for its way.
    pub is_here: [Input<Bit>; 2],
    pub way: [Input<Ways>; 2],
    pub ways: Output<Ways>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for Believed {
    #[hdl_gen]
    fn update(&mut self) {
        self.ways.next = !WAY_0;
        for i in 0..2 {
            // With no way, the row may be X in simulation; both arms are then the same.
            if self.is_here[i].val() {
                self.ways.next = self.ways.val() & !self.way[i].val();
            }
        }
    }
}

/// Two LUTs deep: a bit for a match in each half of the ways.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct AnyWay {
    pub low: Input<Ways>,
    pub high: Input<Ways>,
    pub hit: Output<Word<2>>,
    matching: Wire<Ways>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for AnyWay {
    #[hdl_gen]
    fn update(&mut self) {
        self.matching.next = self.low.val() & self.high.val();
        self.hit.next = bits::<2>(self.matching.val().get_bits::<8>(0).any())
            | (bits::<2>(self.matching.val().get_bits::<8>(8).any()) << 1);
    }
}
