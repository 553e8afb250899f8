//! The loop that sets the decompressor's clock: the place, [`Peek`], [`Stride`], the next place.
//! Its blocks have no `Keep`: mapped on their own, they cost a fifth of the clock.

use crate::prelude::*;

/// The two bits at a place. Combinational.
#[block]
pub struct Peek {
    pub stream: Input<Word<{ PAIR_BITS + 1 }>>,
    /// A bit for each place.
    pub place: Input<Pair>,
    pub flags: Output<Word<2>>,
}

#[logic]
impl Peek {
    fn update(&mut self) {
        self.flags.next =
            (bits::<2>((bits::<PAIR_BITS>(self.stream.val() >> 1) & self.place.val()).any()) << 1)
                | bits::<2>((bits::<PAIR_BITS>(self.stream.val()) & self.place.val()).any());
    }
}

/// Where a field ends, by the flags that it has. Combinational.
#[block]
pub struct Stride {
    pub flags: Input<Word<2>>,
    pub has_echo: Input<Bit>,
    pub has_literal: Input<Bit>,
    pub after_echo: Input<FieldWidth>,
    pub after_literal: Input<FieldWidth>,
    pub after_long: Input<FieldWidth>,
    pub is_echo: Output<Bit>,
    pub is_literal: Output<Bit>,
    pub reach: Output<FieldWidth>,
}

#[logic]
impl Stride {
    fn update(&mut self) {
        self.is_echo.next = self.has_echo.val() && self.flags.val().get_bit(0);
        self.is_literal.next = self.has_literal.val()
            && !self.flags.val().get_bit(0)
            && !(self.has_echo.val() && self.flags.val().get_bit(1));
        self.reach.next = self.after_long.val();
        if self.is_echo.val() {
            self.reach.next = self.after_echo.val();
        } else if self.is_literal.val() {
            self.reach.next = self.after_literal.val();
        }
    }
}

/// Where a field of some width ends. It is spelt out in gates, which a flow can merge with those that follow it,
/// as it cannot a carry chain.
#[block]
pub struct Reach {
    pub place: Input<Width>,
    pub width: Input<FieldWidth>,
    pub reach: Output<FieldWidth>,
    from: Wire<FieldWidth>,
    carries: [Wire<Bit>; 5],
    all_carries: Wire<FieldWidth>,
}

#[logic]
impl Reach {
    fn update(&mut self) {
        self.from.next = bits::<5>(self.place.val());
        self.carries[0].next = false;
        self.all_carries.next = 0.into();
        for i in 0..4 {
            self.carries[i + 1].next = (self.from.val() & self.width.val()).get_bit(i)
                || ((self.from.val() | self.width.val()).get_bit(i) && self.carries[i].val());
            self.all_carries.next =
                self.all_carries.val().replace_bit(i + 1, self.carries[i + 1].val());
        }
        self.reach.next = self.from.val() ^ self.width.val() ^ self.all_carries.val();
    }
}
