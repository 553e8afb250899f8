use super::unpacker::Unpacked;
use crate::prelude::*;

/// A data code that is known to be good, or the end.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Token {
    pub code: Code,
    /// Its first byte completes a new entry.
    pub defines: Bit,
    /// It names that very entry (KwKwK).
    pub own: Bit,
    /// It names the entry that the code before it completed.
    pub recent: Bit,
    pub ended: Bit,
}

/// What is known of the code that was taken last.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Known {
    valid: Bit,
    defines: Bit,
    own: Bit,
    recent: Bit,
    unknown: Bit,
    is_eoi: Bit,
}

/// Checks each code against the size of the table, acts on CLEAR and EOI, and names the fault.
///
/// Latency: one clock, with no stall of its own. Nothing passes after the end.
#[block]
pub struct Screener {
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub sink: Sink<Unpacked>,
    pub source: Source<Token>,
    pub fault: Output<ErrorCode>,
    /// The last code was CLEAR, which may have ended a segment.
    pub cleared: Output<Bit>,
    pub probe: Output<ValueProbe>,
    next_free: DFF<Count>,
    newest: DFF<Code>,
    /// The next data code completes an entry.
    defining: DFF<Bit>,
    /// The last data code did.
    defined: DFF<Bit>,
    full: DFF<Bit>,
    seen: DFF<Unpacked>,
    known: DFF<Known>,
    was_clear: DFF<Bit>,
    stopped: DFF<Bit>,
    cause: DFF<ErrorCode>,
    fills: Wire<Bit>,
    impossible: Wire<Bit>,
    broken: Wire<Bit>,
    is_pending: Wire<Bit>,
}

#[logic]
impl Screener {
    fn update(&mut self) {
        self.sink.ready.next = self.source.ready.val();
        self.fills.next = self.defining.q.val()
            && bits::<CODE_BITS>(self.next_free.q.val()) == self.dialect.val().last_code;
        if self.source.ready.val() {
            self.known.d.next.valid = self.sink.valid.val();
            self.seen.d.next = self.sink.data.val();
            self.known.d.next.defines = self.defining.q.val();
            self.known.d.next.own = self.defining.q.val()
                && self.sink.data.val().code == bits::<CODE_BITS>(self.next_free.q.val());
            self.known.d.next.recent =
                self.defined.q.val() && self.sink.data.val().code == self.newest.q.val();
            self.known.d.next.unknown =
                bits::<{ CODE_BITS + 1 }>(self.sink.data.val().code) >= self.next_free.q.val();
            self.known.d.next.is_eoi = self.dialect.val().has_eoi
                && self.sink.data.val().code == (self.dialect.val().clear | 1);
        }
        if self.source.ready.val() && self.sink.valid.val() {
            self.newest.d.next = bits::<CODE_BITS>(self.next_free.q.val());
            self.defined.d.next = self.defining.q.val();
            self.full.d.next = self.full.q.val() || self.fills.val();
            self.defining.d.next = !self.full.q.val() && !self.fills.val();
            if self.defining.q.val() {
                self.next_free.d.next = self.next_free.q.val() + 1;
            }
        }
        if self.reset.val()
            || (self.source.ready.val() && self.sink.valid.val() && self.sink.data.val().is_clear)
        {
            self.next_free.d.next = bits::<{ CODE_BITS + 1 }>(self.dialect.val().first_free);
            self.defining.d.next = false;
            self.defined.d.next = false;
            self.full.d.next = false;
        }

        self.is_pending.next = self.known.q.val().valid && !self.stopped.q.val();
        self.impossible.next = self.known.q.val().unknown && !self.known.q.val().own;
        self.broken.next =
            self.seen.q.val().cut || self.seen.q.val().too_wide || self.impossible.val();
        self.source.data.next.code = self.seen.q.val().code;
        self.source.data.next.defines = self.known.q.val().defines;
        self.source.data.next.own = self.known.q.val().own;
        self.source.data.next.recent = self.known.q.val().recent;
        self.source.data.next.ended = self.broken.val() || self.known.q.val().is_eoi;
        self.source.valid.next =
            self.is_pending.val() && (self.broken.val() || !self.seen.q.val().is_clear);

        self.fault.next = self.cause.q.val();
        self.cleared.next = self.was_clear.q.val();
        if self.is_pending.val() && self.source.ready.val() {
            self.was_clear.d.next = self.seen.q.val().is_clear && !self.broken.val();
            self.stopped.d.next = self.source.data.val().ended;
            if self.seen.q.val().cut {
                if self.dialect.val().has_eoi {
                    self.cause.d.next = MISSING_EOI;
                }
            } else if self.seen.q.val().too_wide {
                self.cause.d.next = TOO_MANY_ENTRIES;
            } else if self.impossible.val() {
                self.cause.d.next = BAD_CODE;
            }
        }
        if self.reset.val() {
            self.known.d.next.valid = false;
            self.was_clear.d.next = false;
            self.stopped.d.next = false;
            self.cause.d.next = NO_FAULT;
        }

        self.probe.next.valid =
            self.is_pending.val() && self.source.ready.val() && !self.broken.val();
        self.probe.next.value = self.seen.q.val().code;
    }
}
