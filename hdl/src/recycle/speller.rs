use super::Token;
use super::scores::Scores;
use crate::prelude::*;

/// A code with its flags, the first bit lowest.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Spelling {
    pub value: Pair,
    pub width: FieldWidth,
    pub escapes: Bit,
    pub last: Bit,
}

/// Gives each code the flags that the scores call for, a code on every clock. Latency: two clocks.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Speller {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub sink: Sink<Token>,
    pub source: Source<Spelling>,
    code_width: Fixed<FieldWidth>,
    escape: Fixed<Code>,
    scores: Scores,
    taken: DFF<Bit>,
    token: DFF<Token>,
    has_echo: DFF<Bit>,
    is_echo: DFF<Bit>,
    has_literal: DFF<Bit>,
    is_literal: DFF<Bit>,
    valid: DFF<Bit>,
    spelt: DFF<Spelling>,
    value: Wire<Pair>,
    width: Wire<FieldWidth>,
    about: About<Self>,
}

impl Speller {
    pub fn new(bits: u8) -> Self {
        Self {
            code_width: Fixed::of(bits),
            escape: Fixed::mask(bits),
            scores: Scores::new(bits),
            ..Self::default()
        }
    }
}

impl Logic for Speller {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, scores);
        dff_setup!(self, clock, taken, token, has_echo, is_echo, has_literal, is_literal);
        dff_setup!(self, clock, valid, spelt);
        self.sink.ready.next = self.source.ready.val() || !self.valid.q.val();
        self.source.valid.next = self.valid.q.val();
        self.source.data.next = self.spelt.q.val();
        self.scores.reset.next = self.reset.val();
        self.scores.counted.next =
            self.sink.valid.val() && self.sink.ready.val() && !self.sink.data.val().escapes;
        self.scores.code.next = self.sink.data.val().code;
        self.scores.looks_ahead.next = false;

        self.value.next = bits::<PAIR_BITS>(self.token.q.val().code);
        self.width.next = self.code_width.val();
        if self.has_literal.q.val() && self.is_literal.q.val() {
            self.value.next = self.value.val() << 1;
            self.width.next = 9.into();
        } else if self.has_literal.q.val() {
            self.value.next = (self.value.val() << 1) | 1;
            self.width.next = self.code_width.val() + 1;
        }
        if self.has_echo.q.val() && self.is_echo.q.val() {
            self.value.next = 1.into();
            self.width.next = 1.into();
        } else if self.has_echo.q.val() {
            self.value.next = self.value.val() << 1;
            self.width.next = self.width.val() + 1;
        }

        if self.sink.ready.val() {
            self.taken.d.next = self.sink.valid.val();
            self.token.d.next = self.sink.data.val();
            self.has_echo.d.next = self.scores.has_echo.val();
            self.has_literal.d.next = self.scores.has_literal.val();
            self.is_echo.d.next = self.sink.data.val().code == self.scores.before_last.val();
            self.is_literal.d.next = !(self.sink.data.val().code >> BYTE_BITS).any();
            if self.sink.data.val().escapes {
                self.token.d.next.code = self.escape.val();
                self.is_echo.d.next = false;
                self.is_literal.d.next = false;
            }
            self.valid.d.next = self.taken.q.val();
            self.spelt.d.next.value = self.value.val();
            self.spelt.d.next.width = self.width.val();
            self.spelt.d.next.escapes = self.token.q.val().escapes;
            self.spelt.d.next.last = self.token.q.val().last;
        }
        if self.reset.val() {
            self.taken.d.next = false;
            self.valid.d.next = false;
        }
    }
}
