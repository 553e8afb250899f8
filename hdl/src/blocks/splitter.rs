use super::fixed::Fixed;
use crate::basics::*;

/// Gives a wide beat in parts, the lowest first, up to the last that has a byte. It holds no data: the beat passes with its last part.
#[block]
pub struct Splitter {
    pub reset: Input<Bit>,
    pub given: Input<Wide>,
    pub given_keep: Input<Pair>,
    /// The part on offer passes.
    pub passes: Input<Bit>,
    pub part: Output<Wide>,
    pub keep: Output<Pair>,
    pub is_final: Output<Bit>,
    all_bits: Fixed<Wide>,
    all_bytes: Fixed<Pair>,
    part_bytes: Fixed<Byte>,
    beat_bytes: Fixed<Pair>,
    offset: Vec<Fixed<Byte>>,
    number_mask: Fixed<Width>,
    number: DFF<Width>,
    rest: Wire<Pair>,
}

#[logic]
impl Splitter {
    /// From beats of so many bytes to parts of so many.
    pub fn new(beat: usize, part: usize) -> Self {
        Self {
            all_bits: Fixed::mask((BYTE_BITS * part) as u8),
            all_bytes: Fixed::mask(part as u8),
            part_bytes: Fixed::of(part),
            beat_bytes: Fixed::mask(beat as u8),
            offset: (0..beat).step_by(part).map(Fixed::of).collect(),
            number_mask: Fixed::of(beat.div_ceil(part) - 1),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.part.next = self.given.val() & self.all_bits.val();
        self.rest.next = self.given_keep.val() & self.beat_bytes.val();
        for i in 1..self.offset.len() {
            if self.number.q.val() == i {
                self.part.next =
                    (self.given.val() >> (self.offset[i].val() << 3)) & self.all_bits.val();
                self.rest.next =
                    (self.given_keep.val() & self.beat_bytes.val()) >> self.offset[i].val();
            }
        }
        self.keep.next = self.rest.val() & self.all_bytes.val();
        self.is_final.next = !(self.rest.val() >> self.part_bytes.val()).get_bit(0);
        if self.passes.val() {
            self.number.d.next = (self.number.q.val() + 1) & self.number_mask.val();
        }
        if self.reset.val() || (self.passes.val() && self.is_final.val()) {
            self.number.d.next = 0.into();
        }
    }
}
