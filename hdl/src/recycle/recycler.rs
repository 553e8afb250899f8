use super::counts::Counts;
use super::{WAY_BITS, Way, Ways, way_number};
use crate::cam::Sweep;
use crate::parts::affine::Affine;
use crate::prelude::*;
use lzwcam_model::recycle::{AGEING_PERIOD, DELAY, MOST_WAYS, ROWS};

const PLACE_BITS: usize = DELAY.ilog2() as usize;
/// A step's place in the ring.
type Place = Word<PLACE_BITS>;

/// What one byte does to the table: it counts a use of an entry, or it `ends` a code.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Visit {
    pub valid: Bit,
    pub ends: Bit,
    /// At the end of a code: its step has a string to store.
    pub tries: Bit,
    /// Of the entry, or of that string.
    pub row: Byte,
    pub way: Way,
    /// What the string's slot is to hold.
    pub word: Code,
}

/// A string, and the slot that it gets; way 0 if there is none.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Landing {
    pub way: Way,
    pub row: Byte,
    pub word: Code,
    /// The slot was never used.
    pub fresh: Bit,
}

/// Keeps the counts, picks each step's victim, and holds the string until it is due.
///
/// It never stalls. A code's visit must come four clocks or more before the sixth code after it `lands`.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Recycler {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    /// The owner clears the `swept` row too.
    pub sweeping: Output<Bit>,
    pub swept: Output<Byte>,
    pub visit: Input<Visit>,
    /// A code has made its last use of the table, so the owner stores what is `due`.
    pub lands: Input<Bit>,
    pub due: Output<Landing>,
    /// What was stored last.
    pub landed: Output<Landing>,
    sweep: Sweep,
    counts: Counts,
    victim: Affine<MOST_WAYS, WAY_BITS>,
    /// A ring of the last eight steps, with a bit for each that was not skipped.
    rows: [DFF<Byte>; DELAY],
    words: [DFF<Code>; DELAY],
    victims: [DFF<Way>; DELAY],
    fresh: [DFF<Bit>; DELAY],
    taken: DFF<Word<DELAY>>,
    number: DFF<Word<{ AGEING_PERIOD.ilog2() as usize }>>,
    /// The place of the step behind `head`.
    next_due: DFF<Place>,
    head: DFF<Landing>,
    last_head: DFF<Landing>,
    /// Of the last clock's visit: its way, whether it tries, and the steps that had its row.
    used: DFF<Way>,
    tries: DFF<Bit>,
    alike: DFF<Word<DELAY>>,
    is_due: DFF<Bit>,
    /// For each of three clocks since: the visit ended a code, and that step's place.
    ended: DFF<Word<3>>,
    place_1: DFF<Place>,
    place_2: DFF<Place>,
    place_3: DFF<Place>,
    ends: Wire<Bit>,
    here: Wire<Place>,
    same_row: Wire<Word<DELAY>>,
    replaces: Wire<Bit>,
    /// The ways that have a candidate below them, and above them.
    after_lowest: Wire<Ways>,
    before_highest: Wire<Ways>,
    behind: Wire<Landing>,
    about: About<Self>,
}

impl Recycler {
    pub fn new(bits: u8) -> Self {
        Self {
            sweep: Sweep::over(ROWS),
            counts: Counts::new(bits),
            victim: way_number(),
            ..Self::default()
        }
    }
}

