use super::sender::Order;
use crate::prelude::*;

/// Chooses the next frame: a greeting, a refusal, a full frame of output, the rest of the output
/// and then `Done` or `Flush`, or else a bare grant. Its order is some clocks old, which a frame's length covers.
#[block]
pub struct Planner {
    pub reset: Input<Bit>,
    /// With `reset`: a hello caused it.
    pub greet: Input<Bit>,
    pub greeting_length: Input<Byte>,
    pub refused: Input<Bit>,
    /// The job's output is all in its buffer, or a segment's is.
    pub ended: Input<Bit>,
    pub paused: Input<Bit>,
    /// That segment has gone.
    pub resume: Output<Bit>,
    /// Each change is worth a bare grant.
    pub progress: Input<Bit>,
    pub any_output: Input<Bit>,
    pub output_waiting: Input<Level>,
    pub input_taken: Input<Level>,
    pub grant_taken: Input<Bit>,
    pub orders: Source<Order>,
    /// `Done` or a refusal has gone, and nothing follows.
    pub silent: Output<Bit>,
    order: DFF<Order>,
    valid: DFF<Bit>,
    greeting_due: DFF<Bit>,
    closed: DFF<Bit>,
    resuming: DFF<Bit>,
    /// `ended` or `paused`, delayed until the last byte is counted in all that follows.
    settled: DFF<Word<6>>,
    has_frame: DFF<Bit>,
    rest: DFF<Byte>,
    reported: DFF<Level>,
    reported_progress: DFF<Bit>,
    has_news: DFF<Bit>,
}

#[logic]
impl Planner {
    fn update(&mut self) {
        self.orders.data.next = self.order.q.val();
        self.orders.valid.next = self.valid.q.val();
        self.silent.next = self.closed.q.val();
        self.resume.next = self.resuming.q.val();
        self.settled.d.next =
            (self.settled.q.val() << 1) | bits::<6>(self.ended.val() || self.paused.val());
        self.has_frame.d.next = (self.output_waiting.val() & WHOLE_FRAMES).any();
        self.rest.d.next = bits::<BYTE_BITS>(self.output_waiting.val());
        self.has_news.d.next = self.progress.val() != self.reported_progress.q.val()
            || ((self.input_taken.val() ^ self.reported.q.val()) & WHOLE_FRAMES).any();
        if self.grant_taken.val() {
            self.reported.d.next = self.input_taken.val();
            self.reported_progress.d.next = self.progress.val();
        }

        self.valid.d.next = !self.closed.q.val();
        self.order.d.next.kind = KIND_DATA;
        self.order.d.next.length = 0.into();
        if self.greeting_due.q.val() {
            self.order.d.next.kind = KIND_HELLO;
            self.order.d.next.length = self.greeting_length.val();
        } else if self.refused.val() {
            self.order.d.next.kind = KIND_REFUSAL;
        } else if self.has_frame.q.val() {
            self.order.d.next.length = MAX_PAYLOAD;
        } else if !self.settled.q.val().get_bit(5) {
            self.valid.d.next = self.has_news.q.val() && !self.closed.q.val();
        } else if self.any_output.val() {
            self.order.d.next.length = self.rest.q.val();
        } else if self.paused.val() {
            self.order.d.next.kind = KIND_FLUSH;
        } else {
            self.order.d.next.kind = KIND_DONE;
            self.order.d.next.length = DONE_BYTES;
        }

        self.resuming.d.next = false;
        if self.valid.q.val() && self.orders.ready.val() {
            self.greeting_due.d.next = false;
            self.resuming.d.next = self.order.q.val().kind == KIND_FLUSH;
            self.closed.d.next =
                self.order.q.val().kind == KIND_DONE || self.order.q.val().kind == KIND_REFUSAL;
        }
        if self.reset.val() {
            self.valid.d.next = false;
            self.greeting_due.d.next = self.greet.val();
            self.closed.d.next = false;
            self.settled.d.next = 0.into();
            self.reported.d.next = 0.into();
            self.reported_progress.d.next = false;
            self.has_frame.d.next = false;
        }
    }
}
