use crate::prelude::*;

/// A byte, or the end of the input.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Symbol {
    pub value: Byte,
    pub ended: Bit,
}

/// Turns beats into symbols, with no latency. After the last beat, or from a byte that is too
/// large, it gives ends for ever, which flush the matcher.
#[block]
pub struct Intake {
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub sink: Sink<Beat>,
    pub source: Source<Symbol>,
    pub fault: Output<ErrorCode>,
    ended: DFF<Bit>,
    refused: DFF<Bit>,
    has_byte: Wire<Bit>,
    too_large: Wire<Bit>,
}

#[logic]
impl Intake {
    fn update(&mut self) {
        self.has_byte.next = self.sink.data.val().keep.get_bit(0);
        self.too_large.next = self.has_byte.val()
            && (bits::<BYTE_BITS>(self.sink.data.val().bytes)
                & !bits::<BYTE_BITS>(self.dialect.val().literal_mask))
            .any();
        self.sink.ready.next = self.source.ready.val();
        self.source.valid.next =
            self.ended.q.val() || (self.sink.valid.val() && self.has_byte.val());
        self.source.data.next.value = bits::<BYTE_BITS>(self.sink.data.val().bytes);
        if self.ended.q.val() {
            // An idle input may be X in simulation, which would reach the split CAM's last code.
            self.source.data.next.value = 0.into();
        }
        self.source.data.next.ended = self.ended.q.val() || self.too_large.val();
        self.fault.next = NO_FAULT;
        if self.refused.q.val() {
            self.fault.next = BYTE_TOO_LARGE;
        }

        if self.sink.valid.val() && self.source.ready.val() && !self.ended.q.val() {
            self.ended.d.next = self.sink.data.val().last || self.too_large.val();
            self.refused.d.next = self.too_large.val();
        }
        if self.reset.val() {
            self.ended.d.next = false;
            self.refused.d.next = false;
        }
    }
}
