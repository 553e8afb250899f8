use super::Token;
use super::cursor::Cursor;
use super::scores::Scores;
use super::stride::Stride;
use crate::prelude::*;
use lzwcam_model::{Config, recycle};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Part {
    Header,
    Codes,
    Kind,
    Padding,
    Check,
    /// No byte may follow the check.
    Beyond,
    Nothing,
}

/// Cuts a stream into codes, one on every clock, and checks all that is around them, a byte or a bit
/// on every second clock. After the end, or a fault, it gives a last ESC for ever.
///
/// Latency: a field is read on one clock, and judged on the next.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Parser {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub room: Input<Bit>,
    pub found: Output<Token>,
    pub found_valid: Output<Bit>,
    pub fault: Output<ErrorCode>,
    /// The stream's CRC, if it has come.
    pub check: Output<Word<32>>,
    pub has_check: Output<Bit>,
    header: Vec<Fixed<Byte>>,
    last_of_header: Fixed<Word<3>>,
    code_width: Fixed<FieldWidth>,
    code_mask: Fixed<Code>,
    cursor: Cursor,
    scores: Scores,
    stride: Stride,
    part: DFF<Part>,
    in_codes: DFF<Bit>,
    /// The flags of the next field.
    has_echo: DFF<Bit>,
    has_literal: DFF<Bit>,
    /// Of a field that has no flags.
    width: DFF<FieldWidth>,
    count: DFF<Word<3>>,
    is_end: DFF<Bit>,
    crc: DFF<Word<32>>,
    checked: DFF<Bit>,
    error: DFF<ErrorCode>,
    // The field that was just read: a code, or something else.
    got_code: DFF<Bit>,
    got_other: DFF<Bit>,
    was_echo: DFF<Bit>,
    was_literal: DFF<Bit>,
    value: DFF<Code>,
    place: Wire<FieldWidth>,
    after_literal: Wire<FieldWidth>,
    after_long: Wire<FieldWidth>,
    escaped: Wire<Bit>,
    advance: Wire<Bit>,
    code: Wire<Code>,
    expected: Wire<Byte>,
    /// Codes come next.
    resumes: Wire<Bit>,
    about: About<Self>,
}

impl Parser {
    pub fn new(config: Config) -> Self {
        let header = recycle::header(config);
        Self {
            last_of_header: Fixed::of(header.len() - 1),
            header: header.into_iter().map(Fixed::of).collect(),
            code_width: Fixed::of(config.bits()),
            code_mask: Fixed::mask(config.bits()),
            scores: Scores::new(config.bits()),
            ..Self::default()
        }
    }
}

