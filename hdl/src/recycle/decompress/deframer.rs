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

/// Checks all that is around the codes: the header, and after an ESC its kind, the padding and the CRC.
#[block]
pub struct Deframer {
    pub reset: Input<Bit>,
    /// The field that was just read is an ESC; or it is no code, and starts with `value`.
    pub escaped: Input<Bit>,
    pub got: Input<Bit>,
    pub value: Input<Byte>,
    pub mid_byte: Input<Bit>,
    pub starved: Input<Bit>,
    /// The next field is a code, or a bit of padding; and its width, if it is no code.
    pub is_code: Output<Bit>,
    pub is_padding: Output<Bit>,
    pub next_width: Output<FieldWidth>,
    /// Codes come next.
    pub resumes: Output<Bit>,
    pub flushes: Output<Bit>,
    pub is_over: Output<Bit>,
    pub fault: Output<ErrorCode>,
    /// The stream's CRC, if it has come.
    pub check: Output<Word<32>>,
    pub has_check: Output<Bit>,
    header: Vec<Fixed<Byte>>,
    last_of_header: Fixed<Word<3>>,
    part: DFF<Part>,
    in_codes: DFF<Bit>,
    width: DFF<FieldWidth>,
    count: DFF<Word<3>>,
    is_end: DFF<Bit>,
    crc: DFF<Word<32>>,
    checked: DFF<Bit>,
    error: DFF<ErrorCode>,
    expected: Wire<Byte>,
}

#[logic]
impl Deframer {
    pub fn new(config: Config) -> Self {
        let header = recycle::header(config);
        Self {
            last_of_header: Fixed::of(header.len() - 1),
            header: header.into_iter().map(Fixed::of).collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.is_code.next = self.in_codes.q.val();
        self.is_padding.next = self.part.q.val() == Part::Padding;
        self.next_width.next = self.width.q.val();
        self.flushes.next = self.got.val()
            && self.part.q.val() == Part::Kind
            && !self.value.val().get_bits::<2>(0).any();
        self.is_over.next = self.part.q.val() == Part::Nothing;
        self.fault.next = self.error.q.val();
        self.check.next = self.crc.q.val();
        self.has_check.next = self.checked.q.val();

        self.expected.next = 0.into();
        for i in 0..self.header.len() {
            if self.count.q.val() == i {
                self.expected.next = self.header[i].val();
            }
        }
        if self.escaped.val() {
            self.part.d.next = Part::Kind;
            self.in_codes.d.next = false;
            self.width.d.next = KIND_WIDTH;
        }
        self.resumes.next = false;
        if self.got.val() {
            self.count.d.next = self.count.q.val() + 1;
            if self.part.q.val() == Part::Header {
                self.resumes.next = self.count.q.val() == self.last_of_header.val();
            }
            if self.part.q.val() == Part::Kind {
                self.is_end.d.next = self.value.val().get_bit(0);
            }
            if self.part.q.val() == Part::Kind || self.part.q.val() == Part::Padding {
                self.count.d.next = 0.into();
                if (self.part.q.val() == Part::Kind && self.value.val().get_bit(1))
                    || (self.part.q.val() == Part::Padding && self.value.val().get_bit(0))
                {
                    self.part.d.next = Part::Nothing;
                    self.error.d.next = BAD_CODE;
                } else if self.mid_byte.val() {
                    self.part.d.next = Part::Padding;
                    self.width.d.next = 1.into();
                } else if self.is_end.q.val() || self.value.val().get_bit(0) {
                    self.part.d.next = Part::Check;
                    self.width.d.next = 8.into();
                } else {
                    self.resumes.next = true;
                }
            }
            if self.part.q.val() == Part::Check {
                self.crc.d.next =
                    (self.crc.q.val() >> BYTE_BITS) | (bits::<32>(self.value.val()) << 24);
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
        }
        if self.got.val()
            && self.part.q.val() == Part::Header
            && self.value.val() != self.expected.val()
        {
            self.part.d.next = Part::Nothing;
            self.in_codes.d.next = false;
            self.error.d.next = BAD_HEADER;
        }
        if self.starved.val() && !self.is_over.val() {
            self.part.d.next = Part::Nothing;
            self.in_codes.d.next = false;
            if self.part.q.val() != Part::Beyond {
                self.error.d.next = BAD_CHECK;
            }
        }
        if self.reset.val() {
            self.part.d.next = Part::Header;
            self.in_codes.d.next = false;
            self.width.d.next = 8.into();
            self.count.d.next = 0.into();
            self.is_end.d.next = false;
            self.checked.d.next = false;
            self.error.d.next = NO_FAULT;
        }
    }
}
