//! The split CAM's two loops. Each block here is combinational, and is mapped on its own.
//!
//! The prefix loop has one clock and five LUTs, and no RAM: the matches, [`EitherCode`], [`Wanted`],
//! [`HalfCompare`], `Either`. The row loop has two clocks: [`LongHit`], `Select` and a RAM, and then the
//! compare.

use crate::prelude::*;
use lzwcam_model::cam::geometry::MOST_WAYS;

/// One LUT deep: whether any of four ways matched.
#[block(Whole)]
pub struct AnyOf {
    pub matched: Input<Word<4>>,
    pub any: Output<Bit>,
}

#[logic]
impl AnyOf {
    fn update(&mut self) {
        self.any.next = self.matched.val().any();
    }
}

/// One LUT deep: the hit, for a half that is to look for the long string, and else 0.
#[block(Hierarchy)]
pub struct LongHit {
    pub is_long: Input<Bit>,
    pub matched: Input<Word<MOST_WAYS>>,
    pub hit: Output<Word<2>>,
}

#[logic]
impl LongHit {
    fn update(&mut self) {
        self.hit.next = 0.into();
        if self.is_long.val() {
            self.hit.next = (bits::<2>(self.matched.val().get_bits::<2>(3).any()) << 1)
                | bits::<2>(self.matched.val().get_bits::<3>(0).any());
        }
    }
}

/// One LUT deep: the code of whichever of two ways matched, or 0.
#[block(Hierarchy)]
pub struct EitherCode {
    pub matched: [Input<Bit>; 2],
    pub found: [Input<Code>; 2],
    pub code: Output<Code>,
}

#[logic]
impl EitherCode {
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
#[block(Hierarchy)]
pub struct RestOfPrefix {
    pub is_long: Input<Bit>,
    pub matched: Input<Bit>,
    pub found: Input<Code>,
    pub literal: Input<Byte>,
    pub rest: Output<Code>,
}

#[logic]
impl RestOfPrefix {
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
#[block(Hierarchy)]
pub struct Wanted {
    pub is_long: Input<Bit>,
    pub pair: [Input<Code>; 2],
    pub rest: Input<Code>,
    pub prefix: Output<Code>,
}

#[logic]
impl Wanted {
    fn update(&mut self) {
        self.prefix.next = self.rest.val();
        if self.is_long.val() {
            self.prefix.next = self.rest.val() | self.pair[0].val() | self.pair[1].val();
        }
    }
}

/// One LUT deep: for each two bits of a code, whether they are those of another.
#[block(Hierarchy)]
struct PairsAlike {
    stored: Input<Code>,
    wanted: Input<Code>,
    alike: Output<Word<{ CODE_BITS / 2 }>>,
    differences: Wire<Code>,
}

#[logic]
impl PairsAlike {
    fn update(&mut self) {
        self.differences.next = self.stored.val() ^ self.wanted.val();
        self.alike.next = 0.into();
        for i in 0..(CODE_BITS / 2) {
            self.alike.next = self.alike.val().replace_bit(
                i,
                !self.differences.val().get_bit(i + i)
                    && !self.differences.val().get_bit(i + i + 1),
            );
        }
    }
}

/// Two LUTs deep: the `low` and `high` of a slot that matches if both are set.
#[block(Hierarchy)]
pub struct HalfCompare {
    pub stored: Input<Code>,
    pub wanted: Input<Code>,
    /// The slot's half has the search that counts.
    pub counts: Input<Bit>,
    /// The slot was written as it was read, and is rubbish.
    pub collided: Input<Bit>,
    pub low: Output<Bit>,
    pub high: Output<Bit>,
    pairs: PairsAlike,
}

#[logic]
impl HalfCompare {
    fn update(&mut self) {
        self.pairs.stored.next = self.stored.val();
        self.pairs.wanted.next = self.wanted.val();
        self.low.next = self.pairs.alike.val().get_bits::<4>(0).all();
        self.high.next = self.pairs.alike.val().get_bits::<2>(4).all()
            && self.counts.val()
            && !self.collided.val();
    }
}
