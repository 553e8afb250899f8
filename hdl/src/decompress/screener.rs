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

/// Checks each code against the size of the table, acts on CLEAR and EOI, and names the fault.
///
/// Latency: one clock, with no stall of its own. Nothing passes after the end.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Screener {
    pub clock: Input<Clock>,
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
    // The code, with all that is known of it.
    valid: DFF<Bit>,
    seen: DFF<Unpacked>,
    defines: DFF<Bit>,
    own: DFF<Bit>,
    recent: DFF<Bit>,
    unknown: DFF<Bit>,
    is_eoi: DFF<Bit>,
    was_clear: DFF<Bit>,
    stopped: DFF<Bit>,
    cause: DFF<ErrorCode>,
    fills: Wire<Bit>,
    impossible: Wire<Bit>,
    broken: Wire<Bit>,
    live: Wire<Bit>,
    about: About<Self>,
}

impl Logic for Screener {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, next_free, newest, defining, defined, full, valid, seen);
        dff_setup!(self, clock, defines, own, recent, unknown, is_eoi, was_clear, stopped, cause);
        self.sink.ready.next = self.source.ready.val();
        self.fills.next = self.defining.q.val()
            && bits::<CODE_BITS>(self.next_free.q.val()) == self.dialect.val().last_code;
        if self.source.ready.val() {
            self.valid.d.next = self.sink.valid.val();
            self.seen.d.next = self.sink.data.val();
            self.defines.d.next = self.defining.q.val();
            self.own.d.next = self.defining.q.val()
                && self.sink.data.val().code == bits::<CODE_BITS>(self.next_free.q.val());
            self.recent.d.next =
                self.defined.q.val() && self.sink.data.val().code == self.newest.q.val();
            self.unknown.d.next =
                bits::<{ CODE_BITS + 1 }>(self.sink.data.val().code) >= self.next_free.q.val();
            self.is_eoi.d.next = self.dialect.val().has_eoi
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

        self.live.next = self.valid.q.val() && !self.stopped.q.val();
        self.impossible.next = self.unknown.q.val() && !self.own.q.val();
        self.broken.next =
            self.seen.q.val().cut || self.seen.q.val().too_wide || self.impossible.val();
        self.source.data.next.code = self.seen.q.val().code;
        self.source.data.next.defines = self.defines.q.val();
        self.source.data.next.own = self.own.q.val();
        self.source.data.next.recent = self.recent.q.val();
        self.source.data.next.ended = self.broken.val() || self.is_eoi.q.val();
        self.source.valid.next =
            self.live.val() && (self.broken.val() || !self.seen.q.val().is_clear);
        self.probe.next.valid = self.live.val() && self.source.ready.val() && !self.broken.val();
        self.probe.next.value = self.seen.q.val().code;

        self.fault.next = self.cause.q.val();
        self.cleared.next = self.was_clear.q.val();
        if self.live.val() && self.source.ready.val() {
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
            self.valid.d.next = false;
            self.was_clear.d.next = false;
            self.stopped.d.next = false;
            self.cause.d.next = NO_FAULT;
        }
    }
}
