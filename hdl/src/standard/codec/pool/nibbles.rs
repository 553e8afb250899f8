use crate::prelude::*;
use crate::shared::table::ENTRY_BITS;

const NIBBLE_BITS: usize = ENTRY_BITS - PAIR_BITS;
/// The bits of an address that choose a nibble within its word.
pub const PLACE_BITS: usize = (PAIR_BITS / NIBBLE_BITS).ilog2() as usize;

/// Keeps the table as each entry's `low` 16 bits, and the rest `packed` four to a word, in RAMs with
/// no write mask.
///
/// Entries come in order, so it keeps the word being filled and writes all of it each time. A read
/// of that word meets such a write, and is answered from the copy. It adds no clock.
#[block]
pub struct Nibbles {
    pub port: RamPort<CODE_BITS, ENTRY_BITS>,
    pub low: RamUser<CODE_BITS, PAIR_BITS>,
    pub packed: RamUser<CODE_BITS, PAIR_BITS>,
    place_bits: Fixed<Width>,
    filling: DFF<Pair>,
    read_shift: DFF<Width>,
    collided: DFF<Bit>,
    write_shift: Wire<Width>,
    word: Wire<Pair>,
}

#[logic]
impl Nibbles {
    pub fn new() -> Self {
        Self { place_bits: Fixed::of(PLACE_BITS), ..Self::default() }
    }

    fn update(&mut self) {
        self.low.read.next = self.port.read.val();
        self.low.read_address.next = self.port.read_address.val();
        self.low.write.next = self.port.write.val();
        self.low.write_address.next = self.port.write_address.val();
        self.low.write_data.next = bits::<PAIR_BITS>(self.port.write_data.val());

        self.write_shift.next =
            bits::<WIDTH_BITS>(self.port.write_address.val()) << self.place_bits.val();
        self.packed.read.next = self.port.read.val();
        self.packed.read_address.next = self.port.read_address.val() >> self.place_bits.val();
        self.packed.write.next = self.port.write.val();
        self.packed.write_address.next = self.port.write_address.val() >> self.place_bits.val();
        self.packed.write_data.next = (self.filling.q.val()
            & !(LOW_NIBBLE << self.write_shift.val()))
            | (bits::<PAIR_BITS>(self.port.write_data.val() >> PAIR_BITS)
                << self.write_shift.val());

        self.word.next = self.packed.read_data.val();
        if self.collided.q.val() {
            self.word.next = self.filling.q.val();
        }
        self.port.read_data.next = (bits::<ENTRY_BITS>(self.word.val() >> self.read_shift.q.val())
            << PAIR_BITS)
            | bits::<ENTRY_BITS>(self.low.read_data.val());

        if self.port.write.val() {
            self.filling.d.next = self.packed.write_data.val();
        }
        if self.port.read.val() {
            self.read_shift.d.next =
                bits::<WIDTH_BITS>(self.port.read_address.val()) << self.place_bits.val();
            self.collided.d.next = self.port.write.val()
                && self.packed.read_address.val() == self.packed.write_address.val();
        }
    }
}
