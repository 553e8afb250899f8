use super::token::Coded;
use crate::prelude::*;

/// Gives coded bytes one at a time, on every clock. Latency: two clocks; its output is a skid buffer.
#[block]
pub struct Serialiser {
    pub reset: Input<Bit>,
    pub sink: Sink<Coded>,
    pub source: Source<Beat>,
    beats: Skid<Beat>,
    valid: DFF<Bit>,
    rest: DFF<Coded>,
    has_more: Wire<Bit>,
}

#[logic]
impl Serialiser {
    fn update(&mut self) {
        Source::<Beat>::link(&mut self.source, &mut self.beats.source);
        self.has_more.next = self.rest.q.val().keep.get_bit(1);
        self.sink.ready.next = self.beats.sink.ready.val() && !self.has_more.val();
        self.beats.sink.valid.next = self.valid.q.val();
        self.beats.sink.data.next.bytes = bits::<PAIR_BITS>(self.rest.q.val().bytes) & 0xff;
        self.beats.sink.data.next.keep = bits::<2>(self.rest.q.val().keep) & 1;
        self.beats.sink.data.next.last = self.rest.q.val().last && !self.has_more.val();
        self.beats.sink.data.next.flush = self.rest.q.val().flush && !self.has_more.val();
        if self.beats.sink.ready.val() {
            self.rest.d.next.bytes = self.rest.q.val().bytes >> BYTE_BITS;
            self.rest.d.next.keep = self.rest.q.val().keep >> 1;
            if !self.has_more.val() {
                self.valid.d.next = self.sink.valid.val();
                self.rest.d.next = self.sink.data.val();
                if !self.sink.valid.val() {
                    self.rest.d.next.keep = 0.into();
                }
            }
        }
        if self.reset.val() {
            self.valid.d.next = false;
            self.rest.d.next.keep = 0.into();
        }
    }
}
