use super::{affine::Affine, fixed::Fixed};
use crate::basics::*;

/// What so many shifts make of a CRC.
pub fn shifted(state: u64, count: usize) -> u64 {
    (0..count).fold(state, |state, _| state >> 1 ^ ((state & 1) * CRC_POLYNOMIAL.get()))
}

/// What `N` shifts make of the low `N` bits of a CRC.
pub fn shifts<const N: usize>() -> Affine<N, 32> {
    Affine::new(|low, _| shifted(low, N))
}

/// gzip's CRC-32, a byte on every clock. Latency: two clocks.
#[block]
pub struct Checksum {
    pub reset: Input<Bit>,
    pub feed: Input<Bit>,
    pub value: Input<Byte>,
    pub sum: Output<Word<32>>,
    /// What eight shifts make of the low byte.
    spread: Affine<BYTE_BITS, 32>,
    start: Fixed<Word<32>>,
    fed: DFF<Bit>,
    food: DFF<Byte>,
    state: DFF<Word<32>>,
}

#[logic]
impl Checksum {
    /// `first` is the CRC of what counts as coming before the first byte.
    pub fn new(first: u32) -> Self {
        Self { start: Fixed::of(!first), spread: shifts(), ..Self::default() }
    }

    fn update(&mut self) {
        self.fed.d.next = self.feed.val() && !self.reset.val();
        self.food.d.next = self.value.val();
        self.spread.given.next = bits::<BYTE_BITS>(self.state.q.val()) ^ self.food.q.val();
        self.sum.next = !self.state.q.val();
        if self.fed.q.val() {
            self.state.d.next = (self.state.q.val() >> BYTE_BITS) ^ self.spread.result.val();
        }
        if self.reset.val() {
            self.state.d.next = self.start.val();
        }
    }
}
