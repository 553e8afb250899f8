use super::stores::{ChainPort, ENTRY_BITS};
use crate::prelude::*;

/// An iCE40's block RAM is at most 2048 words deep, so a larger table has two pages.
const PAGE_BITS: usize = 11;

/// One LUT deep: the next address, from either page's word or from outside.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
struct NextLink {
    follow: Input<Bit>,
    lower: Input<Code>,
    upper: Input<Code>,
    /// The address; or, to `follow`, ones for the upper page and zeros for the lower.
    other: Input<Code>,
    address: Output<Code>,
    keep: KeepWhole,
    about: About<Self>,
}

impl Logic for NextLink {
    #[hdl_gen]
    fn update(&mut self) {
        self.address.next = self.other.val();
        if self.follow.val() {
            self.address.next =
                (self.upper.val() & self.other.val()) | (self.lower.val() & !self.other.val());
        }
    }
}

/// The decompressor's table in RAMs of its own, with one LUT from an entry to its prefix's address.
///
/// Latency: one clock, as for a RAM.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Table {
    pub clock: Input<Clock>,
    pub port: RamPort<CODE_BITS, ENTRY_BITS>,
    pub chain: ChainPort,
    page_bits: Fixed<Width>,
    last_page: Fixed<Code>,
    page: Vec<Ram<CODE_BITS, ENTRY_BITS>>,
    link: NextLink,
    in_upper: DFF<Bit>,
    upper: Wire<Word<ENTRY_BITS>>,
    about: About<Self>,
}

impl Table {
    /// An entry starts with its prefix.
    pub fn new(bits: usize, entry_bits: usize) -> Self {
        let page_bits = bits.min(PAGE_BITS);
        let pages = 1 << (bits - page_bits);
        Self {
            page_bits: Fixed::of(page_bits),
            last_page: Fixed::of(pages - 1),
            page: (0..pages).map(|_| Ram::new(page_bits, entry_bits)).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Table {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, in_upper);
        for i in 0..self.page.len() {
            self.upper.next = self.page[i].port.read_data.val();
        }
        self.port.read_data.next = self.page[0].port.read_data.val();
        if self.in_upper.q.val() {
            self.port.read_data.next = self.upper.val();
        }
        self.link.follow.next = self.chain.follow.val();
        self.link.lower.next = bits::<CODE_BITS>(self.page[0].port.read_data.val());
        self.link.upper.next = bits::<CODE_BITS>(self.upper.val());
        self.link.other.next = self.port.read_address.val();
        if self.chain.follow.val() {
            self.link.other.next = 0.into();
            if self.in_upper.q.val() {
                self.link.other.next = ALL_CODE_BITS;
            }
        }
        self.chain.address.next = self.link.address.val();

        for i in 0..self.page.len() {
            self.page[i].clock.next = self.clock.val();
            self.page[i].port.read.next = self.port.read.val();
            self.page[i].port.read_address.next = self.link.address.val();
            self.page[i].port.write.next = self.port.write.val()
                && (self.port.write_address.val() >> self.page_bits.val()) & self.last_page.val()
                    == i;
            self.page[i].port.write_address.next = self.port.write_address.val();
            self.page[i].port.write_data.next = self.port.write_data.val();
        }
        if self.port.read.val() {
            self.in_upper.d.next =
                ((self.link.address.val() >> self.page_bits.val()) & self.last_page.val()).any();
        }
    }
}
