//! The codec's thirty RAMs of 512 bytes, which the two engines take turns to use.
//!
//! | bank | compressing | decompressing: lanes 0 and 1 | lane 2 |
//! |---|---|---|---|
//! | 0 to 7 | a bank of the CAM | the table's low 16 bits | the ring |
//! | 8, 9 | a bank of the CAM | the table's top 4 bits, four entries to a word | the queue |

use crate::cam::{SLOT_BITS, SlotPort};
use crate::decompress::{ENTRY_BITS, SPAN_BITS, StoresPort};
use crate::parts::ram::Ram;
use crate::prelude::*;
use lzwcam_model::cam::geometry::{BANKS, ROW_BITS};

/// The banks that make up 4096 words.
const PAGES: usize = 1 << (CODE_BITS - ROW_BITS);

/// One RAM with two users. It adds a multiplexer to each input, and no clock.
#[derive(LogicBlock, Default)]
struct SharedRam<const N: usize> {
    clock: Input<Clock>,
    decompress: Input<Bit>,
    cam: RamPort<ROW_BITS, N>,
    store: RamPort<ROW_BITS, N>,
    lane_ram: Ram<ROW_BITS, N>,
}

impl<const N: usize> Logic for SharedRam<N> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, lane_ram);
        RamPort::<ROW_BITS, N>::link(&mut self.cam, &mut self.lane_ram.port);
        self.store.read_data.next = self.lane_ram.port.read_data.val();
        if self.decompress.val() {
            self.lane_ram.port.read.next = self.store.read.val();
            self.lane_ram.port.read_address.next = self.store.read_address.val();
            self.lane_ram.port.write.next = self.store.write.val();
            self.lane_ram.port.write_address.next = self.store.write_address.val();
            self.lane_ram.port.write_data.next = self.store.write_data.val();
        }
    }
}

/// Three RAMs: one bank to the CAM, and a `wide` and a `narrow` memory to the decompressor.
#[derive(LogicBlock, Default)]
struct SharedBank {
    clock: Input<Clock>,
    decompress: Input<Bit>,
    cam: SlotPort,
    wide: RamPort<ROW_BITS, PAIR_BITS>,
    narrow: RamPort<ROW_BITS, BYTE_BITS>,
    wide_lanes: SharedRam<PAIR_BITS>,
    narrow_lane: SharedRam<BYTE_BITS>,
}

impl Logic for SharedBank {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, wide_lanes, narrow_lane);
        RamPort::<ROW_BITS, PAIR_BITS>::link(&mut self.wide, &mut self.wide_lanes.store);
        RamPort::<ROW_BITS, BYTE_BITS>::link(&mut self.narrow, &mut self.narrow_lane.store);
        self.wide_lanes.decompress.next = self.decompress.val();
        self.wide_lanes.cam.read.next = self.cam.read.val();
        self.wide_lanes.cam.read_address.next = self.cam.read_address.val();
        self.wide_lanes.cam.write.next = self.cam.write.val();
        self.wide_lanes.cam.write_address.next = self.cam.write_address.val();
        self.wide_lanes.cam.write_data.next = bits::<PAIR_BITS>(self.cam.write_data.val());
        self.narrow_lane.decompress.next = self.decompress.val();
        self.narrow_lane.cam.read.next = self.cam.read.val();
        self.narrow_lane.cam.read_address.next = self.cam.read_address.val();
        self.narrow_lane.cam.write.next = self.cam.write.val();
        self.narrow_lane.cam.write_address.next = self.cam.write_address.val();
        self.narrow_lane.cam.write_data.next =
            self.cam.write_data.val().get_bits::<BYTE_BITS>(PAIR_BITS);
        self.cam.read_data.next = (bits::<SLOT_BITS>(self.narrow_lane.cam.read_data.val())
            << PAIR_BITS)
            | bits::<SLOT_BITS>(self.wide_lanes.cam.read_data.val());
    }
}

/// Keeps the table's top 4 bits four to a 16-bit word, in two RAM pairs with no write mask.
///
/// Entries come in order, so it keeps the word being filled and writes all of it each time. A read
/// of that word meets such a write, and is answered from the copy. Latency: one clock.
#[derive(LogicBlock, Default)]
struct Nibbles {
    clock: Input<Clock>,
    port: RamPort<CODE_BITS, 4>,
    half: [RamUser<ROW_BITS, PAIR_BITS>; 2],
    filling: DFF<Pair>,
    read_from: DFF<Code>,
    collided: DFF<Bit>,
    place: Wire<Width>,
    merged: Wire<Pair>,
    word: Wire<Pair>,
    shifted: Wire<Pair>,
}

