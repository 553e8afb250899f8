use super::shared::UnitUser;
use crate::prelude::*;

/// Cuts each word of a memory in two, for a `low` memory and a `high` one. It adds no logic.
#[block]
pub struct Halves<const A: usize, const N: usize> {
    pub port: RamPort<A, N>,
    pub low: UnitUser,
    pub high: Vec<UnitUser>,
    low_bits: Fixed<Word<BYTE_BITS>>,
    high_word: Wire<Pair>,
}

#[logic]
impl<const A: usize, const N: usize> Halves<A, N> {
    /// With no `high` if `low` can take all the bits.
    pub fn new(low_bits: usize) -> Self {
        Self {
            high: only_if(low_bits < N, UnitUser::default),
            low_bits: Fixed::of(low_bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.low.read.next = self.port.read.val();
        self.low.read_address.next = bits::<ROW_BITS>(self.port.read_address.val());
        self.low.write.next = self.port.write.val();
        self.low.write_address.next = bits::<ROW_BITS>(self.port.write_address.val());
        self.low.write_data.next = bits::<PAIR_BITS>(self.port.write_data.val());
        self.high_word.next = 0.into();
        for i in 0..self.high.len() {
            self.high[i].read.next = self.port.read.val();
            self.high[i].read_address.next = bits::<ROW_BITS>(self.port.read_address.val());
            self.high[i].write.next = self.port.write.val();
            self.high[i].write_address.next = bits::<ROW_BITS>(self.port.write_address.val());
            self.high[i].write_data.next =
                bits::<PAIR_BITS>(self.port.write_data.val() >> self.low_bits.val());
            self.high_word.next = self.high[i].read_data.val();
        }
        self.port.read_data.next = bits::<N>(self.low.read_data.val())
            | (bits::<N>(self.high_word.val()) << self.low_bits.val());
    }
}
