use super::CamPort;
use super::bank::{Bank, Broadcast, SLOT_BITS, SlotUser};
use super::critical::{HitTree, PrefixSelect};
use super::overflow::Overflow;
use super::sweep::Sweep;
use crate::prelude::*;
use lzwcam_model::cam::geometry::BANKS;

/// The banks whose codes are ORed apart from the others and the cells.
const LOW_BANKS: usize = 8;

/// The model's `BankedCam`, less its RAMs: one search on each step, with no stall of its own.
///
/// An insert takes the first free slot, or else a spill cell, or else it is dropped.
/// A wipe takes 513 clocks.
#[derive(LogicBlock)]
pub struct BankedCam {
    pub clock: Input<Clock>,
    pub port: CamPort,
    pub ram: [SlotUser; BANKS],
    bank: [Bank; BANKS],
    overflow: Overflow,
    tree: HitTree,
    select: PrefixSelect,
    sweep: Sweep,
    // The search under way.
    current: DFF<Byte>,
    searching: DFF<Bit>,
    stale: DFF<Bit>,
    // The search before it.
    missed: DFF<Bit>,
    found_low: DFF<Code>,
    found_high: DFF<Code>,
    learning: DFF<Bit>,
    insert_prefix: DFF<Code>,
    insert_byte: DFF<Byte>,
    all: Wire<Broadcast>,
    low: Wire<Word<BANKS>>,
    high: Wire<Word<BANKS>>,
    free: Wire<Word<BANKS>>,
    /// The banks above a free one.
    outranked: Wire<Word<BANKS>>,
    low_code: Wire<Code>,
    high_code: Wire<Code>,
    inserting: Wire<Bit>,
}

impl Default for BankedCam {
    fn default() -> Self {
        Self {
            clock: Default::default(),
            port: Default::default(),
            ram: Default::default(),
            bank: std::array::from_fn(Bank::new),
            overflow: Default::default(),
            tree: Default::default(),
            select: Default::default(),
            sweep: Default::default(),
            current: Default::default(),
            searching: Default::default(),
            stale: Default::default(),
            missed: Default::default(),
            found_low: Default::default(),
            found_high: Default::default(),
            learning: Default::default(),
            insert_prefix: Default::default(),
            insert_byte: Default::default(),
            all: Default::default(),
            low: Default::default(),
            high: Default::default(),
            free: Default::default(),
            outranked: Default::default(),
            low_code: Default::default(),
            high_code: Default::default(),
            inserting: Default::default(),
        }
    }
}

impl Logic for BankedCam {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, overflow, sweep);
        dff_setup!(self, clock, current, searching, stale, missed, found_low, found_high);
        dff_setup!(self, clock, learning, insert_prefix, insert_byte);
        self.sweep.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.sweep.busy.val();
        self.select.missed.next = self.missed.q.val();
        self.select.literal.next = self.insert_byte.q.val();
        self.select.found_low.next = self.found_low.q.val();
        self.select.found_high.next = self.found_high.q.val();
        self.port.prefix.next = self.select.prefix.val();
        self.port.missed.next = self.missed.q.val();
        self.port.hit.next = self.tree.hit.val();
        self.inserting.next = self.missed.q.val() && self.learning.q.val();

        self.all.next.step = self.port.step.val();
        self.all.next.ahead = self.port.ahead.val();
        self.all.next.current = self.current.q.val();
        self.all.next.stale = self.stale.q.val();
        self.all.next.sweeping = self.sweep.sweeping.val();
        self.all.next.sweep_row = self.sweep.row.val();
        for i in 0..BANKS {
            self.low.next = self.low.val().replace_bit(i, self.bank[i].low.val());
            self.high.next = self.high.val().replace_bit(i, self.bank[i].high.val());
            self.free.next = self.free.val().replace_bit(i, self.bank[i].free.val());
        }
        self.outranked.next = 0.into();
        for i in 1..BANKS {
            self.outranked.next = self.outranked.val() | (self.free.val() << i);
        }
        for i in 0..BANKS {
            SlotUser::link(&mut self.ram[i], &mut self.bank[i].ram);
            self.bank[i].clock.next = self.clock.val();
            self.bank[i].all.next = self.all.val();
            self.bank[i].prefix.next = self.select.prefix.val();
            self.bank[i].hit.next = self.tree.hit.val();
            self.bank[i].new_slot.next = (bits::<SLOT_BITS>(self.port.code.val()) << 12)
                | bits::<SLOT_BITS>(self.insert_prefix.q.val());
            self.bank[i].write.next = self.sweep.write.val()
                || (self.port.step.val()
                    && self.inserting.val()
                    && self.free.val().get_bit(i)
                    && !self.outranked.val().get_bit(i));
        }

        self.overflow.step.next = self.port.step.val();
        self.overflow.wipe.next = self.port.wipe.val();
        self.overflow.search.next = self.port.search.val();
        self.overflow.ahead.next = self.port.ahead.val();
        self.overflow.current.next = self.current.q.val();
        self.overflow.prefix.next = self.select.prefix.val();
        self.overflow.inserting.next = self.inserting.val();
        self.overflow.slot_free.next = self.free.val().any();
        self.overflow.new_prefix.next = self.insert_prefix.q.val();
        self.overflow.new_byte.next = self.insert_byte.q.val();
        self.overflow.new_code.next = self.port.code.val();
        self.port.insert.next.valid = self.port.step.val() && self.inserting.val();
        self.port.insert.next.prefix = self.insert_prefix.q.val();
        self.port.insert.next.byte = self.insert_byte.q.val();
        self.port.insert.next.code = self.port.code.val();
        self.port.insert.next.stored = self.overflow.stored.val();

        self.tree.low.next = self.low.val();
        self.tree.high.next = self.high.val();
        self.tree.cell_hit.next = self.overflow.hit.val();
        // On a full table the mark of a free slot is a real prefix too.
        self.tree.banks_count.next =
            self.searching.q.val() && self.select.prefix.val() != FREE_PREFIX;
        self.low_code.next = 0.into();
        self.high_code.next = self.overflow.code.val();
        for i in 0..LOW_BANKS {
            self.low_code.next = self.low_code.val() | self.bank[i].code.val();
        }
        for i in LOW_BANKS..BANKS {
            self.high_code.next = self.high_code.val() | self.bank[i].code.val();
        }

        if self.port.step.val() {
            self.current.d.next = self.port.ahead.val();
            self.searching.d.next = self.port.search.val();
            self.stale.d.next = false;
            self.missed.d.next = !self.tree.hit.val().any();
            self.found_low.d.next = self.low_code.val();
            self.found_high.d.next = self.high_code.val();
            self.learning.d.next = self.port.learn.val();
            self.insert_prefix.d.next = self.select.prefix.val();
            self.insert_byte.d.next = self.current.q.val();
        }
        if self.port.wipe.val() {
            self.searching.d.next = false;
            self.stale.d.next = true;
            self.learning.d.next = false;
            self.insert_prefix.d.next = FREE_PREFIX;
        }
    }
}
