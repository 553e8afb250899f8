use super::token::{Kept, Sample, Token, all_bits, all_bytes};
use crate::prelude::*;
use lzwcam_model::Samples;

/// Turns beats into tokens that have either bytes or an end, and ends the packet at a beat that is partly kept.
///
/// Latency: one clock. A beat with both takes two clocks.
#[block]
pub struct Screen {
    pub sink: Sink<Beat>,
    pub source: Source<Token>,
    pub reset: Input<Bit>,
    pub refused: Output<Bit>,
    all_bits: Fixed<Sample>,
    all_bytes: Fixed<Kept>,
    token: DFF<Token>,
    valid: DFF<Bit>,
    /// The token's bytes go first, and its end waits.
    has_both: DFF<Bit>,
    is_bad: DFF<Bit>,
    failed: DFF<Bit>,
    keep: Wire<Kept>,
    is_whole: Wire<Bit>,
    is_tail: Wire<Bit>,
    ends: Wire<Bit>,
}

#[logic]
impl Screen {
    pub fn new(samples: Samples) -> Self {
        Self { all_bits: all_bits(samples), all_bytes: all_bytes(samples), ..Self::default() }
    }

    fn update(&mut self) {
        self.refused.next = self.failed.q.val();
        self.source.valid.next = self.valid.q.val();
        self.source.data.next = self.token.q.val();
        self.source.data.next.last = self.token.q.val().last && !self.has_both.q.val();
        self.source.data.next.flush = self.token.q.val().flush && !self.has_both.q.val();
        self.sink.ready.next = self.source.ready.val() && !self.has_both.q.val();

        self.keep.next = ((bits::<4>(self.sink.data.val().upper_keep) << 2)
            | bits::<4>(self.sink.data.val().keep))
            & self.all_bytes.val();
        self.is_whole.next = self.keep.val() == self.all_bytes.val();
        self.is_tail.next = self.sink.data.val().last
            && self.keep.val().get_bit(0)
            && !((self.keep.val() >> 1) & !self.keep.val()).any();
        self.ends.next = self.sink.data.val().last || self.sink.data.val().flush;
        if self.sink.ready.val() {
            self.token.d.next.value = ((bits::<SAMPLE_BITS>(self.sink.data.val().upper)
                << PAIR_BITS)
                | bits::<SAMPLE_BITS>(self.sink.data.val().bytes))
                & self.all_bits.val();
        }
        if self.source.ready.val() {
            self.valid.d.next = self.has_both.q.val()
                || (self.sink.valid.val()
                    && !self.is_bad.q.val()
                    && !self.failed.q.val()
                    && (self.keep.val().any() || self.ends.val()));
            self.failed.d.next = self.failed.q.val() || self.is_bad.q.val();
            self.token.d.next.keep = 0.into();
            self.token.d.next.is_whole = false;
            self.has_both.d.next = false;
            self.is_bad.d.next = false;
            if !self.has_both.q.val() && self.sink.valid.val() {
                self.token.d.next.last = self.sink.data.val().last;
                self.token.d.next.flush = self.sink.data.val().flush && !self.sink.data.val().last;
                if self.is_whole.val() || self.is_tail.val() {
                    self.token.d.next.keep = self.keep.val();
                    self.token.d.next.is_whole = self.is_whole.val();
                    self.has_both.d.next =
                        self.ends.val() && !self.is_bad.q.val() && !self.failed.q.val();
                } else if self.keep.val().any() {
                    self.token.d.next.last = true;
                    self.token.d.next.flush = false;
                    self.is_bad.d.next = true;
                }
            }
        }
        if self.reset.val() {
            self.valid.d.next = false;
            self.has_both.d.next = false;
            self.is_bad.d.next = false;
            self.failed.d.next = false;
        }
    }
}
