use super::cursor::Cursor;
use super::deframer::Deframer;
use super::stride::{Reach, Stride};
use crate::prelude::*;
use crate::recycle::shared::Token;
use crate::recycle::shared::scores::Scores;
use lzwcam_model::Config;

/// The field that was just read: a code, or something else.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Read {
    is_code: Bit,
    is_other: Bit,
    is_echo: Bit,
    is_literal: Bit,
    value: Code,
}

/// Cuts a stream into codes, one on every clock, and checks all that is around them, a byte or a bit
/// on every second clock. After the end, or a fault, it gives a last ESC for ever.
///
/// Latency: a field is read on one clock, and judged on the next.
#[block]
pub struct Unpacker {
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub has_space: Input<Bit>,
    pub found: Output<Token>,
    pub found_valid: Output<Bit>,
    pub fault: Output<ErrorCode>,
    /// The stream's CRC, if it has come.
    pub check: Output<Word<32>>,
    pub has_check: Output<Bit>,
    code_width: Fixed<FieldWidth>,
    code_mask: Fixed<Code>,
    cursor: Cursor,
    scores: Scores,
    /// After an echo, a literal, any other code, and what is no code.
    after: [Reach; 4],
    stride: Stride,
    deframer: Deframer,
    /// The flags of the next field.
    has_echo: DFF<Bit>,
    has_literal: DFF<Bit>,
    read: DFF<Read>,
    escaped: Wire<Bit>,
    advance: Wire<Bit>,
    code: Wire<Code>,
}

#[logic]
impl Unpacker {
    pub fn new(config: Config) -> Self {
        Self {
            code_width: Fixed::of(config.bits()),
            code_mask: Fixed::mask(config.bits()),
            deframer: Deframer::new(config),
            scores: Scores::new(config.bits()),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        Sink::<Beat>::link(&mut self.sink, &mut self.cursor.sink);
        self.fault.next = self.deframer.fault.val();
        self.check.next = self.deframer.check.val();
        self.has_check.next = self.deframer.has_check.val();

        // Every sum is made, since the bits that choose one come late.
        for i in 0..4 {
            self.after[i].place.next = self.cursor.place.val();
        }
        self.after[0].width.next = 1.into();
        self.after[1].width.next = 9.into();
        self.after[2].width.next = self.code_width.val();
        self.after[3].width.next = self.deframer.next_width.val();
        if self.has_echo.q.val() && self.has_literal.q.val() {
            self.after[1].width.next = 10.into();
            self.after[2].width.next = self.code_width.val() + 2;
        } else if self.has_echo.q.val() || self.has_literal.q.val() {
            self.after[2].width.next = self.code_width.val() + 1;
        }
        self.stride.flags.next = self.cursor.flags.val();
        self.stride.has_echo.next = self.has_echo.q.val();
        self.stride.has_literal.next = self.has_literal.q.val();
        self.stride.after_echo.next = self.after[0].reach.val();
        self.stride.after_literal.next = self.after[1].reach.val();
        self.stride.after_long.next = self.after[2].reach.val();
        if !self.deframer.is_code.val() {
            self.stride.after_long.next = self.after[3].reach.val();
        }
        self.cursor.reach.next = self.stride.reach.val();
        self.cursor.is_short.next = self.stride.is_echo.val() || self.deframer.is_padding.val();
        self.escaped.next = self.read.q.val().is_code
            && !self.read.q.val().is_echo
            && !self.read.q.val().is_literal
            && (self.read.q.val().value | !self.code_mask.val()).all();
        self.advance.next = self.cursor.has_come.val()
            && self.has_space.val()
            && !self.read.q.val().is_other
            && !self.escaped.val();
        self.cursor.advance.next = self.advance.val();
        self.cursor.unsettled.next = self.read.q.val().is_code || self.read.q.val().is_other;
        self.read.d.next.is_code = self.advance.val() && self.deframer.is_code.val();
        self.read.d.next.is_other = self.advance.val() && !self.deframer.is_code.val();
        self.read.d.next.is_echo = self.stride.is_echo.val();
        self.read.d.next.is_literal = self.stride.is_literal.val();
        self.read.d.next.value = self.cursor.next_bits.val().get_bits::<CODE_BITS>(0);
        if self.has_echo.q.val() && self.has_literal.q.val() {
            self.read.d.next.value = self.cursor.next_bits.val().get_bits::<CODE_BITS>(2);
        } else if self.has_echo.q.val() || self.has_literal.q.val() {
            self.read.d.next.value = self.cursor.next_bits.val().get_bits::<CODE_BITS>(1);
        }

        self.code.next = self.read.q.val().value & self.code_mask.val();
        if self.read.q.val().is_echo {
            self.code.next = self.scores.before_last.val();
        } else if self.read.q.val().is_literal {
            self.code.next = bits::<CODE_BITS>(bits::<BYTE_BITS>(self.read.q.val().value));
        }
        self.scores.counted.next = self.read.q.val().is_code && !self.escaped.val();
        self.scores.code.next = self.code.val();
        self.scores.looks_ahead.next = self.read.q.val().is_code;
        self.found.next.code = self.code.val();
        self.found.next.escapes = !self.deframer.is_code.val();
        self.found.next.last = self.deframer.is_over.val();
        self.found_valid.next = (self.read.q.val().is_code && !self.escaped.val())
            || self.deframer.flushes.val()
            || self.deframer.is_over.val();

        self.deframer.escaped.next = self.escaped.val();
        self.deframer.got.next = self.read.q.val().is_other;
        self.deframer.value.next = bits::<BYTE_BITS>(self.read.q.val().value);
        self.deframer.mid_byte.next = self.cursor.place.val().get_bits::<3>(0).any();
        self.deframer.starved.next = self.cursor.starved.val();
        if self.advance.val() && self.deframer.is_code.val() {
            self.has_echo.d.next = self.scores.next_has_echo.val();
            self.has_literal.d.next = self.scores.next_has_literal.val();
        }
        if self.escaped.val() {
            self.has_echo.d.next = false;
            self.has_literal.d.next = false;
        }
        if self.deframer.resumes.val() {
            self.has_echo.d.next = self.scores.has_echo.val();
            self.has_literal.d.next = self.scores.has_literal.val();
        }
        if self.reset.val() {
            self.has_echo.d.next = false;
            self.has_literal.d.next = false;
            self.read.d.next.is_code = false;
            self.read.d.next.is_other = false;
        }
    }
}
