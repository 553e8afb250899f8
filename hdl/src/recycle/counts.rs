use super::{Way, Ways, ways};
use crate::prelude::*;
use lzwcam_model::recycle::MOST_WAYS;

const WORD_BITS: usize = 2 * MOST_WAYS;

/// The slots' counts, a row to a word, with one read-modify-write on every clock.
///
/// A row is given on clock 0, and what to do with it on clock 1. The `candidates` are there on clock 3.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Counts {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    /// Clears the `swept` row.
    pub sweeping: Input<Bit>,
    pub swept: Input<Byte>,
    pub valid: Input<Bit>,
    pub row: Input<Byte>,
    /// The way that gains a count, or 0.
    pub used: Input<Way>,
    /// A victim is wanted; and a row with one weak entry ages.
    pub replaces: Input<Bit>,
    pub is_due: Input<Bit>,
    /// The first slot that was never used, if that is `fresh`; or else those with a count of 1.
    pub candidates: Output<Ways>,
    pub fresh: Output<Bit>,
    /// The ways of a row, and of the last row, which lacks ESC. Way 0 has no count.
    all_ways: Fixed<Ways>,
    last_row_ways: Fixed<Ways>,
    /// In a word, the high bits of the counts are so far above the low ones.
    high_at: Fixed<Width>,
    ram: Ram<BYTE_BITS, WORD_BITS>,
    // Clock 1: the word comes from the RAM, or from one of the two changes before.
    read: DFF<Bit>,
    read_row: DFF<Byte>,
    follows_last: DFF<Bit>,
    follows_earlier: DFF<Bit>,
    // Clock 2: it is changed, and written.
    changing: DFF<Bit>,
    changing_row: DFF<Byte>,
    low: DFF<Ways>,
    high: DFF<Ways>,
    gains: DFF<Ways>,
    /// The ways among which a victim is wanted.
    wanted: DFF<Ways>,
    replacing: DFF<Bit>,
    due: DFF<Bit>,
    // Clock 3.
    written: DFF<Word<WORD_BITS>>,
    found: DFF<Ways>,
    found_fresh: DFF<Bit>,
    unused: Wire<Ways>,
    first_unused: Wire<Ways>,
    /// The entries with a count of 1, folded in half again and again.
    weak_16: Wire<Ways>,
    weak_8: Wire<Word<8>>,
    weak_4: Wire<Word<4>>,
    several_weak: Wire<Bit>,
    new_low: Wire<Ways>,
    new_high: Wire<Ways>,
    changed: Wire<Word<WORD_BITS>>,
    word: Wire<Word<WORD_BITS>>,
    about: About<Self>,
}

impl Counts {
    pub fn new(bits: u8) -> Self {
        let counted = ways(bits) - 1;
        Self {
            all_ways: Fixed::of((2 << counted) - 2),
            last_row_ways: Fixed::of((1 << counted) - 2),
            high_at: Fixed::of(counted),
            ram: Ram::new(BYTE_BITS, 2 * counted),
            ..Self::default()
        }
    }
}

impl Logic for Counts {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, ram);
        dff_setup!(self, clock, read, read_row, follows_last, follows_earlier, changing);
        dff_setup!(self, clock, changing_row, low, high, gains, wanted, replacing, due, written);
        dff_setup!(self, clock, found, found_fresh);
        self.ram.port.read.next = true;
        self.ram.port.read_address.next = self.row.val();
        self.read.d.next = self.valid.val() && !self.reset.val();
        self.read_row.d.next = self.row.val();
        self.follows_last.d.next = self.read.q.val() && self.row.val() == self.read_row.q.val();
        self.follows_earlier.d.next =
            self.changing.q.val() && self.row.val() == self.changing_row.q.val();

        // No count returns to 0, so the unused slots are a row's highest.
        self.unused.next = !self.high.q.val() & !self.low.q.val() & self.wanted.q.val();
        self.first_unused.next = self.unused.val() & !(self.unused.val() << 1);
        self.weak_16.next = !self.high.q.val() & self.low.q.val() & self.wanted.q.val();
        self.weak_8.next =
            self.weak_16.val().get_bits::<8>(0) | self.weak_16.val().get_bits::<8>(8);
        self.weak_4.next = self.weak_8.val().get_bits::<4>(0) | self.weak_8.val().get_bits::<4>(4);
        self.several_weak.next = (self.weak_16.val() & (self.weak_16.val() >> 8)).any()
            || (self.weak_8.val() & (self.weak_8.val() >> 4)).any()
            || (self.weak_4.val()
                & ((self.weak_4.val() >> 1) | (self.weak_4.val() >> 2) | (self.weak_4.val() >> 3)))
                .any();
        self.new_low.next = (self.low.q.val()
            ^ (self.gains.q.val() & !(self.low.q.val() & self.high.q.val())))
            | self.first_unused.val();
        self.new_high.next = self.high.q.val() | (self.gains.q.val() & self.low.q.val());
        if self.replacing.q.val()
            && !self.unused.val().any()
            && (!self.weak_4.val().any() || (self.due.q.val() && !self.several_weak.val()))
        {
            // The row ages. A weak entry is the victim, and stays at 1.
            self.new_low.next = !(self.high.q.val() & self.low.q.val());
            self.new_high.next = self.high.q.val() & self.low.q.val();
        }
        self.changed.next = bits::<WORD_BITS>((self.new_low.val() & self.all_ways.val()) >> 1)
            | (bits::<WORD_BITS>(self.new_high.val() >> 1) << self.high_at.val());
        self.written.d.next = self.changed.val();
        self.found.d.next = self.weak_16.val();
        if self.unused.val().any() {
            self.found.d.next = self.first_unused.val();
        }
        self.found_fresh.d.next = self.unused.val().any();
        self.candidates.next = self.found.q.val();
        self.fresh.next = self.found_fresh.q.val();

        self.ram.port.write.next = self.changing.q.val();
        self.ram.port.write_address.next = self.changing_row.q.val();
        self.ram.port.write_data.next = self.changed.val();

        self.word.next = self.ram.port.read_data.val();
        if self.follows_earlier.q.val() {
            self.word.next = self.written.q.val();
        }
        if self.follows_last.q.val() {
            self.word.next = self.changed.val();
        }
        self.changing.d.next = self.read.q.val() || self.sweeping.val();
        self.changing_row.d.next = self.read_row.q.val();
        self.low.d.next = (bits::<MOST_WAYS>(self.word.val()) << 1) & self.all_ways.val();
        self.high.d.next =
            (bits::<MOST_WAYS>(self.word.val() >> self.high_at.val()) << 1) & self.all_ways.val();
        self.gains.d.next = (WAY_0 << self.used.val()) & self.all_ways.val();
        self.replacing.d.next = self.replaces.val();
        self.due.d.next = self.is_due.val();
        self.wanted.d.next = 0.into();
        if self.replaces.val() {
            self.wanted.d.next = self.all_ways.val();
            if self.read_row.q.val().all() {
                self.wanted.d.next = self.last_row_ways.val();
            }
        }
        if self.sweeping.val() {
            self.changing_row.d.next = self.swept.val();
            self.low.d.next = 0.into();
            self.high.d.next = 0.into();
            self.gains.d.next = 0.into();
        }
    }
}
