use super::replies::Tally;
use crate::ports::StreamCore;
use crate::prelude::*;

/// The codec between its two buffers. It takes a byte on every third clock at most, and gives one
/// on every second, which leaves the buffers' late flags time to settle.
#[block]
pub struct Worker {
    pub reset: Input<Bit>,
    pub cfg: Input<Settings>,
    pub sink: Sink<Byte>,
    /// No more input will come to `sink`.
    pub exhausted: Input<Bit>,
    pub push: Output<Bit>,
    pub value: Output<Byte>,
    pub full: Input<Bit>,
    pub finished: Output<Bit>,
    pub failed: Output<Bit>,
    pub index: Input<Byte>,
    pub done_byte: Output<Byte>,
    codec: StreamCore,
    tally: Tally,
    ending: DFF<Bit>,
    ended: DFF<Bit>,
    pushed: DFF<Bit>,
    offering: Wire<Bit>,
    beat_in: Wire<Bit>,
    beat_out: Wire<Bit>,
}

#[logic]
impl Worker {
    pub fn new(design: &Design) -> Self {
        Self { codec: StreamCore::new(design), ..Self::default() }
    }

    fn update(&mut self) {
        self.codec.clk.next = self.clock.val();
        self.codec.rst.next = self.reset.val();
        self.codec.cfg.next = self.cfg.val();

        // The last beat is an empty one.
        self.offering.next = (self.sink.valid.val() || self.ending.q.val())
            && !self.ended.q.val()
            && !self.tally.finished.val();
        self.beat_in.next = self.offering.val() && self.codec.s_axis.tready.val();
        self.codec.s_axis.tvalid.next = self.offering.val();
        self.codec.s_axis.tdata.next = bits::<PAIR_BITS>(self.sink.data.val());
        self.codec.s_axis.tkeep.next = bits::<2>(!self.ending.q.val());
        self.codec.s_axis.tlast.next = self.ending.q.val();
        self.sink.ready.next = self.beat_in.val();
        self.ending.d.next = self.exhausted.val();
        self.ended.d.next = self.ended.q.val() || (self.ending.q.val() && self.beat_in.val());

        self.codec.m_axis.tready.next = !self.full.val() && !self.pushed.q.val();
        self.beat_out.next =
            self.codec.m_axis.tvalid.val() && !self.full.val() && !self.pushed.q.val();
        self.push.next = self.beat_out.val() && self.codec.m_axis.tkeep.val().get_bit(0);
        self.value.next = bits::<BYTE_BITS>(self.codec.m_axis.tdata.val());
        self.pushed.d.next = self.beat_out.val();

        self.tally.beat_in.next = self.beat_in.val();
        self.tally.byte_in.next = self.beat_in.val() && !self.ending.q.val();
        self.tally.byte_out.next = self.push.val();
        self.tally.last_out.next = self.beat_out.val() && self.codec.m_axis.tlast.val();
        self.tally.error_code.next = self.codec.error_code.val();
        self.tally.cam_dropped.next = self.codec.cam_dropped.val();
        self.tally.index.next = self.index.val();
        self.done_byte.next = self.tally.value.val();
        self.finished.next = self.tally.finished.val();
        self.failed.next = self.tally.failed.val();
        if self.reset.val() {
            self.ending.d.next = false;
            self.ended.d.next = false;
            self.pushed.d.next = false;
        }
    }
}
