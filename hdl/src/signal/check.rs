use super::shape::CUTTER_STEPS;
use super::{Sample, Shape, Tag, Trailer};
use crate::blocks::checksum::shifted;
use crate::prelude::*;

const ADDRESS_BITS: usize = 8;
/// The CRCs that are kept, which is those of more steps than the pipeline has.
pub const DEPTH: usize = 1 << ADDRESS_BITS;
const UPPER_BITS: usize = WIDE_BITS - 32;

/// gzip's CRC-32 of the samples, a row on every step.
///
/// The cutter closes a segment long after its last row has passed here. So each step's CRC goes into a RAM, and the
/// one that is `due` is read back. It is held, with its trailer, until the framer has `taken` it.
#[block]
pub struct Check {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub row: Vec<Input<Sample>>,
    pub tag: Input<Tag>,
    pub due: Input<Bit>,
    pub trailer: Input<Trailer>,
    pub has_sum: Output<Bit>,
    pub sum: Output<Word<32>>,
    pub held_trailer: Output<Trailer>,
    pub taken: Input<Bit>,
    /// An aligner sends some samples twice.
    masks_lanes: Fixed<Bit>,
    sample_bits: Vec<Fixed<Byte>>,
    start: Fixed<Word<32>>,
    ahead: Fixed<Byte>,
    /// What a row's shifts make of the CRC, and of the row's bits above the first 32.
    spread: Affine<32, 32>,
    spread_upper: Affine<UPPER_BITS, 32>,
    lower: DFF<Word<32>>,
    upper: DFF<Word<32>>,
    counts: DFF<Bit>,
    state: DFF<Word<32>>,
    write_at: DFF<Word<5>>,
    read_at: DFF<Word<5>>,
    sums_ram: Ram<ADDRESS_BITS, 32>,
    holding: DFF<Bit>,
    own_trailer: DFF<Trailer>,
    all_bits: Wire<Wide>,
}

#[logic]
impl Check {
    pub fn new(shape: Shape, header: &[u8]) -> Self {
        let (sample_bits, row_bits) = (8 * shape.sample_bytes(), 8 * shape.beat_bytes()[0]);
        // A row's CRC is written two steps after it is given.
        let steps = shape.steps_to_cutter() + CUTTER_STEPS[1] - 2;
        Self {
            row: several(shape.lanes),
            masks_lanes: Fixed::new(shape.has_aligner),
            sample_bits: (0..shape.lanes).map(|lane| Fixed::of(lane * sample_bits)).collect(),
            start: Fixed::of(!crc32fast::hash(header)),
            ahead: Fixed::of(steps),
            spread: Affine::of_bits(|bit| shifted(1 << bit, row_bits)),
            spread_upper: Affine::of_bits(|bit| {
                row_bits.checked_sub(33 + bit).map_or(0, |after| shifted(1, after + 1))
            }),
            sums_ram: Ram::new(ADDRESS_BITS, 32),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.all_bits.next = 0.into();
        for i in 0..self.row.len() {
            if self.tag.val().fresh.get_bit(i) || !self.masks_lanes.val() {
                self.all_bits.next = self.all_bits.val()
                    | (self.row[i].val().get_bits::<WIDE_BITS>(0) << self.sample_bits[i].val());
            }
        }
        self.spread_upper.given.next = self.all_bits.val().get_bits::<UPPER_BITS>(32);
        self.spread.given.next = self.state.q.val() ^ self.lower.q.val();
        self.sums_ram.port.write.next = self.step.val();
        self.sums_ram.port.write_address.next = bits::<ADDRESS_BITS>(self.write_at.q.val());
        self.sums_ram.port.write_data.next = self.state.q.val();
        self.sums_ram.port.read.next = self.step.val() && self.due.val();
        self.sums_ram.port.read_address.next = bits::<ADDRESS_BITS>(self.read_at.q.val());
        self.sum.next = !self.sums_ram.port.read_data.val();
        self.has_sum.next = self.holding.q.val();
        self.held_trailer.next = self.own_trailer.q.val();

        self.holding.d.next = !self.reset.val()
            && ((self.holding.q.val() && !self.taken.val()) || (self.step.val() && self.due.val()));
        if self.step.val() {
            self.lower.d.next = bits::<32>(self.all_bits.val());
            self.upper.d.next = self.spread_upper.result.val();
            self.counts.d.next = self.tag.val().counts;
            if self.counts.q.val() {
                self.state.d.next = self.spread.result.val() ^ self.upper.q.val();
            }
            self.write_at.d.next = self.write_at.q.val() + 1;
            self.read_at.d.next = self.read_at.q.val() + 1;
            if self.due.val() {
                self.own_trailer.d.next = self.trailer.val();
            }
            if self.reset.val() {
                self.state.d.next = self.start.val();
                self.write_at.d.next = bits::<5>(self.ahead.val());
                self.read_at.d.next = 0.into();
            }
        }
    }
}
