use super::Place;
use crate::prelude::*;

const PART_BITS: usize = 14;
const PARTS: usize = 4;

/// Counts the bytes of beats, in 64 bits, at a full clock rate: each carry is known a clock early.
///
/// After a load it needs three clocks before it counts.
#[block]
pub struct Position {
    pub reset: Input<Bit>,
    pub counts: Input<Bit>,
    pub loads: Input<Bit>,
    pub given: Input<Place>,
    pub value: Output<Place>,
    beat_bytes: Fixed<Byte>,
    /// From here up, the low byte wraps on the next beat; and on the one after.
    wraps_from: [Fixed<Byte>; 2],
    offset: [Fixed<Byte>; PARTS],
    below: [Fixed<Word<PARTS>>; PARTS],
    low: DFF<Byte>,
    wraps: DFF<Bit>,
    part: [DFF<Word<PART_BITS>>; PARTS],
    /// A bit for each part: it is all ones; and so are all those below it.
    full: DFF<Word<PARTS>>,
    carried: [DFF<Bit>; PARTS],
    whole: Wire<Place>,
    fills: Wire<Word<PARTS>>,
}

#[logic]
impl Position {
    pub fn new(beat_bytes: usize) -> Self {
        Self {
            beat_bytes: Fixed::of(beat_bytes),
            wraps_from: [1, 2].map(|beats| Fixed::of(256 - beats * beat_bytes)),
            below: std::array::from_fn(|at| Fixed::mask(at as u8)),
            offset: std::array::from_fn(|at| Fixed::of(BYTE_BITS + at * PART_BITS)),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.whole.next = bits::<64>(self.low.q.val());
        self.fills.next = 0.into();
        self.wraps.d.next = self.low.q.val() >= self.wraps_from[0].val();
        if self.counts.val() {
            self.low.d.next = self.low.q.val() + self.beat_bytes.val();
            self.wraps.d.next = !self.wraps.q.val() && self.low.q.val() >= self.wraps_from[1].val();
        }
        for i in 0..PARTS {
            self.whole.next =
                self.whole.val() | (self.part[i].q.val().get_bits::<64>(0) << self.offset[i].val());
            self.fills.next = self.fills.val().replace_bit(i, self.part[i].q.val().all());
            self.carried[i].d.next = (self.full.q.val() | !self.below[i].val()).all();
            if self.counts.val() && self.wraps.q.val() && self.carried[i].q.val() {
                self.part[i].d.next = self.part[i].q.val() + 1;
            }
            if self.loads.val() {
                self.part[i].d.next =
                    (self.given.val() >> self.offset[i].val()).get_bits::<PART_BITS>(0);
            }
            if self.reset.val() {
                self.part[i].d.next = 0.into();
            }
        }
        self.value.next = self.whole.val();
        self.full.d.next = self.fills.val();
        if self.loads.val() {
            self.low.d.next = bits::<BYTE_BITS>(self.given.val());
        }
        if self.reset.val() {
            self.low.d.next = 0.into();
            self.wraps.d.next = false;
        }
    }
}