impl Logic for Nibbles {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, filling, read_from, collided);
        self.place.next = bits::<4>(self.port.write_address.val()) << 2;
        self.merged.next = (self.filling.q.val() & !(LOW_NIBBLE << self.place.val()))
            | (bits::<PAIR_BITS>(self.port.write_data.val()) << self.place.val());
        self.word.next = self.half[0].read_data.val();
        for i in 0..2 {
            self.half[i].read.next = self.port.read.val();
            self.half[i].read_address.next = self.port.read_address.val().get_bits::<ROW_BITS>(2);
            self.half[i].write.next = self.port.write.val()
                && self.port.write_address.val().get_bits::<1>(CODE_BITS - 1) == i;
            self.half[i].write_address.next = self.port.write_address.val().get_bits::<ROW_BITS>(2);
            self.half[i].write_data.next = self.merged.val();
        }
        if self.collided.q.val() {
            self.word.next = self.filling.q.val();
        } else if self.read_from.q.val().get_bit(CODE_BITS - 1) {
            self.word.next = self.half[1].read_data.val();
        }
        self.shifted.next = self.word.val() >> (bits::<4>(self.read_from.q.val()) << 2);
        self.port.read_data.next = bits::<4>(self.shifted.val());

        if self.port.write.val() {
            self.filling.d.next = self.merged.val();
        }
        if self.port.read.val() {
            self.read_from.d.next = self.port.read_address.val();
            self.collided.d.next = self.port.write.val()
                && self.port.read_address.val() >> 2 == self.port.write_address.val() >> 2;
        }
    }
}

/// The pool. To each engine it behaves as that engine's own RAMs would.
#[derive(LogicBlock, Default)]
pub struct Pool {
    pub clock: Input<Clock>,
    pub decompress: Input<Bit>,
    pub cam: [SlotPort; BANKS],
    pub stores: StoresPort,
    shared_bank: [SharedBank; BANKS],
    nibbles: Nibbles,
    table_page: DFF<Word<3>>,
    ring_page: DFF<Word<3>>,
    table_low: Wire<Pair>,
    span: Wire<Pair>,
}

impl Logic for Pool {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, nibbles);
        dff_setup!(self, clock, table_page, ring_page);
        for i in 0..BANKS {
            self.shared_bank[i].clock.next = self.clock.val();
            self.shared_bank[i].decompress.next = self.decompress.val();
            SlotPort::link(&mut self.cam[i], &mut self.shared_bank[i].cam);
        }
        if self.stores.table.read.val() {
            self.table_page.d.next = self.stores.table.read_address.val().get_bits::<3>(ROW_BITS);
        }
        if self.stores.ring.read.val() {
            self.ring_page.d.next = self.stores.ring.read_address.val().get_bits::<3>(ROW_BITS);
        }

        self.table_low.next = 0.into();
        self.stores.ring.read_data.next = 0.into();
        for i in 0..PAGES {
            self.shared_bank[i].wide.read.next = self.stores.table.read.val();
            self.shared_bank[i].wide.read_address.next =
                bits::<ROW_BITS>(self.stores.table.read_address.val());
            self.shared_bank[i].wide.write.next = self.stores.table.write.val()
                && self.stores.table.write_address.val().get_bits::<3>(ROW_BITS) == i;
            self.shared_bank[i].wide.write_address.next =
                bits::<ROW_BITS>(self.stores.table.write_address.val());
            self.shared_bank[i].wide.write_data.next =
                bits::<PAIR_BITS>(self.stores.table.write_data.val());
            if self.table_page.q.val() == i {
                self.table_low.next = self.shared_bank[i].wide.read_data.val();
            }

            self.shared_bank[i].narrow.read.next = self.stores.ring.read.val();
            self.shared_bank[i].narrow.read_address.next =
                bits::<ROW_BITS>(self.stores.ring.read_address.val());
            self.shared_bank[i].narrow.write.next = self.stores.ring.write.val()
                && self.stores.ring.write_address.val().get_bits::<3>(ROW_BITS) == i;
            self.shared_bank[i].narrow.write_address.next =
                bits::<ROW_BITS>(self.stores.ring.write_address.val());
            self.shared_bank[i].narrow.write_data.next = self.stores.ring.write_data.val();
            if self.ring_page.q.val() == i {
                self.stores.ring.read_data.next = self.shared_bank[i].narrow.read_data.val();
            }
        }

        self.nibbles.port.read.next = self.stores.table.read.val();
        self.nibbles.port.read_address.next = self.stores.table.read_address.val();
        self.nibbles.port.write.next = self.stores.table.write.val();
        self.nibbles.port.write_address.next = self.stores.table.write_address.val();
        self.nibbles.port.write_data.next =
            self.stores.table.write_data.val().get_bits::<4>(PAIR_BITS);
        self.stores.table.read_data.next = (bits::<ENTRY_BITS>(self.nibbles.port.read_data.val())
            << PAIR_BITS)
            | bits::<ENTRY_BITS>(self.table_low.val());

        self.span.next = bits::<PAIR_BITS>(self.stores.queue.write_data.val());
        for i in 0..2 {
            RamUser::<ROW_BITS, PAIR_BITS>::join(
                &mut self.nibbles.half[i],
                &mut self.shared_bank[8 + i].wide,
            );
            self.shared_bank[8 + i].narrow.read.next = self.stores.queue.read.val();
            self.shared_bank[8 + i].narrow.read_address.next =
                bits::<ROW_BITS>(self.stores.queue.read_address.val());
            self.shared_bank[8 + i].narrow.write.next = self.stores.queue.write.val();
            self.shared_bank[8 + i].narrow.write_address.next =
                bits::<ROW_BITS>(self.stores.queue.write_address.val());
            self.shared_bank[8 + i].narrow.write_data.next =
                self.span.val().get_bits::<BYTE_BITS>(BYTE_BITS * i);
        }
        self.stores.queue.read_data.next =
            (bits::<SPAN_BITS>(self.shared_bank[9].narrow.read_data.val()) << BYTE_BITS)
                | bits::<SPAN_BITS>(self.shared_bank[8].narrow.read_data.val());
    }
}
