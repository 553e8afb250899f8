use crate::parts::affine::Affine;
use crate::prelude::*;

/// gzip's CRC-32, a byte on every clock. Latency: two clocks.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Checksum {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub feed: Input<Bit>,
    pub value: Input<Byte>,
    pub sum: Output<Word<32>>,
    /// What eight shifts make of the low byte.
    spread: Affine<BYTE_BITS, 32>,
    fed: DFF<Bit>,
    food: DFF<Byte>,
    state: DFF<Word<32>>,
    about: About<Self>,
}

impl Checksum {
    pub fn new() -> Self {
        let shift = |state: u64, _| state >> 1 ^ ((state & 1) * CRC_POLYNOMIAL.get());
        Self { spread: Affine::new(|low| (0..BYTE_BITS).fold(low, shift)), ..Self::default() }
    }
}

impl Logic for Checksum {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, fed, food, state);
        self.fed.d.next = self.feed.val() && !self.reset.val();
        self.food.d.next = self.value.val();
        self.spread.given.next = bits::<BYTE_BITS>(self.state.q.val()) ^ self.food.q.val();
        self.sum.next = !self.state.q.val();
        if self.fed.q.val() {
            self.state.d.next = (self.state.q.val() >> BYTE_BITS) ^ self.spread.result.val();
        }
        if self.reset.val() {
            self.state.d.next = CRC_START;
        }
    }
}
