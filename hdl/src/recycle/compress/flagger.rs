use crate::prelude::*;
use crate::recycle::shared::Token;
use crate::recycle::shared::scores::Scores;

/// A code with its flags, the first bit lowest.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Flagged {
    pub value: Pair,
    pub width: FieldWidth,
    pub escapes: Bit,
    pub last: Bit,
}

/// A code, with the flags that it has and what they will say.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Taken {
    valid: Bit,
    code: Code,
    escapes: Bit,
    last: Bit,
    has_echo: Bit,
    is_echo: Bit,
    has_literal: Bit,
    is_literal: Bit,
}

/// Gives each code the flags that the scores call for, a code on every clock. Latency: two clocks.
#[block]
pub struct Flagger {
    pub reset: Input<Bit>,
    pub sink: Sink<Token>,
    pub source: Source<Flagged>,
    code_width: Fixed<FieldWidth>,
    escape: Fixed<Code>,
    scores: Scores,
    taken: DFF<Taken>,
    valid: DFF<Bit>,
    flagged: DFF<Flagged>,
    value: Wire<Pair>,
    width: Wire<FieldWidth>,
}

#[logic]
impl Flagger {
    pub fn new(bits: u8) -> Self {
        Self {
            code_width: Fixed::of(bits),
            escape: Fixed::mask(bits),
            scores: Scores::new(bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sink.ready.next = self.source.ready.val() || !self.valid.q.val();
        self.source.valid.next = self.valid.q.val();
        self.source.data.next = self.flagged.q.val();
        self.scores.counted.next =
            self.sink.valid.val() && self.sink.ready.val() && !self.sink.data.val().escapes;
        self.scores.code.next = self.sink.data.val().code;

        self.value.next = bits::<PAIR_BITS>(self.taken.q.val().code);
        self.width.next = self.code_width.val();
        if self.taken.q.val().has_literal && self.taken.q.val().is_literal {
            self.value.next = self.value.val() << 1;
            self.width.next = 9.into();
        } else if self.taken.q.val().has_literal {
            self.value.next = (self.value.val() << 1) | 1;
            self.width.next = self.code_width.val() + 1;
        }
        if self.taken.q.val().has_echo && self.taken.q.val().is_echo {
            self.value.next = 1.into();
            self.width.next = 1.into();
        } else if self.taken.q.val().has_echo {
            self.value.next = self.value.val() << 1;
            self.width.next = self.width.val() + 1;
        }

        if self.sink.ready.val() {
            self.taken.d.next.valid = self.sink.valid.val();
            self.taken.d.next.code = self.sink.data.val().code;
            self.taken.d.next.escapes = self.sink.data.val().escapes;
            self.taken.d.next.last = self.sink.data.val().last;
            self.taken.d.next.has_echo = self.scores.has_echo.val();
            self.taken.d.next.has_literal = self.scores.has_literal.val();
            self.taken.d.next.is_echo = self.sink.data.val().code == self.scores.before_last.val();
            self.taken.d.next.is_literal = !(self.sink.data.val().code >> BYTE_BITS).any();
            if self.sink.data.val().escapes {
                self.taken.d.next.code = self.escape.val();
                self.taken.d.next.is_echo = false;
                self.taken.d.next.is_literal = false;
            }
            self.valid.d.next = self.taken.q.val().valid;
            self.flagged.d.next.value = self.value.val();
            self.flagged.d.next.width = self.width.val();
            self.flagged.d.next.escapes = self.taken.q.val().escapes;
            self.flagged.d.next.last = self.taken.q.val().last;
        }
        if self.reset.val() {
            self.taken.d.next.valid = false;
            self.valid.d.next = false;
        }
    }
}
