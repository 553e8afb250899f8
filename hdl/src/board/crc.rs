use crate::prelude::*;

/// The frames' CRC-32, a bit on each clock. After a `feed` it is `busy` for eight clocks, and a
/// byte on the line takes at least fifty.
#[block]
pub struct Crc {
    pub restart: Input<Bit>,
    pub feed: Input<Bit>,
    pub value: Input<Byte>,
    pub busy: Output<Bit>,
    pub remainder: Output<Word<32>>,
    state: DFF<Word<32>>,
    shifter: DFF<Byte>,
    /// A one for each bit still to go.
    pending: DFF<Byte>,
}

#[logic]
impl Crc {
    fn update(&mut self) {
        self.busy.next = self.pending.q.val().get_bit(0);
        self.remainder.next = self.state.q.val();
        self.shifter.d.next = self.shifter.q.val() >> 1;
        self.pending.d.next = self.pending.q.val() >> 1;
        if self.busy.val() {
            self.state.d.next = self.state.q.val() >> 1;
            if self.state.q.val().get_bit(0) != self.shifter.q.val().get_bit(0) {
                self.state.d.next = (self.state.q.val() >> 1) ^ CRC_POLYNOMIAL;
            }
        }
        if self.feed.val() {
            self.shifter.d.next = self.value.val();
            self.pending.d.next = 0xff.into();
        }
        if self.restart.val() {
            self.state.d.next = CRC_START;
            self.pending.d.next = 0.into();
        }
    }
}
