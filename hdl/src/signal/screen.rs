use super::{Lanes, Sample, Shape};
use crate::prelude::*;

/// A bit for each byte of a beat.
type Keep = Word<{ WIDE_BITS / BYTE_BITS }>;

/// What a beat had. The lanes of each kind are the lowest.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Taken {
    /// The lanes that have a byte, and those that have a whole sample.
    pub present: Lanes,
    pub whole: Lanes,
    pub is_full: Bit,
    /// The bytes of a sample that is not whole.
    pub tail: Word<2>,
    /// It is a flush, or it is `last`.
    pub ends: Bit,
    pub last: Bit,
}

/// Takes beats apart into lanes, with zeros for the bytes that are not kept and for the zero bits. A beat that breaks the
/// rules ends the packet, and is dropped.
///
/// Latency: one step. After a flush it takes no beat until `resume`.
#[block]
pub struct Screen {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub sink: Sink<Beat>,
    pub resume: Input<Bit>,
    pub sample: Vec<Output<Sample>>,
    pub taken: Output<Taken>,
    pub refused: Output<Bit>,
    all_bytes: Fixed<Keep>,
    first_bytes: Fixed<Keep>,
    to_last_byte: Fixed<Byte>,
    sample_bytes: Fixed<Word<3>>,
    read_bits: Fixed<Sample>,
    /// For each lane, its first byte.
    offset: Vec<Fixed<Byte>>,
    open: DFF<Bit>,
    lane_byte: Vec<DFF<Byte>>,
    kept: DFF<Keep>,
    is_full: DFF<Bit>,
    is_bad: DFF<Bit>,
    ends: DFF<Bit>,
    last: DFF<Bit>,
    failed: DFF<Bit>,
    takes: Wire<Bit>,
    keep: Wire<Keep>,
    offered: Wire<Wide>,
    data: Wire<Wide>,
    may_be_partial: Wire<Bit>,
    tail: Wire<Word<3>>,
    present: Wire<Lanes>,
    whole: Wire<Lanes>,
}

#[logic]
impl Screen {
    pub fn new(shape: Shape) -> Self {
        let (bytes, all) = (shape.sample_bytes(), shape.beat_bytes()[0]);
        let read_bits =
            shape.signal.zero_masks().iter().rfold(0, |all, &it| all << 8 | u64::from(!it));
        Self {
            sample: several(shape.lanes),
            lane_byte: several(all),
            all_bytes: Fixed::mask(all as u8),
            first_bytes: Fixed::of((0..all).step_by(bytes).map(|at| 1 << at).sum::<u32>()),
            to_last_byte: Fixed::of(bytes - 1),
            sample_bytes: Fixed::mask(bytes as u8),
            read_bits: Fixed::of(read_bits),
            offset: (0..all).step_by(bytes).map(Fixed::of).collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sink.ready.next = self.step.val() && self.open.q.val();
        self.refused.next = self.failed.q.val();
        self.takes.next = self.sink.valid.val() && self.open.q.val() && !self.is_bad.q.val();
        self.keep.next = ((bits::<16>(self.sink.data.val().top_keep) << 4)
            | (bits::<16>(self.sink.data.val().upper_keep) << 2)
            | bits::<16>(self.sink.data.val().keep))
            & self.all_bytes.val();
        self.may_be_partial.next = !((self.keep.val() >> 1) & !self.keep.val()).any()
            && (self.sink.data.val().last
                || (self.sink.data.val().flush
                    && !(((self.keep.val() >> self.to_last_byte.val()) ^ self.keep.val())
                        & self.first_bytes.val())
                    .any()));
        self.offered.next = (bits::<WIDE_BITS>(self.sink.data.val().top) << SAMPLE_BITS)
            | (bits::<WIDE_BITS>(self.sink.data.val().upper) << PAIR_BITS)
            | bits::<WIDE_BITS>(self.sink.data.val().bytes);
        self.data.next = 0.into();
        for i in 0..self.lane_byte.len() {
            self.data.next = self.data.val()
                | (self.lane_byte[i].q.val().get_bits::<WIDE_BITS>(0) << (BYTE_BITS * i));
        }

        self.tail.next = 0.into();
        self.present.next = 0.into();
        self.whole.next = 0.into();
        for i in 0..self.sample.len() {
            self.sample[i].next = (self.data.val() >> (self.offset[i].val() << 3))
                .get_bits::<SAMPLE_BITS>(0)
                & self.read_bits.val();
            self.present.next = self
                .present
                .val()
                .replace_bit(i, (self.kept.q.val() >> self.offset[i].val()).get_bit(0));
            self.whole.next = self.whole.val().replace_bit(
                i,
                (self.kept.q.val() >> (self.offset[i].val() + self.to_last_byte.val())).get_bit(0),
            );
        }
        for i in 0..self.sample.len() {
            if !self.whole.val().get_bit(i) {
                self.tail.next = self.tail.val()
                    | ((self.kept.q.val() >> self.offset[i].val()).get_bits::<3>(0)
                        & self.sample_bytes.val());
            }
        }
        self.taken.next.is_full = self.is_full.q.val();
        self.taken.next.ends = self.ends.q.val() || self.is_bad.q.val();
        self.taken.next.last = self.last.q.val() || self.is_bad.q.val();
        self.taken.next.present = 0.into();
        self.taken.next.whole = 0.into();
        self.taken.next.tail = 0.into();
        if !self.is_bad.q.val() {
            self.taken.next.present = self.present.val();
            self.taken.next.whole = self.whole.val();
            self.taken.next.tail =
                (bits::<2>(self.tail.val().get_bit(1)) << 1) | bits::<2>(self.tail.val().xor());
        }

        if self.step.val() {
            for i in 0..self.lane_byte.len() {
                self.lane_byte[i].d.next = 0.into();
                if self.takes.val() && self.keep.val().get_bit(i) {
                    self.lane_byte[i].d.next =
                        self.offered.val().get_bits::<BYTE_BITS>(BYTE_BITS * i);
                }
            }
            self.kept.d.next = 0.into();
            if self.takes.val() {
                self.kept.d.next = self.keep.val();
            }
            self.is_full.d.next = self.takes.val() && self.keep.val() == self.all_bytes.val();
            self.is_bad.d.next = self.takes.val()
                && self.keep.val().any()
                && self.keep.val() != self.all_bytes.val()
                && !self.may_be_partial.val();
            self.last.d.next = self.sink.data.val().last;
            self.ends.d.next =
                self.takes.val() && (self.sink.data.val().last || self.sink.data.val().flush);
            self.failed.d.next = (self.failed.q.val() || self.is_bad.q.val()) && !self.reset.val();
            self.open.d.next = !self.reset.val()
                && (self.resume.val()
                    || (self.open.q.val()
                        && !self.is_bad.q.val()
                        && !(self.sink.valid.val()
                            && (self.sink.data.val().last || self.sink.data.val().flush))));
            if self.reset.val() {
                self.kept.d.next = 0.into();
                self.is_full.d.next = false;
                self.is_bad.d.next = false;
                self.ends.d.next = false;
            }
        }
    }
}
