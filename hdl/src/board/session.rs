use super::receiver::Heading;
use super::replies::greeting;
use crate::design::Core;
use crate::prelude::*;
use lzwcam_protocol::{Direction, Job, frame::LEAST_WINDOW};

#[derive(LogicState, Clone, Copy, Debug, PartialEq)]
enum State {
    /// After a reset.
    Fresh,
    Greeted,
    Open,
    /// Until the segment has gone.
    Flushing,
    Ended,
    /// Only a hello is heard.
    Refused,
}

/// Acts on the host's frames, in the clock after each. They must come as hello, job, data and flushes, end,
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
    pub flushing: Output<Bit>,
    pub resume: Input<Bit>,
    pub refused: Output<Bit>,
    pub cfg: Output<Settings>,
    pub measuring: Output<Bit>,
    pub coarse_grants: Output<Bit>,
    /// What this board has, of all that a job may ask for.
    has_fixed_format: Fixed<Bit>,
    tied_word: Fixed<Pair>,
    is_codec: Fixed<Bit>,
    has_segments: Fixed<Bit>,
    has_flush: Fixed<Bit>,
    measures: Fixed<Bit>,
    has_large_window: Fixed<Bit>,
    state: DFF<State>,
    expected: DFF<Sequence>,
    restarting: DFF<Bit>,
    greeting: DFF<Bit>,
    committing: DFF<Bit>,
    hello_word: DFF<Pair>,
    job: DFF<Pair>,
    /// What the frame may be taken as. Its heading is there long before its verdict.
    is_hello: DFF<Bit>,
    is_job: DFF<Bit>,
    is_input: DFF<Bit>,
    in_order: DFF<Bit>,
    settings: Wire<Pair>,
}

#[logic]
impl Session {
    pub fn new(design: &Design) -> Self {
        let (board, config) = (greeting(design), design.tied.unwrap_or_default());
        Self {
            has_fixed_format: Fixed::new(design.tied.is_some()),
            tied_word: Fixed::of(
                Job { direction: Direction::Compress, config }.word(Default::default()),
            ),
            is_codec: Fixed::new(design.core == Core::Codec),
            has_segments: Fixed::new(board.segments),
            has_flush: Fixed::new(design.flush),
            measures: Fixed::new(board.measures),
            has_large_window: Fixed::new(board.window > LEAST_WINDOW),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.restart.next = self.restarting.q.val();
        self.greet.next = self.greeting.q.val();
        self.nonce.next = self.hello_word.q.val();
        self.commit.next = self.committing.q.val();
        self.ended.next = self.state.q.val() == State::Ended;
        self.flushing.next = self.has_flush.val() && self.state.q.val() == State::Flushing;
        self.started.next =
            self.state.q.val() == State::Open || self.flushing.val() || self.ended.val();
        self.refused.next = self.state.q.val() == State::Refused;
        self.settings.next = self.job.q.val();
        if self.has_fixed_format.val() {
            self.settings.next = self.tied_word.val();
        }
        self.cfg.next.format = bits::<3>(self.settings.val() >> JOB_FORMAT);
        self.cfg.next.min_code_size = bits::<4>(self.settings.val() >> JOB_MIN_CODE_SIZE);
        self.cfg.next.early_change = bits::<1>(self.settings.val() >> JOB_EARLY_CHANGE).any();
        self.cfg.next.when_full = bits::<2>(self.settings.val() >> JOB_WHEN_FULL);
        self.cfg.next.decompress =
            self.is_codec.val() && bits::<1>(self.job.q.val() >> JOB_DECOMPRESS).any();
        self.cfg.next.resumed =
            self.has_segments.val() && bits::<1>(self.job.q.val() >> JOB_RESUMED).any();
        self.cfg.next.goes_on =
            self.has_segments.val() && bits::<1>(self.job.q.val() >> JOB_GOES_ON).any();
        self.measuring.next =
            self.measures.val() && bits::<1>(self.job.q.val() >> JOB_MEASURE).any();
        self.coarse_grants.next =
            self.has_large_window.val() && bits::<1>(self.job.q.val() >> JOB_COARSE_GRANTS).any();

        self.in_order.d.next = self.heading.val().number == self.expected.q.val();
        self.is_hello.d.next = self.heading.val().kind == KIND_HELLO;
        self.is_job.d.next = self.in_order.q.val()
            && self.state.q.val() == State::Greeted
            && self.heading.val().kind == KIND_JOB;
        self.is_input.d.next = self.in_order.q.val() && self.state.q.val() == State::Open;
        self.greeting.d.next = self.good.val() && self.is_hello.q.val();
        self.restarting.d.next = self.good.val() && self.is_hello.q.val();
        self.committing.d.next = false;
        if self.resume.val() && self.flushing.val() {
            self.state.d.next = State::Open;
        }
        if self.good.val() || self.bad.val() {
            self.state.d.next = State::Refused;
        }
        if self.good.val() {
            self.expected.d.next = self.heading.val().number + 1;
            if self.is_hello.q.val() {
                self.state.d.next = State::Greeted;
                self.hello_word.d.next = self.heading.val().argument;
            } else if self.is_job.q.val() {
                self.state.d.next = State::Open;
                self.job.d.next = self.heading.val().argument;
            } else if self.is_input.q.val() {
                if self.heading.val().kind == KIND_DATA {
                    self.state.d.next = State::Open;
                    self.committing.d.next = true;
                } else if self.heading.val().kind == KIND_END {
                    self.state.d.next = State::Ended;
                } else if self.heading.val().kind == KIND_FLUSH && self.has_flush.val() {
                    self.state.d.next = State::Flushing;
                }
            }
        }
        if self.restarting.q.val() {
            self.job.d.next = 0.into();
        }
        if self.reset.val() {
            self.state.d.next = State::Fresh;
            self.restarting.d.next = true;
            self.greeting.d.next = false;
            self.committing.d.next = false;
        }
    }
}
