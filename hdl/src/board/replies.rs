//! What the board says of itself and of a job.

use crate::prelude::*;
use lzwcam_link::message::{Done, Greeting, VERSION};

const COUNT_BYTES: usize = Done::BYTES_IN.end - Done::BYTES_IN.start;
const CYCLE_BYTES: usize = Done::CYCLES.end - Done::CYCLES.start;

/// The payload of a greeting, by its bytes. Combinational.
#[block]
pub struct Greeter {
    pub nonce: Input<Pair>,
    pub index: Input<Byte>,
    pub value: Output<Byte>,
    pub length: Output<Byte>,
    text: Vec<Fixed<Byte>>,
    text_length: Fixed<Byte>,
}

#[logic]
impl Greeter {
    pub fn new(design: &Design) -> Self {
        let build = [
            env!("CARGO_PKG_VERSION_MAJOR"),
            env!("CARGO_PKG_VERSION_MINOR"),
            env!("CARGO_PKG_VERSION_PATCH"),
        ];
        let build = build.map(|part| part.parse().unwrap_or(u8::MAX));
        let text = Greeting {
            nonce: 0,
            version: VERSION,
            clock_hz: design.board.clock_hz as u32,
            build,
            bits: design.bits,
            cam: Some(design.cam),
            segments: true,
        }
        .encode();
        Self {
            text_length: Fixed::of(text.len()),
            text: text.into_iter().map(Fixed::of).collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.length.next = self.text_length.val();
        self.value.next = 0.into();
        for i in Greeting::NONCE.start..Greeting::NONCE.end {
            if self.index.val() == i {
                self.value.next = self.nonce.val().get_bits::<BYTE_BITS>(BYTE_BITS * i);
            }
        }
        for i in Greeting::NONCE.end..self.text.len() {
            if self.index.val() == i {
                self.value.next = self.text[i].val();
            }
        }
    }
}

/// Counts a job, and gives the payload of its `Done` by its bytes. The counts stop with the last
/// output beat.
#[block]
pub struct Tally {
    pub reset: Input<Bit>,
    pub beat_in: Input<Bit>,
    pub byte_in: Input<Bit>,
    pub byte_out: Input<Bit>,
    pub last_out: Input<Bit>,
    pub error_code: Input<ErrorCode>,
    pub cam_dropped: Input<Word<DROPPED_BITS>>,
    pub finished: Output<Bit>,
    pub failed: Output<Bit>,
    pub index: Input<Byte>,
    pub value: Output<Byte>,
    running: DFF<Bit>,
    over: DFF<Bit>,
    count_in: DFF<Bit>,
    count_out: DFF<Bit>,
    status: DFF<ErrorCode>,
    dropped: DFF<Word<DROPPED_BITS>>,
    bytes_in: DFF<Word<{ COUNT_BYTES * BYTE_BITS }>>,
    bytes_out: DFF<Word<{ COUNT_BYTES * BYTE_BITS }>>,
    cycles: DFF<Word<{ CYCLE_BYTES * BYTE_BITS }>>,
}

#[logic]
impl Tally {
    fn update(&mut self) {
        self.finished.next = self.over.q.val();
        self.failed.next = self.status.q.val() != NO_FAULT && self.status.q.val() != MISSING_EOI;
        self.count_in.d.next = self.byte_in.val();
        self.count_out.d.next = self.byte_out.val();
        self.running.d.next = (self.running.q.val() || self.beat_in.val()) && !self.over.q.val();
        if self.count_in.q.val() {
            self.bytes_in.d.next = self.bytes_in.q.val() + 1;
        }
        if self.count_out.q.val() {
            self.bytes_out.d.next = self.bytes_out.q.val() + 1;
        }
        if self.running.q.val() {
            self.cycles.d.next = self.cycles.q.val() + 1;
        }
        if self.last_out.val() {
            self.over.d.next = true;
            self.status.d.next = self.error_code.val();
            self.dropped.d.next = self.cam_dropped.val();
        }
        if self.reset.val() {
            self.running.d.next = false;
            self.over.d.next = false;
            self.count_in.d.next = false;
            self.count_out.d.next = false;
            self.status.d.next = NO_FAULT;
            self.bytes_in.d.next = 0.into();
            self.bytes_out.d.next = 0.into();
            self.cycles.d.next = 0.into();
        }

        self.value.next = bits::<BYTE_BITS>(self.status.q.val());
        for i in 0..2 {
            if self.index.val() == DONE_CAM_DROPPED + i {
                self.value.next = self.dropped.q.val().get_bits::<BYTE_BITS>(BYTE_BITS * i);
            }
        }
        for i in 0..COUNT_BYTES {
            if self.index.val() == DONE_BYTES_IN + i {
                self.value.next = self.bytes_in.q.val().get_bits::<BYTE_BITS>(BYTE_BITS * i);
            }
            if self.index.val() == DONE_BYTES_OUT + i {
                self.value.next = self.bytes_out.q.val().get_bits::<BYTE_BITS>(BYTE_BITS * i);
            }
        }
        for i in 0..CYCLE_BYTES {
            if self.index.val() == DONE_CYCLES + i {
                self.value.next = self.cycles.q.val().get_bits::<BYTE_BITS>(BYTE_BITS * i);
            }
        }
    }
}