impl Logic for Recycler {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sweep, counts);
        dff_setup!(self, clock, taken, number, next_due, head, last_head, used, tries, alike);
        dff_setup!(self, clock, is_due, ended, place_1, place_2, place_3);
        self.sweep.wipe.next = self.wipe.val();
        self.wiping.next = self.sweep.busy.val();
        self.sweeping.next = self.sweep.sweeping.val();
        self.swept.next = bits::<BYTE_BITS>(self.sweep.row.val());
        self.counts.reset.next = self.reset.val();
        self.counts.sweeping.next = self.sweeping.val();
        self.counts.swept.next = self.swept.val();

        self.ends.next = self.visit.val().valid && self.visit.val().ends;
        self.here.next = bits::<PLACE_BITS>(self.number.q.val());
        self.counts.valid.next =
            self.visit.val().valid && (self.visit.val().tries || !self.visit.val().ends);
        self.counts.row.next = self.visit.val().row;
        for i in 0..DELAY {
            self.same_row.next =
                self.same_row.val().replace_bit(i, self.rows[i].q.val() == self.visit.val().row);
        }
        self.alike.d.next = self.same_row.val();
        self.used.d.next = self.visit.val().way;
        if self.visit.val().ends {
            self.used.d.next = 0.into();
        }
        self.tries.d.next = self.ends.val() && self.visit.val().tries;
        self.is_due.d.next = !self.number.q.val().any();
        self.ended.d.next = (self.ended.q.val() << 1) | bits::<3>(self.ends.val());
        self.place_1.d.next = self.here.val();
        self.place_2.d.next = self.place_1.q.val();
        self.place_3.d.next = self.place_2.q.val();
        if self.ends.val() {
            self.number.d.next = self.number.q.val() + 1;
        }

        self.replaces.next = self.tries.q.val() && !(self.alike.q.val() & self.taken.q.val()).any();
        self.counts.used.next = self.used.q.val();
        self.counts.replaces.next = self.replaces.val();
        self.counts.is_due.next = self.is_due.q.val();
        if self.ended.q.val().get_bit(0) {
            self.taken.d.next = (self.taken.q.val() & !(FIRST_PLACE << self.place_1.q.val()))
                | (bits::<DELAY>(self.replaces.val()) << self.place_1.q.val());
        }

        self.after_lowest.next = 0.into();
        self.before_highest.next = 0.into();
        for i in 1..MOST_WAYS {
            self.after_lowest.next = self.after_lowest.val() | (self.counts.candidates.val() << i);
            self.before_highest.next =
                self.before_highest.val() | (self.counts.candidates.val() >> i);
        }
        self.victim.given.next = self.counts.candidates.val() & !self.after_lowest.val();
        if self.place_3.q.val().get_bit(0) {
            self.victim.given.next = self.counts.candidates.val() & !self.before_highest.val();
        }

        self.behind.next.way = self.victims[0].q.val();
        self.behind.next.row = self.rows[0].q.val();
        self.behind.next.word = self.words[0].q.val();
        self.behind.next.fresh = self.fresh[0].q.val();
        for i in 0..DELAY {
            self.rows[i].clock.next = self.clock.val();
            self.words[i].clock.next = self.clock.val();
            self.victims[i].clock.next = self.clock.val();
            self.fresh[i].clock.next = self.clock.val();
            self.rows[i].d.next = self.rows[i].q.val();
            self.words[i].d.next = self.words[i].q.val();
            self.victims[i].d.next = self.victims[i].q.val();
            self.fresh[i].d.next = self.fresh[i].q.val();
            if self.ends.val() && self.here.val() == i {
                self.rows[i].d.next = self.visit.val().row;
                self.words[i].d.next = self.visit.val().word;
            }
            if self.ended.q.val().get_bit(2) && self.place_3.q.val() == i {
                self.victims[i].d.next = self.victim.result.val();
                self.fresh[i].d.next = self.counts.fresh.val();
            }
            if self.reset.val() {
                self.victims[i].d.next = 0.into();
            }
            if self.next_due.q.val() == i {
                self.behind.next.way = self.victims[i].q.val();
                self.behind.next.row = self.rows[i].q.val();
                self.behind.next.word = self.words[i].q.val();
                self.behind.next.fresh = self.fresh[i].q.val();
            }
        }

        self.due.next = self.head.q.val();
        self.landed.next = self.last_head.q.val();
        if self.lands.val() {
            self.last_head.d.next = self.head.q.val();
            self.head.d.next = self.behind.val();
            self.next_due.d.next = self.next_due.q.val() + 1;
        }
        if self.reset.val() {
            self.taken.d.next = 0.into();
            self.number.d.next = 0.into();
            self.tries.d.next = false;
            self.ended.d.next = 0.into();
            // Code 0 brings step -6 to the head.
            self.next_due.d.next = 2.into();
            self.head.d.next.way = 0.into();
            self.last_head.d.next.way = 0.into();
        }
    }
}
