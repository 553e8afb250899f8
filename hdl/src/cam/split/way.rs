use super::loops::HalfCompare;
use crate::cam::critical::{Either, Select};
use crate::cam::hash::RowHash;
use crate::cam::slot::{Slot, SlotUser};
use crate::prelude::*;
use lzwcam_model::cam::geometry::{Geometry, ROW_BITS};

/// What the CAM tells all its ways alike. A digit is a stage, and two bits are one for each half.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Orders {
    pub step: Bit,
    pub ahead: Byte,
    pub byte0: Byte,
    /// The half that looks for the long string. The other looks for that of two bytes.
    pub long0: Word<2>,
    /// The half whose search counts, if there is a search, and that half's number in any case.
    pub counts1: Word<2>,
    pub upper1: Bit,
    pub slot4: Slot,
    pub sweeping: Bit,
    pub sweep_row: Row,
    pub sweep_write: Bit,
}

/// One way of the split CAM, less its two RAMs: a bank in each half, with one hash.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Way {
    pub clock: Input<Clock>,
    pub ram: [SlotUser; 2],
    pub all: Input<Orders>,
    pub hit2: Input<Word<2>>,
    /// The same, but 0 for the half that looks for the string of two bytes.
    pub long_hit2: [Input<Word<2>>; 2],
    pub wanted1: [Input<Code>; 2],
    /// The half that stage 3's insert goes to, if this way takes it.
    pub takes3: Input<Word<2>>,
    pub matches2: Output<Bit>,
    pub found2: Output<Code>,
    pub free2: Output<Bit>,
    /// Stage 2's slot in each half was being written.
    pub blind2: Output<Word<2>>,
    /// The rows of the searches in stages 2 to 5.
    pub rows: [Output<Row>; 4],
    code_bits: Fixed<Width>,
    code_mask: Fixed<Code>,
    hash_two: RowHash,
    hash_three: RowHash,
    hash_more: RowHash,
    long_row: Select<Row>,
    address: [Select<Row>; 2],
    compare: [HalfCompare; 2],
    either: Either,
    // The rows of the strings of two bytes, of three, and of more, that end at stage 0's byte.
    two0: DFF<Row>,
    three0: DFF<Row>,
    more0: DFF<Row>,
    row1: [DFF<Row>; 2],
    matched2: DFF<Bit>,
    code2: DFF<Code>,
    collided2: DFF<Word<2>>,
    row2: DFF<Row>,
    row3: DFF<Row>,
    row4: DFF<Row>,
    row5: DFF<Row>,
    write4: DFF<Word<2>>,
    write5: DFF<Word<2>>,
    collided1: Wire<Word<2>>,
    code1: [Wire<Code>; 2],
    about: About<Self>,
}

impl Way {
    pub fn new(geometry: Geometry, way: usize) -> Self {
        Self {
            code_bits: Fixed::of(geometry.bits),
            code_mask: Fixed::mask(geometry.bits),
            hash_two: RowHash::new(geometry, way, BYTE_BITS),
            hash_three: RowHash::new(geometry, way, geometry.row_bits),
            hash_more: RowHash::new(geometry, way, geometry.row_bits),
            ..Self::default()
        }
    }
}

impl Logic for Way {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, two0, three0, more0, matched2, code2, collided2);
        dff_setup!(self, clock, row2, row3, row4, row5, write4, write5);
        self.long_row.hit.next = self.hit2.val();
        self.long_row.on_hit.next = self.more0.q.val();
        self.long_row.on_miss.next = self.three0.q.val();
        self.hash_two.row.next = bits::<ROW_BITS>(self.all.val().byte0);
        self.hash_three.row.next = self.two0.q.val();
        self.hash_more.row.next = self.long_row.chosen.val();
        self.hash_two.next_byte.next = self.all.val().ahead;
        self.hash_three.next_byte.next = self.all.val().ahead;
        self.hash_more.next_byte.next = self.all.val().ahead;

        self.collided1.next = 0.into();
        for i in 0..2 {
            self.address[i].hit.next = self.long_hit2[i].val();
            self.address[i].on_hit.next = self.more0.q.val();
            self.address[i].on_miss.next = self.two0.q.val();
            if self.all.val().long0.get_bit(i) {
                self.address[i].on_miss.next = self.three0.q.val();
            }
            self.ram[i].read.next = self.all.val().step;
            self.ram[i].read_address.next = self.address[i].chosen.val();
            self.ram[i].write.next = self.write4.q.val().get_bit(i) || self.all.val().sweep_write;
            self.ram[i].write_address.next = self.row4.q.val();
            self.ram[i].write_data.next = self.all.val().slot4;
            self.row1[i].clock.next = self.clock.val();
            self.row1[i].d.next = self.row1[i].q.val();
            if self.all.val().step {
                self.row1[i].d.next = self.address[i].chosen.val();
            }

            self.collided1.next = self.collided1.val().replace_bit(
                i,
                self.write5.q.val().get_bit(i) && self.row1[i].q.val() == self.row5.q.val(),
            );
        }
        for i in 0..2 {
            self.compare[i].stored.next =
                self.ram[i].read_data.val().get_bits::<CODE_BITS>(0) & self.code_mask.val();
            self.compare[i].wanted.next = self.wanted1[i].val();
            self.compare[i].counts.next = self.all.val().counts1.get_bit(i);
            self.compare[i].collided.next = self.collided1.val().get_bit(i);
            self.code1[i].next = (self.ram[i].read_data.val() >> self.code_bits.val())
                .get_bits::<CODE_BITS>(0)
                & self.code_mask.val();
        }
        self.either.first.next.low = self.compare[0].low.val();
        self.either.first.next.high = self.compare[0].high.val();
        self.either.first.next.code = 0.into();
        self.either.second.next.low = self.compare[1].low.val();
        self.either.second.next.high = self.compare[1].high.val();
        self.either.second.next.code = 0.into();

        self.matches2.next = self.matched2.q.val();
        self.found2.next = self.code2.q.val();
        self.free2.next = self.code2.q.val() == self.code_mask.val();
        self.blind2.next = self.collided2.q.val();
        self.rows[0].next = self.row2.q.val();
        self.rows[1].next = self.row3.q.val();
        self.rows[2].next = self.row4.q.val();
        self.rows[3].next = self.row5.q.val();

        if self.all.val().step {
            self.two0.d.next = self.hash_two.next_row.val();
            self.three0.d.next = self.hash_three.next_row.val();
            self.more0.d.next = self.hash_more.next_row.val();
            self.matched2.d.next = self.either.hit.val();
            self.collided2.d.next = self.collided1.val();
            self.code2.d.next = self.code1[0].val();
            self.row2.d.next = self.row1[0].q.val();
            if self.all.val().upper1 {
                self.code2.d.next = self.code1[1].val();
                self.row2.d.next = self.row1[1].q.val();
            }
            self.row3.d.next = self.row2.q.val();
            self.row4.d.next = self.row3.q.val();
            self.row5.d.next = self.row4.q.val();
            self.write4.d.next = self.takes3.val();
            self.write5.d.next = self.write4.q.val();
        }
        if self.all.val().sweeping {
            self.matched2.d.next = false;
            self.row4.d.next = self.all.val().sweep_row;
            self.write4.d.next = 0.into();
        }
    }
}
