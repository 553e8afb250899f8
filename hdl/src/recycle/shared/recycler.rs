use super::Way;
use super::counts::Counts;
use super::victim::Victim;
use crate::basics::*;
use crate::blocks::{fixed::Fixed, several, sweep::Sweep};
use lzwcam_model::recycle::{AGEING_PERIOD, DELAY, ROWS};

const TURN_BITS: usize = DELAY.ilog2() as usize;
/// A step's place in the ring.
type Turn = Word<TURN_BITS>;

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

/// A visit, on one of the three clocks after it.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Visited {
    /// It ended a code, and this is that step's place in the ring.
    ended: Bit,
    turn: Turn,
    used: Way,
    tries: Bit,
    /// The steps that had its row.
    alike: Word<DELAY>,
    is_due: Bit,
}

/// Keeps the counts, picks each step's victim, and holds the string until it is due.
///
/// It never stalls. A code's visit must come four clocks or more before its string enters the `queue`.
#[block]
pub struct Recycler {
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
    /// What comes after that, if the queue is so long.
    pub second: Output<Landing>,
    pub third: Output<Landing>,
    /// What was stored last.
    pub landed: Output<Landing>,
    sweep: Sweep,
    counts: Counts,
    victim: Victim,
    nothing: Fixed<Landing>,
    first_due: Fixed<Word<DELAY>>,
    /// A ring of the last eight steps, with a bit for each that was not skipped.
    rows: [DFF<Byte>; DELAY],
    words: [DFF<Code>; DELAY],
    victims: [DFF<Way>; DELAY],
    fresh: [DFF<Bit>; DELAY],
    taken: DFF<Word<DELAY>>,
    number: DFF<Word<{ AGEING_PERIOD.ilog2() as usize }>>,
    /// The next strings to land, and a bit for the place of the step behind them.
    queue: Vec<DFF<Landing>>,
    next_due: DFF<Word<DELAY>>,
    last_head: DFF<Landing>,
    after: [DFF<Visited>; 3],
    ends: Wire<Bit>,
    here: Wire<Turn>,
    same_row: Wire<Word<DELAY>>,
    replaces: Wire<Bit>,
    is_next: [Wire<Code>; DELAY],
    behind: Wire<Landing>,
}

#[logic]
impl Recycler {
    /// The owner looks so many strings `ahead`, 3 at most.
    pub fn new(bits: u8, ahead: usize) -> Self {
        Self {
            sweep: Sweep::over(ROWS),
            counts: Counts::new(bits),
            victim: Victim::kept_apart(super::ways(bits)),
            queue: several(ahead),
            // With a queue of one, code 0 brings step -6 into it.
            first_due: Fixed::of(2 << ahead),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sweep.wipe.next = self.wipe.val();
        self.wiping.next = self.sweep.busy.val();
        self.sweeping.next = self.sweep.sweeping.val();
        self.swept.next = bits::<BYTE_BITS>(self.sweep.row.val());
        self.counts.sweeping.next = self.sweeping.val();
        self.counts.swept.next = self.swept.val();

        self.ends.next = self.visit.val().valid && self.visit.val().ends;
        self.here.next = bits::<TURN_BITS>(self.number.q.val());
        self.counts.valid.next =
            self.visit.val().valid && (self.visit.val().tries || !self.visit.val().ends);
        self.counts.row.next = self.visit.val().row;
        for i in 0..DELAY {
            self.same_row.next =
                self.same_row.val().replace_bit(i, self.rows[i].q.val() == self.visit.val().row);
        }
        self.after[0].d.next.alike = self.same_row.val();
        self.after[0].d.next.used = self.visit.val().way;
        if self.visit.val().ends {
            self.after[0].d.next.used = 0.into();
        }
        self.after[0].d.next.tries = self.ends.val() && self.visit.val().tries;
        self.after[0].d.next.is_due = !self.number.q.val().any();
        self.after[0].d.next.ended = self.ends.val();
        self.after[0].d.next.turn = self.here.val();
        self.after[1].d.next = self.after[0].q.val();
        self.after[2].d.next = self.after[1].q.val();
        if self.ends.val() {
            self.number.d.next = self.number.q.val() + 1;
        }

        self.replaces.next = self.after[0].q.val().tries
            && !(self.after[0].q.val().alike & self.taken.q.val()).any();
        self.counts.used.next = self.after[0].q.val().used;
        self.counts.replaces.next = self.replaces.val();
        self.counts.is_due.next = self.after[0].q.val().is_due;
        if self.after[0].q.val().ended {
            self.taken.d.next = (self.taken.q.val() & !(FIRST_PLACE << self.after[0].q.val().turn))
                | (bits::<DELAY>(self.replaces.val()) << self.after[0].q.val().turn);
        }

        self.victim.candidates.next = self.counts.candidates.val();
        self.victim.from_top.next =
            self.after[2].q.val().turn.get_bit(0) && !self.counts.fresh.val();

        self.behind.next.way = 0.into();
        self.behind.next.row = 0.into();
        self.behind.next.word = 0.into();
        self.behind.next.fresh = false;
        for i in 0..DELAY {
            if self.ends.val() && self.here.val() == i {
                self.rows[i].d.next = self.visit.val().row;
                self.words[i].d.next = self.visit.val().word;
            }
            if self.after[2].q.val().ended && self.after[2].q.val().turn == i {
                self.victims[i].d.next = self.victim.way.val();
                self.fresh[i].d.next = self.counts.fresh.val();
            }
            if self.reset.val() {
                self.victims[i].d.next = 0.into();
            }
            self.is_next[i].next = 0.into();
            if self.next_due.q.val().get_bit(i) {
                self.is_next[i].next = ALL_CODE_BITS;
            }
            self.behind.next.way = self.behind.val().way
                | (self.victims[i].q.val() & self.is_next[i].val().get_bits::<4>(0));
            self.behind.next.row = self.behind.val().row
                | (self.rows[i].q.val() & self.is_next[i].val().get_bits::<8>(0));
            self.behind.next.word =
                self.behind.val().word | (self.words[i].q.val() & self.is_next[i].val());
            self.behind.next.fresh = self.behind.val().fresh
                || (self.fresh[i].q.val() && self.is_next[i].val().get_bit(0));
        }

        self.due.next = self.queue[0].q.val();
        for i in 2..self.queue.len() {
            self.second.next = self.queue[i - 1].q.val();
            self.third.next = self.queue[i].q.val();
        }
        self.landed.next = self.last_head.q.val();
        if self.lands.val() {
            self.last_head.d.next = self.queue[0].q.val();
            for i in 0..self.queue.len() {
                self.queue[i].d.next = self.behind.val();
            }
            for i in 1..self.queue.len() {
                self.queue[i - 1].d.next = self.queue[i].q.val();
            }
            self.next_due.d.next = (self.next_due.q.val() << 1) | (self.next_due.q.val() >> 7);
        }
        if self.reset.val() {
            self.taken.d.next = 0.into();
            self.number.d.next = 0.into();
            self.after[0].d.next.tries = false;
            self.after[0].d.next.ended = false;
            self.after[1].d.next.ended = false;
            self.after[2].d.next.ended = false;
            self.next_due.d.next = self.first_due.val();
            for i in 0..self.queue.len() {
                self.queue[i].d.next = self.nothing.val();
            }
            self.last_head.d.next.way = 0.into();
        }
    }
}
