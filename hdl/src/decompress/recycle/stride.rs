//! The loop that sets the decompressor's clock: the place, [`Peek`], [`Stride`], the next place.

use crate::prelude::*;

/// The two bits at a place. Combinational, and mapped apart from the wider shift beside it.
#[block(Whole)]
pub struct Peek {
    pub stream: Input<Word<{ PAIR_BITS + 1 }>>,
    pub place: Input<Width>,
    pub flags: Output<Word<2>>,
}

#[logic]
impl Peek {
    fn update(&mut self) {
        self.flags.next = bits::<2>(self.stream.val() >> self.place.val());
    }
}

/// Two LUTs deep: where a field ends, by the flags that it has.
#[block(Whole)]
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
