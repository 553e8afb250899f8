use super::crc::Crc;
use crate::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum Expecting {
    Sync,
    Tag,
    Length,
    Payload,
    Trailer,
    Verdict,
}

/// A frame's tag, and the last two bytes of its payload.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Heading {
    pub kind: FrameKind,
    pub number: Sequence,
    pub argument: Pair,
}

/// Finds frames in the host's bytes, and checks them. It cannot be stalled, and assumes a dozen
/// clocks between bytes. `good` or `bad` is high for one clock, ten after a frame's last byte.
#[block]
pub struct Receiver {
    pub reset: Input<Bit>,
    pub heard: Input<Bit>,
    pub value: Input<Byte>,
    /// `value` is input for the core, if its frame proves good.
    pub data: Output<Bit>,
    pub good: Output<Bit>,
    pub bad: Output<Bit>,
    pub heading: Output<Heading>,
    crc: Crc,
    expecting: DFF<Expecting>,
    left: DFF<Byte>,
    latest: DFF<Heading>,
    passed: DFF<Bit>,
    failed: DFF<Bit>,
}

#[logic]
impl Receiver {
    fn update(&mut self) {
        self.crc.restart.next = self.expecting.q.val() == Expecting::Sync;
        self.crc.feed.next = self.heard.val();
        self.crc.value.next = self.value.val();
        self.good.next = self.passed.q.val();
        self.bad.next = self.failed.q.val();
        self.heading.next = self.latest.q.val();
        self.data.next = self.heard.val()
            && self.expecting.q.val() == Expecting::Payload
            && self.latest.q.val().kind == KIND_DATA;
        self.passed.d.next = false;
        self.failed.d.next = false;

        if self.heard.val() {
            self.left.d.next = self.left.q.val() - 1;
            match self.expecting.q.val() {
                Expecting::Sync => {
                    if self.value.val() == SYNC {
                        self.expecting.d.next = Expecting::Tag;
                    }
                }
                Expecting::Tag => {
                    self.latest.d.next.number = bits::<SEQUENCE_BITS>(self.value.val());
                    self.latest.d.next.kind = bits::<KIND_BITS>(self.value.val() >> KIND_AT);
                    self.expecting.d.next = Expecting::Length;
                }
                Expecting::Length => {
                    self.left.d.next = self.value.val();
                    self.expecting.d.next = Expecting::Payload;
                    if self.value.val() == 0 {
                        self.left.d.next = TRAILER_BYTES;
                        self.expecting.d.next = Expecting::Trailer;
                    } else if self.value.val() > MAX_PAYLOAD {
                        self.failed.d.next = true;
                        self.expecting.d.next = Expecting::Sync;
                    }
                }
                Expecting::Payload => {
                    self.latest.d.next.argument = (self.latest.q.val().argument >> BYTE_BITS)
                        | (bits::<PAIR_BITS>(self.value.val()) << BYTE_BITS);
                    if self.left.q.val() == 1 {
                        self.left.d.next = TRAILER_BYTES;
                        self.expecting.d.next = Expecting::Trailer;
                    }
                }
                _ => {
                    if self.left.q.val() == 1 {
                        self.expecting.d.next = Expecting::Verdict;
                    }
                }
            }
        }
        if self.expecting.q.val() == Expecting::Verdict && !self.crc.busy.val() {
            self.passed.d.next = self.crc.remainder.val() == CRC_RESIDUE;
            self.failed.d.next = self.crc.remainder.val() != CRC_RESIDUE;
            self.expecting.d.next = Expecting::Sync;
        }
        if self.reset.val() {
            self.expecting.d.next = Expecting::Sync;
            self.passed.d.next = false;
            self.failed.d.next = false;
        }
    }
}
