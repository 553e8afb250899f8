//! The codec's RAMs, which the two engines take turns to use.
//!
//! Each side is cut into pieces of at most 16 bits, and the two lists are laid side by side. At 12 bits:
//!
//! | RAM | compressing | decompressing |
//! |---|---|---|
//! | 0 to 7 | the low 16 bits of a bank | a page of the table's low 16 bits |
//! | 8, 9 | the same | a page of the table's top 4 bits, four entries to a word |
//! | 10 to 17 | the rest of a bank | a page of the ring |
//! | 18, 19 | the same | the queue's low byte, and the rest of it |

mod halves;
mod nibbles;
mod pages;
mod shared;

use crate::prelude::*;
use crate::shared::{reverser::SPAN_BITS, table::ENTRY_BITS};
use crate::standard::cam::{SLOT_BITS, SlotPort};
use crate::standard::decompress::StoresPort;
use halves::Halves;
use nibbles::{Nibbles, PLACE_BITS};
use pages::Pages;
use shared::{SharedRam, UnitUser};

/// An iCE40's block RAM has so many bits, in any shape.
const BLOCK_BITS: usize = 4096;

/// The CAM's banks and the decoder's stores, in the same RAMs. To each engine it behaves as that
/// engine's own RAMs would.
#[block]
pub struct Pool {
    pub decompress: Input<Bit>,
    pub cam: Vec<SlotPort>,
    pub stores: StoresPort,
    bank: Vec<Halves<ROW_BITS, SLOT_BITS>>,
    code_mask: Fixed<Code>,
    nibbles: Nibbles,
    table_low: Pages<PAIR_BITS>,
    table_top: Pages<PAIR_BITS>,
    ring: Pages<BYTE_BITS>,
    queue: Halves<QUEUE_BITS, SPAN_BITS>,
    unit: Vec<SharedRam>,
    /// The first unit of the table's top, of the ring and of the queue.
    _starts: [usize; 3],
}

#[logic]
impl Pool {
    pub fn new(geometry: Geometry) -> Self {
        let (bits, row_bits) = (usize::from(geometry.bits), geometry.row_bits);
        let queue_bits = SPAN_BITS.min(BLOCK_BITS >> row_bits);
        let mut pool = Self {
            cam: several(geometry.banks),
            bank: (0..geometry.banks).map(|_| Halves::new(PAIR_BITS)).collect(),
            code_mask: Fixed::mask(geometry.bits),
            nibbles: Nibbles::new(),
            table_low: Pages::new(bits, row_bits),
            table_top: Pages::new(bits - PLACE_BITS, row_bits),
            ring: Pages::new(bits, ROW_BITS),
            queue: Halves::new(queue_bits),
            ..Self::default()
        };
        let cam = [PAIR_BITS, 2 * bits - PAIR_BITS]
            .map(|lane| vec![(row_bits, lane); geometry.banks])
            .concat();
        let stores = [
            vec![(row_bits, PAIR_BITS); pool.table_low.page.len()],
            vec![(row_bits, PAIR_BITS); pool.table_top.page.len()],
            vec![(ROW_BITS, BYTE_BITS); pool.ring.page.len()],
            vec![(QUEUE_BITS, queue_bits); 1 + pool.queue.high.len()],
        ];
        pool._starts = [1, 2, 3].map(|store| stores[..store].concat().len());
        let stores = stores.concat();
        let unit = |at| SharedRam::new(cam.get(at).copied(), stores.get(at).copied());
        pool.unit = (0..cam.len().max(stores.len())).map(unit).collect();
        pool
    }

    fn update(&mut self) {
        for i in 0..self.unit.len() {
            self.unit[i].decompress.next = self.decompress.val();
        }
        RamPort::<CODE_BITS, ENTRY_BITS>::link(&mut self.stores.table, &mut self.nibbles.port);
        self.stores.chain.address.next = self.stores.table.read_address.val();
        if self.stores.chain.follow.val() {
            self.stores.chain.address.next =
                bits::<CODE_BITS>(self.nibbles.port.read_data.val()) & self.code_mask.val();
        }
        self.nibbles.port.read_address.next = self.stores.chain.address.val();
        RamUser::<CODE_BITS, PAIR_BITS>::join(&mut self.nibbles.low, &mut self.table_low.port);
        RamUser::<CODE_BITS, PAIR_BITS>::join(&mut self.nibbles.packed, &mut self.table_top.port);
        RamPort::<CODE_BITS, BYTE_BITS>::link(&mut self.stores.ring, &mut self.ring.port);
        RamPort::<QUEUE_BITS, SPAN_BITS>::link(&mut self.stores.queue, &mut self.queue.port);

        // An index can only be a loop's, so each start is a loop of one turn.
        for start in self.bank.len()..(self.bank.len() + 1) {
            for i in 0..self.bank.len() {
                SlotPort::link(&mut self.cam[i], &mut self.bank[i].port);
                UnitUser::join(&mut self.bank[i].low, &mut self.unit[i].cam[0]);
                UnitUser::join(&mut self.bank[i].high[0], &mut self.unit[start + i].cam[0]);
            }
        }
        for i in 0..self.table_low.page.len() {
            UnitUser::join(&mut self.table_low.page[i], &mut self.unit[i].store[0]);
        }
        for start in self._starts[0]..(self._starts[0] + 1) {
            for i in 0..self.table_top.page.len() {
                UnitUser::join(&mut self.table_top.page[i], &mut self.unit[start + i].store[0]);
            }
        }
        for start in self._starts[1]..(self._starts[1] + 1) {
            for i in 0..self.ring.page.len() {
                UnitUser::join(&mut self.ring.page[i], &mut self.unit[start + i].store[0]);
            }
        }
        for start in self._starts[2]..(self._starts[2] + 1) {
            UnitUser::join(&mut self.queue.low, &mut self.unit[start].store[0]);
            for i in 0..self.queue.high.len() {
                UnitUser::join(&mut self.queue.high[i], &mut self.unit[start + 1].store[0]);
            }
        }
    }
}
