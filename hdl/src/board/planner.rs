use super::sender::Order;
use crate::prelude::*;

/// Chooses the next frame: a greeting, a refusal, a full frame of output, the rest of the output
/// and then `Done`, or else a bare grant. Its order is a clock old, which a frame's length covers.
#[block]
pub struct Planner {
    pub reset: Input<Bit>,
    /// With `reset`: a hello caused it.
    pub greet: Input<Bit>,
    pub greeting_length: Input<Byte>,
    pub refused: Input<Bit>,
    pub finished: Input<Bit>,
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
    /// `finished`, delayed until `output_waiting` has the last byte.
    settled: DFF<Word<4>>,
    reported: DFF<Level>,
}

#[logic]
impl Planner {
    fn update(&mut self) {
        self.orders.data.next = self.order.q.val();
        self.orders.valid.next = self.valid.q.val();
        self.silent.next = self.closed.q.val();
        self.settled.d.next = (self.settled.q.val() << 1) | bits::<4>(self.finished.val());
        if self.grant_taken.val() {
            self.reported.d.next = self.input_taken.val();
        }

        self.valid.d.next = !self.closed.q.val();
        self.order.d.next.kind = KIND_DATA;
        self.order.d.next.length = 0.into();
        if self.greeting_due.q.val() {
            self.order.d.next.kind = KIND_HELLO;
            self.order.d.next.length = self.greeting_length.val();
        } else if self.refused.val() {
            self.order.d.next.kind = KIND_REFUSAL;
        } else if (self.output_waiting.val() & WHOLE_FRAMES).any() {
            self.order.d.next.length = MAX_PAYLOAD;
        } else if self.settled.q.val().all() && self.output_waiting.val().any() {
            self.order.d.next.length = bits::<BYTE_BITS>(self.output_waiting.val());
        } else if self.settled.q.val().all() {
            self.order.d.next.kind = KIND_DONE;
            self.order.d.next.length = DONE_BYTES;
        } else if !((self.input_taken.val() ^ self.reported.q.val()) & WHOLE_FRAMES).any() {
            self.valid.d.next = false;
        }

        if self.valid.q.val() && self.orders.ready.val() {
            self.greeting_due.d.next = false;
            self.closed.d.next =
                self.order.q.val().kind == KIND_DONE || self.order.q.val().kind == KIND_REFUSAL;
        }
        if self.reset.val() {
            self.valid.d.next = false;
            self.greeting_due.d.next = self.greet.val();
            self.closed.d.next = false;
            self.settled.d.next = 0.into();
            self.reported.d.next = 0.into();
        }
    }
}
