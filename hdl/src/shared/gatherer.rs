use crate::prelude::*;

/// Skips the bytes that are not kept, and pairs up the rest. It takes a beat on every clock.
///
/// Latency: one clock; its output is a skid buffer. Every beat that it gives is full, but for the
/// last, which has one byte or none, and zeros in place of what it lacks. While it has no beat to
/// give, its output shows the byte that waits for a partner, if there is one.
#[block]
pub struct Gatherer {
    pub reset: Input<Bit>,
    pub sink: Sink<Beat>,
    pub source: Source<Beat>,
    pairs: Skid<Beat>,
    /// The last byte taken, which waits for its partner if the count is `odd`.
    spare: DFF<Byte>,
    odd: DFF<Bit>,
    ended: DFF<Bit>,
    /// The beat's first and last kept bytes.
    first: Wire<Byte>,
    second: Wire<Byte>,
}

#[logic]
impl Gatherer {
    fn update(&mut self) {
        Source::<Beat>::link(&mut self.source, &mut self.pairs.source);
        self.sink.ready.next = self.pairs.sink.ready.val();
        self.first.next = self.sink.data.val().bytes.get_bits::<BYTE_BITS>(0);
        self.second.next = self.sink.data.val().bytes.get_bits::<BYTE_BITS>(BYTE_BITS);
        if self.sink.data.val().keep == 0b10 {
            self.first.next = self.sink.data.val().bytes.get_bits::<BYTE_BITS>(BYTE_BITS);
        }
        if !self.sink.data.val().keep.get_bit(1) {
            self.second.next = self.sink.data.val().bytes.get_bits::<BYTE_BITS>(0);
        }

        self.pairs.sink.valid.next = self.sink.valid.val() && self.sink.data.val().keep.all();
        self.pairs.sink.data.next.bytes = self.sink.data.val().bytes;
        self.pairs.sink.data.next.keep = 0b00.into();
        if self.sink.valid.val() && self.sink.data.val().keep.all() {
            self.pairs.sink.data.next.keep = 0b11.into();
        }
        self.pairs.sink.data.next.last = self.ended.q.val();
        if self.odd.q.val() {
            self.pairs.sink.valid.next = self.sink.valid.val() && self.sink.data.val().keep.any();
            self.pairs.sink.data.next.keep =
                (bits::<2>(self.sink.valid.val() && self.sink.data.val().keep.any()) << 1) | 1;
            self.pairs.sink.data.next.bytes = (bits::<PAIR_BITS>(self.first.val()) << BYTE_BITS)
                | bits::<PAIR_BITS>(self.spare.q.val());
        }
        if self.ended.q.val() {
            self.pairs.sink.valid.next = true;
            self.pairs.sink.data.next.keep = bits::<2>(self.odd.q.val());
            self.pairs.sink.data.next.bytes = 0.into();
            if self.odd.q.val() {
                self.pairs.sink.data.next.bytes = bits::<PAIR_BITS>(self.spare.q.val());
            }
        }

        if self.sink.valid.val() && self.sink.ready.val() {
            self.odd.d.next = self.odd.q.val() ^ self.sink.data.val().keep.xor();
            self.ended.d.next = self.sink.data.val().last;
            if self.sink.data.val().keep.any() {
                self.spare.d.next = self.second.val();
            }
        }
        if self.reset.val() {
            self.odd.d.next = false;
            self.ended.d.next = false;
        }
    }
}
