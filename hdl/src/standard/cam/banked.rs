use super::bank::{Bank, Broadcast};
use super::critical::{CELLS, CodeTree, FirstFree, HitTree, Select};
use super::overflow::Overflow;
use super::port::{CamPort, Search};
use super::slot::{RowHash, SLOT_BITS, SlotUser, row_hash};
use crate::blocks::sweep::Sweep;
use crate::prelude::*;
use lzwcam_model::cam::geometry::MOST_BANKS;

/// The model's `BankedCam`, less its RAMs: one search on each step, with no stall of its own.
///
/// An insert takes the first free slot, or else a spill cell, or else it is dropped.
/// A wipe takes a clock for each row, and one more.
#[block]
pub struct BankedCam {
    pub port: CamPort,
    pub ram: Vec<SlotUser>,
    code_bits: Fixed<Width>,
    free_prefix: Fixed<Code>,
    bank: Vec<Bank>,
    extended: Vec<RowHash>,
    restarted: Vec<RowHash>,
    overflow: Overflow,
    tree: HitTree,
    codes: CodeTree,
    next_prefix: Select<Code>,
    chooser: FirstFree,
    sweep: Sweep,
    /// The search under way.
    now: DFF<Search>,
    /// The search before it.
    before: DFF<Search>,
    all: Wire<Broadcast>,
    free: Wire<Word<MOST_BANKS>>,
    inserting: Wire<Bit>,
}

#[logic]
impl BankedCam {
    pub fn new(geometry: Geometry) -> Self {
        let hashes = |bits| (0..geometry.banks).map(|at| row_hash(geometry, at, bits)).collect();
        Self {
            ram: several(geometry.banks),
            code_bits: Fixed::of(geometry.bits),
            free_prefix: Fixed::mask(geometry.bits),
            bank: (0..geometry.banks).map(|_| Bank::new(geometry)).collect(),
            extended: hashes(geometry.row_bits),
            restarted: hashes(BYTE_BITS),
            tree: HitTree::new(geometry.banks),
            codes: CodeTree::new(geometry.banks),
            chooser: FirstFree::new(geometry.banks),
            sweep: Sweep::over(geometry.rows()),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sweep.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.sweep.busy.val();
        self.port.prefix.next = self.now.q.val().prefix;
        self.port.missed.next = self.before.q.val().missed;
        self.port.hit.next = self.tree.hit.val();
        self.inserting.next = self.before.q.val().missed && self.before.q.val().learning;

        self.all.next.step = self.port.step.val();
        self.all.next.stale = self.now.q.val().stale;
        self.all.next.sweeping = self.sweep.sweeping.val();
        self.all.next.sweep_row = self.sweep.row.val();
        self.free.next = 0.into();
        for i in 0..self.bank.len() {
            self.free.next = self.free.val().replace_bit(i, self.bank[i].free.val());
        }
        self.chooser.free.next = self.free.val();
        for i in 0..self.bank.len() {
            SlotUser::link(&mut self.ram[i], &mut self.bank[i].ram);
            self.bank[i].all.next = self.all.val();
            self.bank[i].prefix.next = self.now.q.val().prefix;
            self.extended[i].given.next = self.bank[i].this_row.val();
            self.extended[i].next_byte.next = self.port.ahead.val();
            self.bank[i].extended.next = self.extended[i].result.val();
            self.restarted[i].given.next = bits::<ROW_BITS>(self.now.q.val().byte);
            self.restarted[i].next_byte.next = self.port.ahead.val();
            self.bank[i].restarted.next = self.restarted[i].result.val();
            self.bank[i].hit.next = self.tree.hit.val();
            self.bank[i].new_slot.next = (bits::<SLOT_BITS>(self.port.code.val())
                << self.code_bits.val())
                | bits::<SLOT_BITS>(self.before.q.val().prefix);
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
        self.overflow.current.next = self.now.q.val().byte;
        self.overflow.prefix.next = self.now.q.val().prefix;
        self.overflow.inserting.next = self.inserting.val();
        self.chooser.spill_full.next = self.overflow.spill_full.val();
        self.overflow.stored.next = self.chooser.has_space.val();
        self.overflow.slot_free.next = self.chooser.any.val();
        self.overflow.new_prefix.next = self.before.q.val().prefix;
        self.overflow.new_byte.next = self.before.q.val().byte;
        self.overflow.new_code.next = self.port.code.val();
        self.port.insert.next.valid = self.port.step.val() && self.inserting.val();
        self.port.insert.next.prefix = self.before.q.val().prefix;
        self.port.insert.next.byte = self.before.q.val().byte;
        self.port.insert.next.code = self.port.code.val();
        self.port.insert.next.stored = self.chooser.has_space.val();

        for i in 0..CELLS {
            self.codes.from_cell[i].next = self.overflow.candidate[i].val();
            self.tree.from_cell[i].next = self.overflow.candidate[i].val();
        }
        // On a full table the mark of a free slot is a real prefix too.
        self.tree.banks_count.next =
            self.now.q.val().searching && self.now.q.val().prefix != self.free_prefix.val();
        self.next_prefix.hit.next = self.tree.hit.val();
        self.next_prefix.on_hit.next = self.codes.code.val();
        self.next_prefix.on_miss.next = bits::<CODE_BITS>(self.now.q.val().byte);

        if self.port.step.val() {
            self.now.d.next.prefix = self.next_prefix.chosen.val();
            self.now.d.next.byte = self.port.ahead.val();
            self.now.d.next.searching = self.port.search.val();
            self.now.d.next.stale = false;
            self.before.d.next = self.now.q.val();
            self.before.d.next.missed = !self.tree.hit.val().any();
            self.before.d.next.learning = self.port.learn.val();
        }
        if self.port.wipe.val() {
            self.now.d.next.searching = false;
            self.now.d.next.stale = true;
            self.before.d.next.learning = false;
            self.before.d.next.prefix = self.free_prefix.val();
        }
    }
}
