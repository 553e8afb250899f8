use super::bank::{Bank, Broadcast};
use super::critical::{CELLS, CodeTree, FirstFree, HitTree, Select};
use super::overflow::Overflow;
use super::port::CamPort;
use super::slot::{SLOT_BITS, SlotUser};
use super::sweep::Sweep;
use crate::prelude::*;
use lzwcam_model::cam::geometry::{Geometry, MOST_BANKS};

/// The model's `BankedCam`, less its RAMs: one search on each step, with no stall of its own.
///
/// An insert takes the first free slot, or else a spill cell, or else it is dropped.
/// A wipe takes a clock for each row, and one more.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct BankedCam {
    pub clock: Input<Clock>,
    pub port: CamPort,
    pub ram: Vec<SlotUser>,
    code_bits: Fixed<Width>,
    free_prefix: Fixed<Code>,
    bank: Vec<Bank>,
    overflow: Overflow,
    tree: HitTree,
    codes: CodeTree,
    next_prefix: Select<Code>,
    chooser: FirstFree,
    sweep: Sweep,
    // The search under way.
    prefix: DFF<Code>,
    current: DFF<Byte>,
    searching: DFF<Bit>,
    stale: DFF<Bit>,
    // The search before it.
    missed: DFF<Bit>,
    learning: DFF<Bit>,
    insert_prefix: DFF<Code>,
    insert_byte: DFF<Byte>,
    all: Wire<Broadcast>,
    free: Wire<Word<MOST_BANKS>>,
    inserting: Wire<Bit>,
    about: About<Self>,
}

impl BankedCam {
    pub fn new(geometry: Geometry) -> Self {
        Self {
            ram: several(geometry.banks),
            code_bits: Fixed::of(geometry.bits),
            free_prefix: Fixed::mask(geometry.bits),
            bank: (0..geometry.banks).map(|bank| Bank::new(geometry, bank)).collect(),
            tree: HitTree::new(geometry.banks),
            codes: CodeTree::new(geometry.banks),
            chooser: FirstFree::new(geometry.banks),
            sweep: Sweep::new(geometry),
            ..Self::default()
        }
    }
}

impl Logic for BankedCam {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, overflow, sweep);
        dff_setup!(self, clock, prefix, current, searching, stale, missed);
        dff_setup!(self, clock, learning, insert_prefix, insert_byte);
        self.sweep.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.sweep.busy.val();
        self.port.prefix.next = self.prefix.q.val();
        self.port.missed.next = self.missed.q.val();
        self.port.hit.next = self.tree.hit.val();
        self.inserting.next = self.missed.q.val() && self.learning.q.val();

        self.all.next.step = self.port.step.val();
        self.all.next.ahead = self.port.ahead.val();
        self.all.next.current = self.current.q.val();
        self.all.next.stale = self.stale.q.val();
        self.all.next.sweeping = self.sweep.sweeping.val();
        self.all.next.sweep_row = self.sweep.row.val();
        self.free.next = 0.into();
        for i in 0..self.bank.len() {
            self.free.next = self.free.val().replace_bit(i, self.bank[i].free.val());
        }
        self.chooser.free.next = self.free.val();
        for i in 0..self.bank.len() {
            SlotUser::link(&mut self.ram[i], &mut self.bank[i].ram);
            self.bank[i].clock.next = self.clock.val();
            self.bank[i].all.next = self.all.val();
            self.bank[i].prefix.next = self.prefix.q.val();
            self.bank[i].hit.next = self.tree.hit.val();
            self.bank[i].new_slot.next = (bits::<SLOT_BITS>(self.port.code.val())
                << self.code_bits.val())
                | bits::<SLOT_BITS>(self.insert_prefix.q.val());
            self.bank[i].write.next = self.sweep.write.val()
                || (self.port.step.val()
                    && self.inserting.val()
                    && self.chooser.first.val().get_bit(i));
            self.codes.from_slot[i].next = self.bank[i].candidate.val();
            self.tree.from_slot[i].next = self.bank[i].candidate.val();
        }

        self.overflow.step.next = self.port.step.val();
        self.overflow.wipe.next = self.port.wipe.val();
        self.overflow.search.next = self.port.search.val();
        self.overflow.ahead.next = self.port.ahead.val();
        self.overflow.current.next = self.current.q.val();
        self.overflow.prefix.next = self.prefix.q.val();
        self.overflow.inserting.next = self.inserting.val();
        self.chooser.spill_full.next = self.overflow.spill_full.val();
        self.overflow.stored.next = self.chooser.room.val();
        self.overflow.slot_free.next = self.chooser.any.val();
        self.overflow.new_prefix.next = self.insert_prefix.q.val();
        self.overflow.new_byte.next = self.insert_byte.q.val();
        self.overflow.new_code.next = self.port.code.val();
        self.port.insert.next.valid = self.port.step.val() && self.inserting.val();
        self.port.insert.next.prefix = self.insert_prefix.q.val();
        self.port.insert.next.byte = self.insert_byte.q.val();
        self.port.insert.next.code = self.port.code.val();
        self.port.insert.next.stored = self.chooser.room.val();

        for i in 0..CELLS {
            self.codes.from_cell[i].next = self.overflow.candidate[i].val();
            self.tree.from_cell[i].next = self.overflow.candidate[i].val();
        }
        // On a full table the mark of a free slot is a real prefix too.
        self.tree.banks_count.next =
            self.searching.q.val() && self.prefix.q.val() != self.free_prefix.val();
        self.next_prefix.hit.next = self.tree.hit.val();
        self.next_prefix.on_hit.next = self.codes.code.val();
        self.next_prefix.on_miss.next = bits::<CODE_BITS>(self.current.q.val());

        if self.port.step.val() {
            self.current.d.next = self.port.ahead.val();
            self.searching.d.next = self.port.search.val();
            self.stale.d.next = false;
            self.missed.d.next = !self.tree.hit.val().any();
            self.prefix.d.next = self.next_prefix.chosen.val();
            self.learning.d.next = self.port.learn.val();
            self.insert_prefix.d.next = self.prefix.q.val();
            self.insert_byte.d.next = self.current.q.val();
        }
        if self.port.wipe.val() {
            self.searching.d.next = false;
            self.stale.d.next = true;
            self.learning.d.next = false;
            self.insert_prefix.d.next = self.free_prefix.val();
        }
    }
}
