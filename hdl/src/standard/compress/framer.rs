use super::matcher::Match;
use crate::prelude::*;
use crate::shared::widths::Widths;
use lzwcam_model::{Format, rules};

/// Some bits for the stream, or its end.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Field {
    /// 0 at the end.
    pub value: Code,
    pub width: Width,
    pub last: Bit,
}

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Part {
    HeaderLow,
    HeaderHigh,
    Data,
    Clear,
    Padding,
    Eoi,
    Flush,
}

/// Puts a format's header, control codes and padding around the matches, and gives each its width.
///
/// Latency: one clock. It takes a match on every clock, but for one lost at each change of width,
/// and up to nine at a CLEAR. A segment that is not the last ends with CLEARs, up to a byte boundary.
#[block]
pub struct Framer {
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub segment: Input<Segment>,
    pub sink: Sink<Match>,
    pub source: Source<Field>,
    pub probe: Output<ValueProbe>,
    /// A `.Z` header's 24 bits leave as two fields.
    header: [Fixed<Code>; 2],
    widths: Widths,
    part: DFF<Part>,
    /// The last match has gone, and the stream goes on.
    closing: DFF<Bit>,
    /// The bits so far, modulo 8.
    offset: DFF<Word<3>>,
    field: DFF<Field>,
    valid: DFF<Bit>,
    go: Wire<Bit>,
    code: Wire<Code>,
    is_code: Wire<Bit>,
    is_padding: Wire<Bit>,
}

#[logic]
impl Framer {
    pub fn new(bits: u8) -> Self {
        let header = rules::row(Format::Z, bits).z_header();
        let header = u32::from_le_bytes([header[0], header[1], header[2], 0]);
        Self { header: [header, header >> CODE_BITS].map(Fixed::of), ..Self::default() }
    }

    fn update(&mut self) {
        self.source.data.next = self.field.q.val();
        self.source.valid.next = self.valid.q.val();
        self.go.next = self.source.ready.val() && !self.widths.spent.val();
        self.sink.ready.next = self.go.val() && self.part.q.val() == Part::Data;

        self.code.next = 0.into();
        self.is_code.next = false;
        self.is_padding.next = self.part.q.val() == Part::Padding && self.widths.mid_group.val();
        match self.part.q.val() {
            Part::HeaderLow => self.code.next = self.header[0].val(),
            Part::HeaderHigh => self.code.next = self.header[1].val(),
            Part::Data => {
                self.code.next = self.sink.data.val().code;
                self.is_code.next = self.sink.valid.val() && self.sink.data.val().has_code;
            }
            Part::Clear => {
                self.code.next = self.dialect.val().clear;
                self.is_code.next = true;
            }
            Part::Eoi => {
                self.code.next = self.dialect.val().clear | 1;
                self.is_code.next = self.dialect.val().has_eoi;
            }
            Part::Padding => {}
            Part::Flush => {}
        }
        self.widths.dialect.next = self.dialect.val();
        self.widths.count.next = self.go.val() && (self.is_code.val() || self.is_padding.val());
        if self.go.val() && (self.is_code.val() || self.is_padding.val()) {
            self.offset.d.next = self.offset.q.val() + bits::<3>(self.widths.width.val());
        }
        self.widths.widen.next = self.widths.spent.val();
        self.widths.restart.next = self.reset.val()
            || (self.part.q.val() == Part::Padding && !self.widths.mid_group.val());

        if self.source.ready.val() {
            self.field.d.next.value = self.code.val();
            self.field.d.next.width = self.widths.width.val();
            self.field.d.next.last = self.part.q.val() == Part::Flush;
            self.valid.d.next = self.go.val()
                && (self.is_code.val()
                    || self.is_padding.val()
                    || self.part.q.val() == Part::Flush);
            if self.part.q.val() == Part::HeaderLow || self.part.q.val() == Part::HeaderHigh {
                self.field.d.next.width = MAX_WIDTH;
                self.valid.d.next = true;
            }
        }
        if self.go.val() {
            match self.part.q.val() {
                Part::HeaderLow => self.part.d.next = Part::HeaderHigh,
                Part::HeaderHigh => self.part.d.next = Part::Data,
                Part::Data => {
                    if self.sink.valid.val() && self.sink.data.val().then_clear {
                        self.part.d.next = Part::Clear;
                    } else if self.sink.valid.val() && self.sink.data.val().then_end {
                        self.part.d.next = Part::Eoi;
                        self.closing.d.next = self.segment.val().goes_on;
                        if self.segment.val().goes_on {
                            self.part.d.next = Part::Clear;
                        }
                    }
                }
                Part::Clear => self.part.d.next = Part::Padding,
                Part::Padding => {
                    if !self.widths.mid_group.val() {
                        self.part.d.next = Part::Data;
                        if self.closing.q.val() {
                            self.part.d.next = Part::Flush;
                            if self.offset.q.val().any() && !self.dialect.val().z_framing {
                                self.part.d.next = Part::Clear;
                            }
                        }
                    }
                }
                Part::Eoi => self.part.d.next = Part::Flush,
                Part::Flush => {}
            }
        }

        if self.reset.val() {
            self.valid.d.next = false;
            self.closing.d.next = false;
            self.offset.d.next = 0.into();
            if self.segment.val().resumed {
                self.part.d.next = Part::Data;
            } else if self.dialect.val().z_framing {
                self.part.d.next = Part::HeaderLow;
            } else if self.dialect.val().has_eoi {
                self.part.d.next = Part::Clear;
            } else {
                self.part.d.next = Part::Data;
            }
        }

        self.probe.next.valid = self.go.val() && self.is_code.val();
        self.probe.next.value = self.code.val();
    }
}
