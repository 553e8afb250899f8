//! The split CAM. A search enters stage 0 on the step after its byte was `ahead`, and moves on with
//! each step. A signal's digit is its stage.
//!
//! | stage | |
//! |---|---|
//! | 0 | one half's RAMs are given the rows of the long string, and the other's those of its last two bytes |
//! | 1 | the last search's hit says which half counts, and that half's slots are compared |
//! | 2 | the matches make the hit, and the next search's prefix |
//! | 3 | the insert is kept or dropped |
//! | 4 | it is written |

mod admission;
mod loops;
mod rows;
mod way;

use super::critical::Select;
use super::port::{CamPort, Search};
use super::slot::{SLOT_BITS, Slot, SlotUser};
use crate::blocks::sweep::Sweep;
use crate::prelude::*;
use admission::{Admission, Ways};
use loops::{AnyOf, EitherCode, LongHit, RestOfPrefix, Wanted};
use lzwcam_model::cam::geometry::MOST_WAYS;
use rows::Hasher;
use way::{Orders, Way};

/// The model's split CAM, less its RAMs: one search on each step, with no stall of its own.
///
/// It reads the slots for both outcomes of the last search at once, so a search may take two clocks
/// from address to hit. A wipe takes a clock for each row, and one more.
#[block]
pub struct SplitCam {
    pub port: CamPort,
    pub ram: Vec<SlotUser>,
    code_bits: Fixed<Width>,
    hasher: Vec<Hasher>,
    way: Vec<Way>,
    first_four: AnyOf,
    long_hit: [LongHit; 2],
    pair: [EitherCode; 2],
    rest: [RestOfPrefix; 2],
    wanted: [Wanted; 2],
    counts: Select<Word<2>>,
    upper: Select<Bit>,
    admission: Admission,
    sweep: Sweep,
    stage: [DFF<Search>; 4],
    slot4: DFF<Slot>,
    all: Wire<Orders>,
    found: [Wire<Code>; MOST_WAYS],
    matched: Wire<Ways>,
    free: Wire<Ways>,
    blind: Wire<Word<2>>,
    hit: Wire<Word<2>>,
    short_is_upper: Wire<Bit>,
    live1: Wire<Word<2>>,
    half3: Wire<Word<2>>,
}

