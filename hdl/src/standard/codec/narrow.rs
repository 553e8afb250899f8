use crate::prelude::*;

/// Splits pairs into bytes, one on every clock. Latency: one clock; its input is a skid buffer.
#[block]
pub struct Narrow {
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    pairs: Skid<Beat>,
    second: DFF<Bit>,
    more: Wire<Bit>,
}

#[logic]
impl Narrow {
    fn update(&mut self) {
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
