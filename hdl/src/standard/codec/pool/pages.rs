use super::shared::UnitUser;
use crate::prelude::*;

const MOST_PAGES: usize = 1 << (CODE_BITS - ROW_BITS);

/// Makes one memory of several pages, and chooses among their words after the read. It adds no clock.
#[block]
pub struct Pages<const N: usize> {
    pub port: RamPort<CODE_BITS, N>,
    pub page: Vec<UnitUser>,
    page_bits: Fixed<Width>,
    last_page: Fixed<Code>,
    /// A one for the page that was read.
    chosen: DFF<Word<MOST_PAGES>>,
    offered: Vec<Wire<Pair>>,
    word: Wire<Pair>,
    read_page: Wire<Code>,
    write_page: Wire<Code>,
}

#[logic]
impl<const N: usize> Pages<N> {
    pub fn new(address_bits: usize, page_bits: usize) -> Self {
        let pages = 1 << address_bits.saturating_sub(page_bits);
        Self {
            page: several(pages),
            offered: several(pages),
            page_bits: Fixed::of(page_bits),
            last_page: Fixed::of(pages - 1),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.read_page.next =
            (self.port.read_address.val() >> self.page_bits.val()) & self.last_page.val();
        self.write_page.next =
            (self.port.write_address.val() >> self.page_bits.val()) & self.last_page.val();
        if self.port.read.val() {
            self.chosen.d.next = bits::<MOST_PAGES>(true) << self.read_page.val();
        }
        self.word.next = 0.into();
        for i in 0..self.page.len() {
            self.page[i].read.next = self.port.read.val();
            self.page[i].read_address.next = bits::<ROW_BITS>(self.port.read_address.val());
            self.page[i].write.next = self.port.write.val() && self.write_page.val() == i;
            self.page[i].write_address.next = bits::<ROW_BITS>(self.port.write_address.val());
            self.page[i].write_data.next = bits::<PAIR_BITS>(self.port.write_data.val());
            self.offered[i].next = 0.into();
            if self.chosen.q.val().get_bit(i) {
                self.offered[i].next = self.page[i].read_data.val();
            }
            self.word.next = self.word.val() | self.offered[i].val();
        }
        self.port.read_data.next = bits::<N>(self.word.val());
    }
}
