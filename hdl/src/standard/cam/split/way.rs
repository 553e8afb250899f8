use super::loops::HalfCompare;
use super::rows::Rows;
use crate::prelude::*;
use crate::standard::cam::critical::{Either, Select};
use crate::standard::cam::slot::{Slot, SlotUser};

/// What the CAM tells all its ways alike. A digit is a stage, and two bits are one for each half.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Orders {
    pub step: Bit,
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

/// What a search found in one way, and what its insert does there.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Read {
    row: Row,
    matched: Bit,
    code: Code,
    /// A bit for each half.
    collided: Word<2>,
    write: Word<2>,
}

/// One way of the split CAM, less its hash and its two RAMs: a bank in each half.
#[block]
pub struct Way {
    pub ram: [SlotUser; 2],
    pub all: Input<Orders>,
    pub rows0: Input<Rows>,
    /// The hit, but 0 for the half that looks for the string of two bytes.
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
    address: [Select<Row>; 2],
    compare: [HalfCompare; 2],
    either: Either,
    row1: [DFF<Row>; 2],
    /// Stages 2 to 5.
    later: [DFF<Read>; 4],
    collided1: Wire<Word<2>>,
    code1: [Wire<Code>; 2],
}

#[logic]
impl Way {
    pub fn new(geometry: Geometry) -> Self {
        Self {
            code_bits: Fixed::of(geometry.bits),
            code_mask: Fixed::mask(geometry.bits),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.collided1.next = 0.into();
        for i in 0..2 {
            self.address[i].hit.next = self.long_hit2[i].val();
            self.address[i].on_hit.next = self.rows0.val().more;
            self.address[i].on_miss.next = self.rows0.val().two;
            if self.all.val().long0.get_bit(i) {
                self.address[i].on_miss.next = self.rows0.val().three;
            }
            self.ram[i].read.next = self.all.val().step;
            self.ram[i].read_address.next = self.address[i].chosen.val();
            self.ram[i].write.next =
                self.later[2].q.val().write.get_bit(i) || self.all.val().sweep_write;
            self.ram[i].write_address.next = self.later[2].q.val().row;
            self.ram[i].write_data.next = self.all.val().slot4;
            if self.all.val().step {
                self.row1[i].d.next = self.address[i].chosen.val();
            }

            self.collided1.next = self.collided1.val().replace_bit(
                i,
                self.later[3].q.val().write.get_bit(i)
                    && self.row1[i].q.val() == self.later[3].q.val().row,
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
        self.either.second.next.low = self.compare[1].low.val();
        self.either.second.next.high = self.compare[1].high.val();

        self.matches2.next = self.later[0].q.val().matched;
        self.found2.next = self.later[0].q.val().code;
        self.free2.next = self.later[0].q.val().code == self.code_mask.val();
        self.blind2.next = self.later[0].q.val().collided;
        self.rows[0].next = self.later[0].q.val().row;
        self.rows[1].next = self.later[1].q.val().row;
        self.rows[2].next = self.later[2].q.val().row;
        self.rows[3].next = self.later[3].q.val().row;

        if self.all.val().step {
            self.later[0].d.next.matched = self.either.hit.val();
            self.later[0].d.next.collided = self.collided1.val();
            self.later[0].d.next.code = self.code1[0].val();
            self.later[0].d.next.row = self.row1[0].q.val();
            if self.all.val().upper1 {
                self.later[0].d.next.code = self.code1[1].val();
                self.later[0].d.next.row = self.row1[1].q.val();
            }
            for i in 1..4 {
                self.later[i].d.next = self.later[i - 1].q.val();
            }
            self.later[2].d.next.write = self.takes3.val();
        }
        if self.all.val().sweeping {
            self.later[0].d.next.matched = false;
            self.later[2].d.next.row = self.all.val().sweep_row;
            self.later[2].d.next.write = 0.into();
        }
    }
}
