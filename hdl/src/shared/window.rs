use crate::blocks::slice::Slice;
use crate::prelude::*;
use crate::shared::mirror::Mirror;

/// Two beats of the stream, LSB first. It takes a beat whenever it lacks one, or is told to `slide`.
/// After the last beat it fills with bytes that are not `present`. While it waits for its second
/// beat, it shows what has come of that.
#[block]
pub struct Window {
    pub reset: Input<Bit>,
    pub msb_first: Input<Bit>,
    pub sink: Sink<Beat>,
    pub slide: Input<Bit>,
    /// It has its first beat.
    pub begun: Output<Bit>,
    /// It will have both on the next clock.
    pub filling: Output<Bit>,
    pub stream: Output<Word<{ 2 * PAIR_BITS }>>,
    pub present: Output<Word<4>>,
    mirror: Mirror,
    beats: Slice<Beat>,
    older: DFF<Beat>,
    newer: DFF<Beat>,
    older_valid: DFF<Bit>,
    newer_valid: DFF<Bit>,
    ended: DFF<Bit>,
    shift: Wire<Bit>,
    take: Wire<Bit>,
    has_older: Wire<Bit>,
    has_newer: Wire<Bit>,
}

#[logic]
impl Window {
    fn update(&mut self) {
        self.mirror.enable.next = self.msb_first.val();
        self.mirror.bytes.next = self.sink.data.val().bytes;
        Sink::<Beat>::link(&mut self.sink, &mut self.beats.sink);
        self.beats.sink.data.next.bytes = self.mirror.result.val();
        self.begun.next = self.older_valid.q.val();
        self.stream.next = (bits::<{ 2 * PAIR_BITS }>(self.newer.q.val().bytes) << PAIR_BITS)
            | bits::<{ 2 * PAIR_BITS }>(self.older.q.val().bytes);
        self.present.next =
            (bits::<4>(self.newer.q.val().keep) << 2) | bits::<4>(self.older.q.val().keep);
        self.shift.next = self.slide.val() || !self.older_valid.q.val();
        self.take.next = self.shift.val() || !self.newer_valid.q.val();
        self.beats.source.ready.next = self.take.val();

        self.has_older.next = !self.shift.val() || self.newer_valid.q.val();
        self.has_newer.next =
            !self.take.val() || self.beats.source.valid.val() || self.ended.q.val();
        self.filling.next = self.has_older.val() && self.has_newer.val();
        self.older_valid.d.next = self.has_older.val();
        self.newer_valid.d.next = self.has_newer.val();
        if self.shift.val() {
            self.older.d.next = self.newer.q.val();
        }
        self.ended.d.next = self.ended.q.val()
            || (self.take.val()
                && self.beats.source.valid.val()
                && self.beats.source.data.val().last);
        if self.take.val() {
            self.newer.d.next = self.beats.source.data.val();
            if self.ended.q.val() {
                self.newer.d.next.bytes = 0.into();
                self.newer.d.next.keep = 0.into();
            }
        }
        if self.reset.val() {
            self.older_valid.d.next = false;
            self.newer_valid.d.next = false;
            self.ended.d.next = false;
        }
    }
}
