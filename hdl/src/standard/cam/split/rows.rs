use crate::prelude::*;
use crate::standard::cam::critical::Select;
use crate::standard::cam::slot::{RowHash, row_hash};

/// The rows of the strings of two bytes, of three, and of more, that end at one byte.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Rows {
    pub two: Row,
    pub three: Row,
    pub more: Row,
}

/// One way's hash. It works out stage 0's rows a step ahead.
#[block]
pub struct Hasher {
    pub step: Input<Bit>,
    pub ahead: Input<Byte>,
    pub byte0: Input<Byte>,
    pub hit2: Input<Word<2>>,
    pub rows0: Output<Rows>,
    /// For each of the three.
    hash: [RowHash; 3],
    long_row: Select<Row>,
    rows: DFF<Rows>,
}

#[logic]
impl Hasher {
    pub fn new(geometry: Geometry, way: usize) -> Self {
        let old_bits = [BYTE_BITS, geometry.row_bits, geometry.row_bits];
        Self { hash: old_bits.map(|bits| row_hash(geometry, way, bits)), ..Self::default() }
    }

    fn update(&mut self) {
        self.rows0.next = self.rows.q.val();
        self.long_row.hit.next = self.hit2.val();
        self.long_row.on_hit.next = self.rows.q.val().more;
        self.long_row.on_miss.next = self.rows.q.val().three;
        self.hash[0].given.next = bits::<ROW_BITS>(self.byte0.val());
        self.hash[1].given.next = self.rows.q.val().two;
        self.hash[2].given.next = self.long_row.chosen.val();
        for i in 0..3 {
            self.hash[i].next_byte.next = self.ahead.val();
        }
        if self.step.val() {
            self.rows.d.next.two = self.hash[0].result.val();
            self.rows.d.next.three = self.hash[1].result.val();
            self.rows.d.next.more = self.hash[2].result.val();
        }
    }
}
