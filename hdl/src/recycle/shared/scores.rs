use crate::basics::*;
use crate::blocks::fixed::Fixed;
use lzwcam_model::recycle::{self, ECHO, LITERAL};

const SCORE_BITS: usize = (2 * ECHO.reach).ilog2() as usize;

/// One score, which saturates, and whether it was negative after each of the last three codes.
#[block]
struct Score {
    reset: Input<Bit>,
    scoring: Input<Bit>,
    /// The flag would have shortened this code.
    pays: Input<Bit>,
    /// A later code is on its way here.
    coming: Input<Bit>,
    /// The code after those has the flag; and so has the one after that.
    flag: Output<Bit>,
    next_flag: Output<Bit>,
    /// The score is kept with `zero` added, so that is also the bit of its sign.
    zero: Fixed<Word<SCORE_BITS>>,
    top: Fixed<Word<SCORE_BITS>>,
    gain: Fixed<Word<SCORE_BITS>>,
    near_top: Fixed<Word<SCORE_BITS>>,
    score: DFF<Word<SCORE_BITS>>,
    earlier: DFF<Word<2>>,
    latest: Wire<Bit>,
    new_score: Wire<Word<SCORE_BITS>>,
}

#[logic]
impl Score {
    fn new(rule: recycle::Score, bits: u8) -> Self {
        let top = 2 * rule.reach as u8 - 1;
        Self {
            zero: Fixed::of(rule.reach),
            top: Fixed::of(top),
            gain: Fixed::of(rule.gain(bits)),
            near_top: Fixed::of(top - rule.gain(bits)),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.latest.next = (self.score.q.val() & self.zero.val()).any();
        self.new_score.next = self.score.q.val() - bits::<SCORE_BITS>(self.score.q.val().any());
        if self.pays.val() && self.score.q.val() > self.near_top.val() {
            self.new_score.next = self.top.val();
        } else if self.pays.val() {
            self.new_score.next = self.score.q.val() + self.gain.val();
        }
        self.flag.next = self.earlier.q.val().get_bit(1);
        self.next_flag.next = self.earlier.q.val().get_bit(0);
        if self.scoring.val() && self.coming.val() {
            self.flag.next = self.latest.val();
            self.next_flag.next = (self.new_score.val() & self.zero.val()).any();
        } else if self.scoring.val() || self.coming.val() {
            self.flag.next = self.earlier.q.val().get_bit(0);
            self.next_flag.next = self.latest.val();
        }
        if self.scoring.val() {
            self.earlier.d.next = (self.earlier.q.val() << 1) | bits::<2>(self.latest.val());
            self.score.d.next = self.new_score.val() & self.top.val();
        }
        if self.reset.val() {
            self.score.d.next = self.zero.val();
            self.earlier.d.next = 0b11.into();
        }
    }
}

/// Says which flags a code has. Those of code k come from the codes up to k - 3, so the two before
/// it may still be on their way.
#[block]
pub struct Scores {
    pub reset: Input<Bit>,
    pub counted: Input<Bit>,
    pub code: Input<Code>,
    /// The flags that are wanted are those of the code after this one.
    pub looks_ahead: Input<Bit>,
    pub has_echo: Output<Bit>,
    pub has_literal: Output<Bit>,
    /// Those of one code further.
    pub next_has_echo: Output<Bit>,
    pub next_has_literal: Output<Bit>,
    /// What this code is, if it is an echo.
    pub before_last: Output<Code>,
    echo: Score,
    literal: Score,
    last: DFF<Code>,
    second: DFF<Code>,
    third: DFF<Code>,
    scoring: DFF<Bit>,
}

#[logic]
impl Scores {
    pub fn new(bits: u8) -> Self {
        Self { echo: Score::new(ECHO, bits), literal: Score::new(LITERAL, bits), ..Self::default() }
    }

    fn update(&mut self) {
        self.echo.scoring.next = self.scoring.q.val();
        self.echo.pays.next = self.last.q.val() == self.third.q.val();
        self.echo.coming.next = self.looks_ahead.val();
        self.literal.scoring.next = self.scoring.q.val();
        self.literal.pays.next = !(self.last.q.val() >> BYTE_BITS).any();
        self.literal.coming.next = self.looks_ahead.val();
        self.has_echo.next = self.echo.flag.val();
        self.has_literal.next = self.literal.flag.val();
        self.next_has_echo.next = self.echo.next_flag.val();
        self.next_has_literal.next = self.literal.next_flag.val();
        self.before_last.next = self.second.q.val();
        self.scoring.d.next = self.counted.val() && !self.reset.val();
        if self.counted.val() {
            self.last.d.next = self.code.val();
            self.second.d.next = self.last.q.val();
            self.third.d.next = self.second.q.val();
        }
        if self.reset.val() {
            self.last.d.next = 0.into();
            self.second.d.next = 0.into();
        }
    }
}
