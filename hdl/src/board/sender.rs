use super::crc::Crc;
use crate::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Sending {
    Nothing,
    Sync,
    Tag,
    Length,
    Payload,
    Grant,
    Check,
}

/// A frame to send.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Order {
    pub kind: FrameKind,
    pub length: Byte,
}

/// Sends frames, fast enough to leave no gap on the line. It takes an order between frames.
///
/// `payload` must be the byte at `index` within eight clocks. The grant is read near the end of a
/// frame, so that it is as fresh as can be.
#[block]
pub struct Sender {
    pub reset: Input<Bit>,
    pub orders: Sink<Order>,
    pub kind: Output<FrameKind>,
    pub index: Output<Byte>,
    pub payload: Input<Byte>,
    pub payload_taken: Output<Bit>,
    pub grant: Input<Byte>,
    pub grant_taken: Output<Bit>,
    pub source: Source<Byte>,
    crc: Crc,
    sending: DFF<Sending>,
    order: DFF<Order>,
    number: DFF<Sequence>,
    position: DFF<Byte>,
    value: DFF<Byte>,
    valid: DFF<Bit>,
    fresh: DFF<Bit>,
    /// `value` is a byte of the CRC itself.
    checking: DFF<Bit>,
    /// On this clock it takes the next byte.
    load: DFF<Bit>,
    is_idle: DFF<Bit>,
    following: DFF<Byte>,
    is_last: DFF<Bit>,
}

#[logic]
impl Sender {
    fn update(&mut self) {
        self.source.data.next = self.value.q.val();
        self.source.valid.next = self.valid.q.val();
        self.orders.ready.next = self.is_idle.q.val();
        self.kind.next = self.order.q.val().kind;
        self.index.next = self.position.q.val();
        self.load.d.next = !self.valid.q.val()
            && !self.load.q.val()
            && !self.crc.busy.val()
            && self.sending.q.val() != Sending::Nothing;
        self.is_idle.d.next = self.sending.q.val() == Sending::Nothing && !self.valid.q.val();
        self.following.d.next = self.position.q.val() + 1;
        self.is_last.d.next = self.following.q.val() == self.order.q.val().length;
        self.payload_taken.next = self.load.q.val() && self.sending.q.val() == Sending::Payload;
        self.grant_taken.next = self.load.q.val() && self.sending.q.val() == Sending::Grant;

        self.crc.restart.next =
            self.sending.q.val() == Sending::Nothing || self.sending.q.val() == Sending::Tag;
        self.crc.feed.next = self.fresh.q.val();
        // Fed its own low byte, the CRC shifts down and brings the next one.
        self.crc.value.next = self.value.q.val();
        if self.checking.q.val() {
            self.crc.value.next = !self.value.q.val();
        }

        self.fresh.d.next = self.load.q.val();
        if self.source.ready.val() {
            self.valid.d.next = false;
        }
        if self.orders.ready.val() && self.orders.valid.val() {
            self.order.d.next = self.orders.data.val();
            self.sending.d.next = Sending::Sync;
            self.is_idle.d.next = false;
        }
        if self.load.q.val() {
            self.valid.d.next = true;
            self.position.d.next = 0.into();
            self.checking.d.next = self.sending.q.val() == Sending::Check;
            match self.sending.q.val() {
                Sending::Sync => {
                    self.value.d.next = SYNC;
                    self.sending.d.next = Sending::Tag;
                }
                Sending::Tag => {
                    self.value.d.next = (bits::<BYTE_BITS>(self.order.q.val().kind) << KIND_AT)
                        | bits::<BYTE_BITS>(self.number.q.val());
                    self.number.d.next = self.number.q.val() + 1;
                    self.sending.d.next = Sending::Length;
                }
                Sending::Length => {
                    self.value.d.next = self.order.q.val().length;
                    self.sending.d.next = Sending::Payload;
                    if self.order.q.val().length == 0 {
                        self.sending.d.next = Sending::Grant;
                    }
                }
                Sending::Payload => {
                    self.value.d.next = self.payload.val();
                    self.position.d.next = self.following.q.val();
                    if self.is_last.q.val() {
                        self.sending.d.next = Sending::Grant;
                    }
                }
                Sending::Grant => {
                    self.value.d.next = self.grant.val();
                    self.sending.d.next = Sending::Check;
                }
                _ => {
                    self.value.d.next = !bits::<BYTE_BITS>(self.crc.remainder.val());
                    self.position.d.next = self.following.q.val();
                    if bits::<2>(self.position.q.val()).all() {
                        self.sending.d.next = Sending::Nothing;
                    }
                }
            }
        }
        if self.reset.val() {
            self.sending.d.next = Sending::Nothing;
            self.number.d.next = 0.into();
            self.load.d.next = false;
            self.valid.d.next = false;
        }
    }
}
