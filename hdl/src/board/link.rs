use super::buffer::Buffer;
use super::planner::Planner;
use super::receiver::Receiver;
use super::replies::Greeter;
use super::sender::{Order, Sender};
use super::session::Session;
use super::worker::Worker;
use crate::prelude::*;
use lzwcam_protocol::frame::LEAST_WINDOW;

/// The board's side of the protocol, between the UARTs, with the core inside.
/// Input reaches the core only once its frame has proved good.
#[block]
pub struct Link {
    pub reset: Input<Bit>,
    pub heard: Input<Bit>,
    pub heard_byte: Input<Byte>,
    pub source: Source<Byte>,
    pub busy: Output<Bit>,
    pub failed: Output<Bit>,
    receiver: Receiver,
    session: Session,
    inbox: Buffer,
    worker: Worker,
    outbox: Buffer,
    planner: Planner,
    greeter: Greeter,
    sender: Sender,
    payload: DFF<Byte>,
    /// The grant, and what it stands for.
    grant: DFF<Byte>,
    taken: DFF<Level>,
    /// The byte that was heard is input, for which there is room; or for which there is none.
    pushing: DFF<Bit>,
    overrun: DFF<Bit>,
}

#[logic]
impl Link {
    pub fn new(design: &Design) -> Self {
        Self {
            session: Session::new(design),
            inbox: Buffer::new(design.window()),
            outbox: Buffer::new(LEAST_WINDOW),
            worker: Worker::new(design),
            greeter: Greeter::new(design),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.inbox.reset.next = self.session.restart.val();
        self.worker.reset.next = self.session.restart.val();
        self.outbox.reset.next = self.session.restart.val();
        self.planner.reset.next = self.session.restart.val();
        self.sender.reset.next = self.session.restart.val();
        self.busy.next = self.session.started.val() && !self.planner.silent.val();
        self.failed.next = self.session.refused.val() || self.worker.failed.val();

        self.receiver.heard.next = self.heard.val();
        self.receiver.value.next = self.heard_byte.val();
        self.session.good.next = self.receiver.good.val();
        self.pushing.d.next = self.receiver.data.val() && !self.inbox.full.val();
        self.overrun.d.next = self.receiver.data.val() && self.inbox.full.val();
        self.session.bad.next = self.receiver.bad.val() || self.overrun.q.val();
        self.session.heading.next = self.receiver.heading.val();
        self.session.resume.next = self.planner.resume.val();
        self.inbox.push.next = self.pushing.q.val();
        self.inbox.value.next = self.heard_byte.val();
        self.inbox.commit.next = self.session.commit.val();

        Source::<Byte>::join(&mut self.inbox.source, &mut self.worker.sink);
        self.worker.ends.next = self.session.ended.val() && !self.inbox.any_waiting.val();
        self.worker.pauses.next = self.session.flushing.val() && !self.inbox.any_waiting.val();
        self.worker.resume.next = self.planner.resume.val();
        self.worker.measuring.next = self.session.measuring.val();
        self.worker.cfg.next = self.session.cfg.val();

        self.worker.full.next = self.outbox.full.val();
        self.outbox.push.next = self.worker.push.val();
        self.outbox.value.next = self.worker.value.val();
        self.outbox.commit.next = true;

        self.planner.greet.next = self.session.greet.val();
        self.planner.greeting_length.next = self.greeter.length.val();
        self.planner.refused.next = self.session.refused.val();
        self.planner.ended.next = self.worker.ended.val();
        self.planner.paused.next = self.worker.paused.val();
        self.planner.progress.next = self.worker.progress.val();
        self.planner.any_output.next = self.outbox.any_waiting.val();
        self.planner.output_waiting.next = self.outbox.waiting.val();
        self.taken.d.next = self.inbox.taken.val();
        self.planner.input_taken.next = self.taken.q.val();
        self.planner.grant_taken.next = self.sender.grant_taken.val();
        Source::<Order>::join(&mut self.planner.orders, &mut self.sender.orders);

        self.greeter.nonce.next = self.session.nonce.val();
        self.greeter.index.next = self.sender.index.val();
        self.worker.index.next = self.sender.index.val();
        self.payload.d.next = self.outbox.source.data.val();
        if self.sender.kind.val() == KIND_HELLO {
            self.payload.d.next = self.greeter.value.val();
        } else if self.sender.kind.val() == KIND_DONE {
            self.payload.d.next = self.worker.done_byte.val();
        }
        self.sender.payload.next = self.payload.q.val();
        self.outbox.source.ready.next =
            self.sender.payload_taken.val() && self.sender.kind.val() == KIND_DATA;
        self.grant.d.next = bits::<BYTE_BITS>(self.inbox.taken.val() >> GRANT_SHIFT);
        if self.session.coarse_grants.val() {
            self.grant.d.next = bits::<BYTE_BITS>(self.inbox.taken.val() >> COARSE_GRANT_SHIFT);
        }
        self.sender.grant.next = self.grant.q.val();
        Source::<Byte>::link(&mut self.source, &mut self.sender.source);
    }
}
