use crate::basics::*;

/// Reverses the bits of each byte when `enable` is high. Combinational.
///
/// An MSB-first stream is an LSB-first one with each byte and each code reversed, so one packer and
/// one unpacker serve both.
#[block]
pub struct Mirror {
    pub enable: Input<Bit>,
    pub bytes: Input<Pair>,
    pub result: Output<Pair>,
    mirrored: Wire<Pair>,
}

#[logic]
impl Mirror {
    fn update(&mut self) {
        for i in 0..PAIR_BITS {
            self.mirrored.next =
                self.mirrored.val().replace_bit(i, self.bytes.val().get_bit(i ^ (BYTE_BITS - 1)));
        }
        self.result.next = self.bytes.val();
        if self.enable.val() {
            self.result.next = self.mirrored.val();
        }
    }
}