#[logic]
impl SplitCam {
    pub fn new(geometry: Geometry) -> Self {
        Self {
            ram: several(geometry.banks),
            code_bits: Fixed::of(geometry.bits),
            hasher: (0..geometry.ways()).map(|way| Hasher::new(geometry, way)).collect(),
            way: (0..geometry.ways()).map(|_| Way::new(geometry)).collect(),
            admission: Admission::new(geometry),
            sweep: Sweep::over(geometry.rows()),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sweep.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.sweep.busy.val();

        self.matched.next = 0.into();
        self.free.next = 0.into();
        self.blind.next = 0.into();
        for i in 0..self.way.len() {
            self.found[i].next = self.way[i].found2.val();
            self.matched.next = self.matched.val().replace_bit(i, self.way[i].matches2.val());
            self.free.next = self.free.val().replace_bit(i, self.way[i].free2.val());
            self.blind.next = self.blind.val() | self.way[i].blind2.val();
        }
        self.first_four.matched.next = self.matched.val().get_bits::<4>(0);
        self.hit.next =
            (bits::<2>(self.matched.val().get_bit(4)) << 1) | bits::<2>(self.first_four.any.val());

        self.live1.next = 0.into();
        if self.port.search.val() && !self.stage[1].q.val().stale {
            self.live1.next = 0b11.into();
        }
        self.counts.hit.next = self.hit.val();
        self.counts.on_hit.next = self.live1.val() & self.stage[1].q.val().long;
        self.counts.on_miss.next = self.live1.val() & !self.stage[1].q.val().long;
        self.upper.hit.next = self.hit.val();
        self.upper.on_hit.next = self.stage[1].q.val().long.get_bit(1);
        self.upper.on_miss.next = self.stage[1].q.val().long.get_bit(0);
        for i in 0..2 {
            self.long_hit[i].is_long.next = self.stage[0].q.val().long.get_bit(i);
            self.long_hit[i].matched.next = self.matched.val();
            self.pair[i].matched[0].next = self.matched.val().get_bit(i + i);
            self.pair[i].matched[1].next = self.matched.val().get_bit(i + i + 1);
            self.pair[i].found[0].next = self.found[i + i].val();
            self.pair[i].found[1].next = self.found[i + i + 1].val();
            self.rest[i].is_long.next = self.stage[1].q.val().long.get_bit(i);
            self.rest[i].matched.next = self.matched.val().get_bit(4);
            self.rest[i].found.next = self.found[4].val();
            self.rest[i].literal.next = self.stage[2].q.val().byte;
            self.wanted[i].is_long.next = self.stage[1].q.val().long.get_bit(i);
            self.wanted[i].pair[0].next = self.pair[0].code.val();
            self.wanted[i].pair[1].next = self.pair[1].code.val();
            self.wanted[i].rest.next = self.rest[i].rest.val();
        }

        self.admission.step.next = self.port.step.val();
        self.admission.sweeping.next = self.sweep.sweeping.val();
        self.admission.stale2.next = self.stage[2].q.val().stale;
        self.admission.free2.next = self.free.val();
        self.admission.blind2.next = self.blind.val().get_bit(0);
        if self.stage[2].q.val().upper {
            self.admission.blind2.next = self.blind.val().get_bit(1);
        }
        for i in 0..4 {
            self.admission.rows[i].next = self.way[0].rows[i].val();
        }
        self.admission.inserting3.next = self.stage[3].q.val().learning;
        self.admission.code3.next = self.port.code.val();
        self.half3.next =
            (bits::<2>(self.stage[3].q.val().upper) << 1) | bits::<2>(!self.stage[3].q.val().upper);

        self.all.next.step = self.port.step.val();
        self.all.next.long0 = self.stage[0].q.val().long;
        self.all.next.counts1 = self.counts.chosen.val();
        self.all.next.upper1 = self.upper.chosen.val();
        self.all.next.slot4 = self.slot4.q.val();
        self.all.next.sweeping = self.sweep.sweeping.val();
        self.all.next.sweep_row = self.sweep.row.val();
        self.all.next.sweep_write = self.sweep.write.val();
        for i in 0..self.way.len() {
            SlotUser::link(&mut self.ram[i + i], &mut self.way[i].ram[0]);
            SlotUser::link(&mut self.ram[i + i + 1], &mut self.way[i].ram[1]);
            self.way[i].all.next = self.all.val();
            self.hasher[i].step.next = self.port.step.val();
            self.hasher[i].ahead.next = self.port.ahead.val();
            self.hasher[i].byte0.next = self.stage[0].q.val().byte;
            self.hasher[i].hit2.next = self.hit.val();
            self.way[i].rows0.next = self.hasher[i].rows0.val();
            self.way[i].long_hit2[0].next = self.long_hit[0].hit.val();
            self.way[i].long_hit2[1].next = self.long_hit[1].hit.val();
            self.way[i].wanted1[0].next = self.wanted[0].prefix.val();
            self.way[i].wanted1[1].next = self.wanted[1].prefix.val();
            self.way[i].takes3.next = 0.into();
            if self.admission.kept3.val() && self.admission.way3.val().get_bit(i) {
                self.way[i].takes3.next = self.half3.val();
            }
        }

        self.port.hit.next = self.hit.val();
        self.port.prefix.next = self.stage[2].q.val().prefix;
        self.port.missed.next = self.stage[3].q.val().missed;
        self.port.insert.next.valid = self.port.step.val() && self.stage[3].q.val().learning;
        self.port.insert.next.prefix = self.stage[3].q.val().prefix;
        self.port.insert.next.byte = self.stage[3].q.val().byte;
        self.port.insert.next.code = self.port.code.val();
        self.port.insert.next.stored = self.admission.kept3.val();

        self.short_is_upper.next = (((bits::<PAIR_BITS>(self.stage[0].q.val().byte) << BYTE_BITS)
            | bits::<PAIR_BITS>(self.port.ahead.val()))
            & HALF_TAPS)
            .xor();
        if self.port.step.val() {
            self.stage[0].d.next.byte = self.port.ahead.val();
            self.stage[0].d.next.long =
                (bits::<2>(!self.short_is_upper.val()) << 1) | bits::<2>(self.short_is_upper.val());
            for i in 1..4 {
                self.stage[i].d.next = self.stage[i - 1].q.val();
            }
            self.stage[2].d.next.upper = self.upper.chosen.val();
            self.stage[2].d.next.prefix = self.wanted[0].prefix.val();
            if self.upper.chosen.val() {
                self.stage[2].d.next.prefix = self.wanted[1].prefix.val();
            }
            self.stage[3].d.next.missed = !self.hit.val().any();
            self.stage[3].d.next.learning = !self.hit.val().any() && self.port.learn.val();
            self.slot4.d.next = (bits::<SLOT_BITS>(self.port.code.val()) << self.code_bits.val())
                | bits::<SLOT_BITS>(self.stage[3].q.val().prefix);
        }
        if self.sweep.sweeping.val() {
            self.stage[1].d.next.stale = true;
            self.stage[2].d.next.stale = true;
            self.stage[3].d.next.learning = false;
            self.slot4.d.next = FREE_SLOT;
        }
    }
}
