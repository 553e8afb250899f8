//! What a board says of a job.

use super::replies::Picker;
use crate::blocks::checksum::shifts;
use crate::prelude::*;
use lzwcam_protocol::message::Done;

const HALF_BITS: usize = (Done::CYCLES.end - Done::CYCLES.start) * BYTE_BITS / 2;

/// A long counter, in two halves so that it is fast. It is up to three clocks late.
#[block]
struct Counter {
    reset: Input<Bit>,
    amount: Input<Word<3>>,
    /// Only a wide core adds more than 7 at once.
    eights: Input<Word<2>>,
    total: Output<Word<{ 2 * HALF_BITS }>>,
    half: Fixed<FieldWidth>,
    added: DFF<Word<3>>,
    added_eights: DFF<Word<2>>,
    low: DFF<Word<HALF_BITS>>,
    /// The low half's top bit, a clock ago. When that falls, it carries.
    was_high: DFF<Bit>,
    carry: DFF<Bit>,
    high: DFF<Word<HALF_BITS>>,
    is_high: Wire<Bit>,
}

#[logic]
impl Counter {
    fn new() -> Self {
        Self { half: Fixed::of(HALF_BITS), ..Self::default() }
    }

    fn update(&mut self) {
        self.total.next = (bits::<{ 2 * HALF_BITS }>(self.high.q.val()) << self.half.val())
            | bits::<{ 2 * HALF_BITS }>(self.low.q.val());
        self.is_high.next = (self.low.q.val() >> (self.half.val() - 1)).any();
        self.added.d.next = self.amount.val();
        self.low.d.next = self.low.q.val()
            + (bits::<HALF_BITS>(self.added.q.val())
                | (bits::<HALF_BITS>(self.added_eights.q.val()) << 3));
        self.added_eights.d.next = self.eights.val();
        self.was_high.d.next = self.is_high.val();
        self.carry.d.next = self.was_high.q.val() && !self.is_high.val();
        self.high.d.next = self.high.q.val() + bits::<HALF_BITS>(self.carry.q.val());
        if self.reset.val() {
            self.added.d.next = 0.into();
            self.added_eights.d.next = 0.into();
            self.low.d.next = 0.into();
            self.was_high.d.next = false;
            self.carry.d.next = false;
            self.high.d.next = 0.into();
        }
    }
}

/// gzip's CRC-32, of two bytes on every clock. Latency: one clock.
#[block]
struct PairChecksum {
    reset: Input<Bit>,
    feed: Input<Bit>,
    value: Input<Pair>,
    sum: Output<Word<32>>,
    spread: Affine<PAIR_BITS, 32>,
    state: DFF<Word<32>>,
    shifted: Wire<Word<32>>,
}

#[logic]
impl PairChecksum {
    fn new() -> Self {
        Self { spread: shifts(), ..Self::default() }
    }

    fn update(&mut self) {
        self.spread.given.next = bits::<PAIR_BITS>(self.state.q.val()) ^ self.value.val();
        self.shifted.next = (self.state.q.val() >> PAIR_BITS) ^ self.spread.result.val();
        self.sum.next = !self.state.q.val();
        if self.feed.val() {
            self.state.d.next = self.shifted.val();
        }
        if self.reset.val() {
            self.state.d.next = CRC_START;
        }
    }
}

/// Counts a job, and gives the payload of its `Done` by its bytes.
#[block]
pub struct Counters {
    pub reset: Input<Bit>,
    /// These two come equally late.
    pub beat_in: Input<Bit>,
    pub last_out: Input<Bit>,
    pub bytes_in: Input<Word<3>>,
    pub bytes_out: Input<Word<3>>,
    pub eights_in: Input<Word<2>>,
    pub eights_out: Input<Word<2>>,
    /// A beat of a measurement's output.
    pub is_checked: Input<Bit>,
    pub checked: Input<Pair>,
    /// From the last beat on.
    pub error_code: Input<ErrorCode>,
    pub cam_dropped: Input<Word<DROPPED_BITS>>,
    pub index: Input<Byte>,
    pub value: Output<Byte>,
    running: DFF<Bit>,
    over: DFF<Bit>,
    fed: DFF<Bit>,
    food: DFF<Pair>,
    count_in: Counter,
    count_out: Counter,
    cycles: Counter,
    checksum: PairChecksum,
    picker: Picker,
}

#[logic]
impl Counters {
    pub fn new() -> Self {
        Self {
            count_in: Counter::new(),
            count_out: Counter::new(),
            cycles: Counter::new(),
            checksum: PairChecksum::new(),
            picker: Picker::new(Done::CHECK.end),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.over.d.next = (self.over.q.val() || self.last_out.val()) && !self.reset.val();
        self.running.d.next =
            (self.running.q.val() || self.beat_in.val()) && !self.over.q.val() && !self.reset.val();
        self.cycles.amount.next = bits::<3>(self.running.q.val());
        self.count_out.amount.next = self.bytes_out.val();
        self.count_in.amount.next = self.bytes_in.val();
        self.count_out.eights.next = self.eights_out.val();
        self.count_in.eights.next = self.eights_in.val();
        if self.over.q.val() {
            self.count_in.eights.next = 0.into();
            self.count_in.amount.next = 0.into();
        }
        self.fed.d.next = self.is_checked.val() && !self.reset.val();
        self.food.d.next = self.checked.val();
        self.checksum.feed.next = self.fed.q.val();
        self.checksum.value.next = self.food.q.val();

        self.picker.index.next = self.index.val();
        self.value.next = self.picker.value.val();
        for at in Done::ERROR_CODE.start..Done::ERROR_CODE.end {
            self.picker.bytes[at].next = bits::<BYTE_BITS>(self.error_code.val());
        }
        for at in Done::CAM_DROPPED.start..Done::CAM_DROPPED.end {
            self.picker.bytes[at].next =
                self.cam_dropped.val().get_bits::<BYTE_BITS>(BYTE_BITS * (at - DONE_CAM_DROPPED));
        }
        for at in Done::BYTES_IN.start..Done::BYTES_IN.end {
            self.picker.bytes[at].next =
                self.count_in.total.val().get_bits::<BYTE_BITS>(BYTE_BITS * (at - DONE_BYTES_IN));
        }
        for at in Done::BYTES_OUT.start..Done::BYTES_OUT.end {
            self.picker.bytes[at].next =
                self.count_out.total.val().get_bits::<BYTE_BITS>(BYTE_BITS * (at - DONE_BYTES_OUT));
        }
        for at in Done::CYCLES.start..Done::CYCLES.end {
            self.picker.bytes[at].next =
                self.cycles.total.val().get_bits::<BYTE_BITS>(BYTE_BITS * (at - DONE_CYCLES));
        }
        for at in Done::CHECK.start..Done::CHECK.end {
            self.picker.bytes[at].next =
                self.checksum.sum.val().get_bits::<BYTE_BITS>(BYTE_BITS * (at - DONE_CHECK));
        }
    }
}
