//! Between the codec's byte-wide ports and the engines' two-byte stream sides.

use crate::prelude::*;

/// Pairs up bytes, one on every clock. Latency: one clock; its output is a skid buffer.
#[derive(LogicBlock, Default)]
pub struct Widen {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    pairs: Skid<Beat>,
    first: DFF<Byte>,
    has_first: DFF<Bit>,
}

impl Logic for Widen {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pairs);
        dff_setup!(self, clock, first, has_first);
        self.pairs.reset.next = self.reset.val();
        Source::<Beat>::link(&mut self.source, &mut self.pairs.source);
        self.sink.ready.next = self.pairs.sink.ready.val();
        self.pairs.sink.valid.next = self.sink.valid.val()
            && (self.sink.data.val().last
                || (self.has_first.q.val() && self.sink.data.val().keep.get_bit(0)));
        self.pairs.sink.data.next = self.sink.data.val();
        if self.has_first.q.val() {
            self.pairs.sink.data.next.bytes =
                (self.sink.data.val().bytes << BYTE_BITS) | bits::<PAIR_BITS>(self.first.q.val());
            self.pairs.sink.data.next.keep = (self.sink.data.val().keep << 1) | 1;
        }
        if self.sink.valid.val() && self.sink.ready.val() && self.sink.data.val().keep.get_bit(0) {
            self.first.d.next = bits::<BYTE_BITS>(self.sink.data.val().bytes);
            self.has_first.d.next = !self.has_first.q.val();
        }
        if self.reset.val() {
            self.has_first.d.next = false;
        }
    }
}

/// Splits pairs into bytes, one on every clock. Latency: one clock; its input is a skid buffer.
#[derive(LogicBlock, Default)]
pub struct Narrow {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    pairs: Skid<Beat>,
    second: DFF<Bit>,
    more: Wire<Bit>,
}

impl Logic for Narrow {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, pairs);
        dff_setup!(self, clock, second);
        self.pairs.reset.next = self.reset.val();
        Sink::<Beat>::link(&mut self.sink, &mut self.pairs.sink);
        self.more.next = !self.second.q.val() && self.pairs.source.data.val().keep.get_bit(1);
        self.pairs.source.ready.next = self.source.ready.val() && !self.more.val();
        self.source.valid.next = self.pairs.source.valid.val();
        self.source.data.next.keep = self.pairs.source.data.val().keep & 1;
        self.source.data.next.last = self.pairs.source.data.val().last && !self.more.val();
        self.source.data.next.bytes = self.pairs.source.data.val().bytes & 0xff;
        if self.second.q.val() {
            self.source.data.next.bytes = self.pairs.source.data.val().bytes >> BYTE_BITS;
        }
        if self.source.valid.val() && self.source.ready.val() {
            self.second.d.next = self.more.val();
        }
        if self.reset.val() {
            self.second.d.next = false;
        }
    }
}
