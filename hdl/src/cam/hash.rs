use crate::prelude::*;
use lzwcam_model::cam::geometry::{Geometry, ROW_BITS};

/// The model's `next_row` for one bank: a string's row once it has one more byte.
///
/// Combinational. The hash is affine, so each bit is the parity of some bits of the old row.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct RowHash {
    pub row: Input<Row>,
    pub next_byte: Input<Byte>,
    pub next_row: Output<Row>,
    taps: [Fixed<Row>; ROW_BITS],
    salt: Fixed<Row>,
    mixed: Wire<Row>,
    keep: KeepWhole,
    about: About<Self>,
}

impl RowHash {
    /// For old rows of so many bits. One byte's row is the byte itself, so it has eight.
    pub fn new(geometry: Geometry, bank: usize, row_bits: usize) -> Self {
        let salt = geometry.next_row(bank, 0, 0);
        let taps = |to: usize| {
            let feeds =
                |&from: &usize| (geometry.next_row(bank, 1 << from, 0) ^ salt) >> to & 1 == 1;
            Fixed::of((0..row_bits).filter(feeds).map(|from| 1 << from).sum::<usize>())
        };
        Self { taps: std::array::from_fn(taps), salt: Fixed::of(salt), ..Self::default() }
    }
}

impl Logic for RowHash {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..ROW_BITS {
            self.mixed.next =
                self.mixed.val().replace_bit(i, (self.row.val() & self.taps[i].val()).xor());
        }
        self.next_row.next =
            self.mixed.val() ^ self.salt.val() ^ bits::<ROW_BITS>(self.next_byte.val());
    }
}