impl Logic for Parser {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, cursor, scores);
        dff_setup!(self, clock, part, in_codes, width, count, is_end, crc, checked, error);
        dff_setup!(self, clock, got_code, got_other, was_echo, was_literal, value);
        dff_setup!(self, clock, has_echo, has_literal);
        self.cursor.reset.next = self.reset.val();
        Sink::<Beat>::link(&mut self.sink, &mut self.cursor.sink);
        self.fault.next = self.error.q.val();
        self.check.next = self.crc.q.val();
        self.has_check.next = self.checked.q.val();

        // Every sum is made, since the bits that choose one come late.
        self.place.next = bits::<5>(self.cursor.place.val());
        self.after_long.next = self.place.val() + self.width.q.val();
        self.after_literal.next = self.place.val() + 9;
        if self.has_echo.q.val() && self.has_literal.q.val() {
            self.after_long.next = self.place.val() + (self.code_width.val() + 2);
            self.after_literal.next = self.place.val() + 10;
        } else if self.has_echo.q.val() || self.has_literal.q.val() {
            self.after_long.next = self.place.val() + (self.code_width.val() + 1);
        }
        self.stride.flags.next = self.cursor.flags.val();
        self.stride.has_echo.next = self.has_echo.q.val();
        self.stride.has_literal.next = self.has_literal.q.val();
        self.stride.after_echo.next = self.place.val() + 1;
        self.stride.after_literal.next = self.after_literal.val();
        self.stride.after_long.next = self.after_long.val();
        self.cursor.reach.next = self.stride.reach.val();
        self.cursor.is_short.next = self.stride.is_echo.val() || self.part.q.val() == Part::Padding;
        self.escaped.next = self.got_code.q.val()
            && !self.was_echo.q.val()
            && !self.was_literal.q.val()
            && (self.value.q.val() | !self.code_mask.val()).all();
        self.advance.next = self.cursor.has_come.val()
            && self.room.val()
            && !self.got_other.q.val()
            && !self.escaped.val();
        self.cursor.advance.next = self.advance.val();
        self.cursor.unsettled.next = self.got_code.q.val() || self.got_other.q.val();
        self.got_code.d.next = self.advance.val() && self.in_codes.q.val();
        self.got_other.d.next = self.advance.val() && !self.in_codes.q.val();
        self.was_echo.d.next = self.stride.is_echo.val();
        self.was_literal.d.next = self.stride.is_literal.val();
        self.value.d.next = self.cursor.next_bits.val().get_bits::<CODE_BITS>(0);
        if self.has_echo.q.val() && self.has_literal.q.val() {
            self.value.d.next = self.cursor.next_bits.val().get_bits::<CODE_BITS>(2);
        } else if self.has_echo.q.val() || self.has_literal.q.val() {
            self.value.d.next = self.cursor.next_bits.val().get_bits::<CODE_BITS>(1);
        }

        self.code.next = self.value.q.val() & self.code_mask.val();
        if self.was_echo.q.val() {
            self.code.next = self.scores.before_last.val();
        } else if self.was_literal.q.val() {
            self.code.next = bits::<CODE_BITS>(bits::<BYTE_BITS>(self.value.q.val()));
        }
        self.scores.reset.next = self.reset.val();
        self.scores.counted.next = self.got_code.q.val() && !self.escaped.val();
        self.scores.code.next = self.code.val();
        self.scores.looks_ahead.next = self.got_code.q.val();
        self.found.next.code = self.code.val();
        self.found.next.escapes = !self.in_codes.q.val();
        self.found.next.last = self.part.q.val() == Part::Nothing;
        self.found_valid.next = (self.got_code.q.val() && !self.escaped.val())
            || (self.got_other.q.val()
                && self.part.q.val() == Part::Kind
                && !self.value.q.val().get_bits::<2>(0).any())
            || self.part.q.val() == Part::Nothing;

        self.expected.next = 0.into();
        for i in 0..self.header.len() {
            if self.count.q.val() == i {
                self.expected.next = self.header[i].val();
            }
        }
        if self.advance.val() && self.in_codes.q.val() {
            self.has_echo.d.next = self.scores.next_has_echo.val();
            self.has_literal.d.next = self.scores.next_has_literal.val();
        }
        if self.escaped.val() {
            self.has_echo.d.next = false;
            self.has_literal.d.next = false;
            self.part.d.next = Part::Kind;
            self.in_codes.d.next = false;
            self.width.d.next = KIND_WIDTH;
        }
        self.resumes.next = false;
        if self.got_other.q.val() {
            self.count.d.next = self.count.q.val() + 1;
            if self.part.q.val() == Part::Header {
                if bits::<BYTE_BITS>(self.value.q.val()) != self.expected.val() {
                    self.part.d.next = Part::Nothing;
                    self.error.d.next = BAD_HEADER;
                } else if self.count.q.val() == self.last_of_header.val() {
                    self.resumes.next = true;
                }
            }
            if self.part.q.val() == Part::Kind {
                self.is_end.d.next = self.value.q.val().get_bit(0);
            }
            if self.part.q.val() == Part::Kind || self.part.q.val() == Part::Padding {
                self.count.d.next = 0.into();
                if (self.part.q.val() == Part::Kind && self.value.q.val().get_bit(1))
                    || (self.part.q.val() == Part::Padding && self.value.q.val().get_bit(0))
                {
                    self.part.d.next = Part::Nothing;
                    self.error.d.next = BAD_CODE;
                } else if self.cursor.place.val().get_bits::<3>(0).any() {
                    self.part.d.next = Part::Padding;
                    self.width.d.next = 1.into();
                } else if self.is_end.q.val() || self.value.q.val().get_bit(0) {
                    self.part.d.next = Part::Check;
                    self.width.d.next = 8.into();
                } else {
                    self.resumes.next = true;
                }
            }
            if self.part.q.val() == Part::Check {
                self.crc.d.next = (self.crc.q.val() >> BYTE_BITS)
                    | (bits::<32>(bits::<BYTE_BITS>(self.value.q.val())) << 24);
                if self.count.q.val() == 3 {
                    self.part.d.next = Part::Beyond;
                    self.checked.d.next = true;
                }
            }
            if self.part.q.val() == Part::Beyond {
                self.part.d.next = Part::Nothing;
                self.error.d.next = BAD_HEADER;
            }
        }
        if self.resumes.val() {
            self.part.d.next = Part::Codes;
            self.in_codes.d.next = true;
            self.width.d.next = self.code_width.val();
            self.has_echo.d.next = self.scores.has_echo.val();
            self.has_literal.d.next = self.scores.has_literal.val();
        }
        if self.cursor.starved.val() && self.part.q.val() != Part::Nothing {
            self.part.d.next = Part::Nothing;
            self.in_codes.d.next = false;
            if self.part.q.val() != Part::Beyond {
                self.error.d.next = BAD_CHECK;
            }
        }
        if self.reset.val() {
            self.part.d.next = Part::Header;
            self.in_codes.d.next = false;
            self.has_echo.d.next = false;
            self.has_literal.d.next = false;
            self.width.d.next = 8.into();
            self.count.d.next = 0.into();
            self.is_end.d.next = false;
            self.checked.d.next = false;
            self.error.d.next = NO_FAULT;
            self.got_code.d.next = false;
            self.got_other.d.next = false;
        }
    }
}
