use super::receiver::Heading;
use crate::prelude::*;

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    /// After a reset.
    Fresh,
    Greeted,
    Open,
    Ended,
    /// Only a hello is heard.
    Refused,
}

/// Acts on the host's frames, in the clock after each. They must come as hello, job, data, end,
/// numbered with no gap. Anything else is refused once, and then ignored until the next hello.
#[block]
pub struct Session {
    pub reset: Input<Bit>,
    pub good: Input<Bit>,
    /// A frame is damaged, or goes past the grant.
    pub bad: Input<Bit>,
    pub heading: Input<Heading>,
    /// The reset for all behind this block: from the button, or from a hello.
    pub restart: Output<Bit>,
    pub greet: Output<Bit>,
    pub nonce: Output<Pair>,
    pub commit: Output<Bit>,
    pub started: Output<Bit>,
    pub ended: Output<Bit>,
    pub refused: Output<Bit>,
    pub cfg: Output<Settings>,
    state: DFF<State>,
    expected: DFF<Sequence>,
    restarting: DFF<Bit>,
    greeting: DFF<Bit>,
    committing: DFF<Bit>,
    hello_word: DFF<Pair>,
    job: DFF<Pair>,
    in_order: Wire<Bit>,
}

#[logic]
impl Session {
    fn update(&mut self) {
        self.restart.next = self.restarting.q.val();
        self.greet.next = self.greeting.q.val();
        self.nonce.next = self.hello_word.q.val();
        self.commit.next = self.committing.q.val();
        self.ended.next = self.state.q.val() == State::Ended;
        self.started.next = self.state.q.val() == State::Open || self.ended.val();
        self.refused.next = self.state.q.val() == State::Refused;
        self.cfg.next.format = bits::<3>(self.job.q.val() >> JOB_FORMAT);
        self.cfg.next.min_code_size = bits::<4>(self.job.q.val() >> JOB_MIN_CODE_SIZE);
        self.cfg.next.early_change = bits::<1>(self.job.q.val() >> JOB_EARLY_CHANGE).any();
        self.cfg.next.when_full = bits::<2>(self.job.q.val() >> JOB_WHEN_FULL);
        self.cfg.next.decompress = bits::<1>(self.job.q.val() >> JOB_DECOMPRESS).any();
        self.cfg.next.resumed = bits::<1>(self.job.q.val() >> JOB_RESUMED).any();
        self.cfg.next.goes_on = bits::<1>(self.job.q.val() >> JOB_GOES_ON).any();

        self.in_order.next = self.heading.val().number == self.expected.q.val();
        self.greeting.d.next = self.good.val() && self.heading.val().kind == KIND_HELLO;
        self.restarting.d.next = self.good.val() && self.heading.val().kind == KIND_HELLO;
        self.committing.d.next = false;
        if self.good.val() || self.bad.val() {
            self.state.d.next = State::Refused;
        }
        if self.good.val() {
            self.expected.d.next = self.heading.val().number + 1;
            if self.heading.val().kind == KIND_HELLO {
                self.state.d.next = State::Greeted;
                self.hello_word.d.next = self.heading.val().argument;
            } else if self.in_order.val() && self.state.q.val() == State::Greeted {
                if self.heading.val().kind == KIND_JOB {
                    self.state.d.next = State::Open;
                    self.job.d.next = self.heading.val().argument;
                }
            } else if self.in_order.val() && self.state.q.val() == State::Open {
                if self.heading.val().kind == KIND_DATA {
                    self.state.d.next = State::Open;
                    self.committing.d.next = true;
                } else if self.heading.val().kind == KIND_END {
                    self.state.d.next = State::Ended;
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = State::Fresh;
            self.restarting.d.next = true;
            self.greeting.d.next = false;
            self.committing.d.next = false;
        }
    }
}
