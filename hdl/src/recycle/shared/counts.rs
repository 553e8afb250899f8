use super::victim::Victim;
use super::{Way, Ways, ways};
use crate::basics::*;
use crate::blocks::{fixed::Fixed, ram::Ram};
use lzwcam_model::recycle::MOST_WAYS;

const WORD_BITS: usize = 2 * MOST_WAYS;

/// Clock 1: the word comes from the RAM, or from one of the two changes before.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Read {
    valid: Bit,
    row: Byte,
    follows_last: Bit,
    follows_earlier: Bit,
}

/// Clock 2: it is changed, and written.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Change {
    valid: Bit,
    row: Byte,
    low: Ways,
    high: Ways,
    gains: Ways,
    replacing: Bit,
    /// A row with one weak entry does not age.
    is_early: Bit,
}

/// The slots' counts, a row to a word, with one read-modify-write on every clock.
///
/// A row is given on clock 0, and what to do with it on clock 1. The `candidates` are there on clock 3.
#[block]
pub struct Counts {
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
    /// The slots that were never used, if they are `fresh`; or else those with a count of 1.
    pub candidates: Output<Ways>,
    pub fresh: Output<Bit>,
    /// Way 0 has no count.
    all_ways: Fixed<Ways>,
    /// In the last row this is ESC. Its count is held at 2 or more, so that it is never a victim.
    top_way: Fixed<Ways>,
    /// In a word, the high bits of the counts are so far above the low ones.
    high_at: Fixed<Width>,
    ram: Ram<BYTE_BITS, WORD_BITS>,
    weak: Victim,
    read: DFF<Read>,
    change: DFF<Change>,
    /// Clock 3.
    written: DFF<Word<WORD_BITS>>,
    found: DFF<Ways>,
    found_fresh: DFF<Bit>,
    unused: Wire<Ways>,
    has_unused: Wire<Bit>,
    ages: Wire<Bit>,
    high: Wire<Ways>,
    new_low: Wire<Ways>,
    new_high: Wire<Ways>,
    changed: Wire<Word<WORD_BITS>>,
    word: Wire<Word<WORD_BITS>>,
}

#[logic]
impl Counts {
    pub fn new(bits: u8) -> Self {
        let counted = ways(bits) - 1;
        Self {
            all_ways: Fixed::of((2 << counted) - 2),
            top_way: Fixed::of(1 << counted),
            high_at: Fixed::of(counted),
            ram: Ram::new(BYTE_BITS, 2 * counted),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.ram.port.read.next = true;
        self.ram.port.read_address.next = self.row.val();
        self.read.d.next.valid = self.valid.val() && !self.reset.val();
        self.read.d.next.row = self.row.val();
        self.read.d.next.follows_last =
            self.read.q.val().valid && self.row.val() == self.read.q.val().row;
        self.read.d.next.follows_earlier =
            self.change.q.val().valid && self.row.val() == self.change.q.val().row;

        // No count returns to 0, so the unused slots are a row's highest.
        self.unused.next =
            !self.change.q.val().high & !self.change.q.val().low & self.all_ways.val();
        self.has_unused.next =
            (self.unused.val() & (self.top_way.val() | (self.top_way.val() >> 1))).any();
        // Where none is unused, a count under 2 is 1. Way 0 counts as one more if it is too early to age.
        self.weak.candidates.next = (!self.change.q.val().high & self.all_ways.val())
            | bits::<MOST_WAYS>(self.change.q.val().is_early);
        self.ages.next =
            self.change.q.val().replacing && !self.has_unused.val() && !self.weak.several.val();
        self.new_low.next = self.change.q.val().low
            ^ (self.change.q.val().gains & !(self.change.q.val().low & self.change.q.val().high));
        self.new_high.next =
            self.change.q.val().high | (self.change.q.val().gains & self.change.q.val().low);
        if self.change.q.val().replacing {
            self.new_low.next =
                self.change.q.val().low | (self.unused.val() & !(self.unused.val() << 1));
        }
        if self.ages.val() {
            // A weak entry is the victim, and stays at 1.
            self.new_low.next = !(self.change.q.val().high & self.change.q.val().low);
            self.new_high.next = self.change.q.val().high & self.change.q.val().low;
        }
        self.changed.next = bits::<WORD_BITS>((self.new_low.val() & self.all_ways.val()) >> 1)
            | (bits::<WORD_BITS>(self.new_high.val() >> 1) << self.high_at.val());
        self.written.d.next = self.changed.val();
        self.found.d.next = !self.change.q.val().high & self.all_ways.val();
        if !self.change.q.val().replacing {
            self.found.d.next = 0.into();
        } else if self.has_unused.val() {
            self.found.d.next = self.unused.val();
        }
        self.found_fresh.d.next = self.has_unused.val();
        self.candidates.next = self.found.q.val();
        self.fresh.next = self.found_fresh.q.val();

        self.ram.port.write.next = self.change.q.val().valid;
        self.ram.port.write_address.next = self.change.q.val().row;
        self.ram.port.write_data.next = self.changed.val();

        self.word.next = self.ram.port.read_data.val();
        if self.read.q.val().follows_earlier {
            self.word.next = self.written.q.val();
        }
        if self.read.q.val().follows_last {
            self.word.next = self.changed.val();
        }
        self.change.d.next.valid = self.read.q.val().valid || self.sweeping.val();
        self.change.d.next.row = self.read.q.val().row;
        self.change.d.next.low = (bits::<MOST_WAYS>(self.word.val()) << 1) & self.all_ways.val();
        self.high.next =
            (bits::<MOST_WAYS>(self.word.val() >> self.high_at.val()) << 1) & self.all_ways.val();
        self.change.d.next.high = self.high.val();
        if self.read.q.val().row.all() {
            self.change.d.next.high = self.high.val() | self.top_way.val();
        }
        self.change.d.next.gains = (WAY_0 << self.used.val()) & self.all_ways.val();
        self.change.d.next.replacing = self.replaces.val();
        self.change.d.next.is_early = !self.is_due.val();
        if self.sweeping.val() {
            self.change.d.next.row = self.swept.val();
            self.change.d.next.low = 0.into();
            self.change.d.next.high = 0.into();
            self.change.d.next.gains = 0.into();
            self.change.d.next.replacing = false;
        }
    }
}
