use crate::blocks::notes::Keep;
use crate::prelude::*;

/// An iCE40's block RAM is at most 2048 words deep, so a larger table has two pages.
const PAGE_BITS: usize = 11;
/// A table entry is a prefix, and just above it a byte.
pub const ENTRY_BITS: usize = CODE_BITS + BYTE_BITS;

pub type TableUser = RamUser<CODE_BITS, ENTRY_BITS>;

/// Beside the table's port. The table closes its own loop, which it can do in the fewest LUTs.
#[derive(LogicInterface, Default)]
#[join = "ChainPort"]
pub struct ChainUser {
    /// Read the prefix of the entry that was last read, in place of the port's address.
    pub follow: Output<Bit>,
    /// What is being read. Its bits above the dictionary's may be rubbish.
    pub address: Input<Code>,
}

#[derive(LogicInterface, Default)]
#[join = "ChainUser"]
pub struct ChainPort {
    pub follow: Input<Bit>,
    pub address: Output<Code>,
}

/// One LUT deep: the next address, from either page's word or from outside.
#[block(Whole)]
struct NextLink {
    follow: Input<Bit>,
    lower: Input<Code>,
    upper: Input<Code>,
    /// The address; or, to `follow`, ones for the upper page and zeros for the lower.
    other: Input<Code>,
    address: Output<Code>,
    /// With two pages, a flow that flattens it makes it two LUTs deep.
    keep: Vec<Keep>,
}

#[logic]
impl NextLink {
    fn update(&mut self) {
        self.address.next = self.other.val();
        if self.follow.val() {
            self.address.next =
                (self.upper.val() & self.other.val()) | (self.lower.val() & !self.other.val());
        }
    }
}

/// The prefixes of a decompressor's table in RAMs of its own, with one LUT from an entry to its prefix's address.
///
/// Latency: one clock, as for a RAM.
#[block]
pub struct Table {
    pub port: RamPort<CODE_BITS, ENTRY_BITS>,
    pub chain: ChainPort,
    page_bits: Fixed<Width>,
    last_page: Fixed<Code>,
    page: Vec<Ram<CODE_BITS, ENTRY_BITS>>,
    link: NextLink,
    in_upper: DFF<Bit>,
    upper: Wire<Word<ENTRY_BITS>>,
}

#[logic]
impl Table {
    pub fn new(bits: usize) -> Self {
        let page_bits = bits.min(PAGE_BITS);
        let pages = 1 << (bits - page_bits);
        Self {
            page_bits: Fixed::of(page_bits),
            last_page: Fixed::of(pages - 1),
            link: NextLink { keep: only_if(pages > 1, || Keep::Hierarchy), ..NextLink::default() },
            page: (0..pages).map(|_| Ram::new(page_bits, bits)).collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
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
