use super::screener::Token;
use crate::prelude::*;
use crate::shared::reverser::Piece;
use crate::shared::table::{ChainUser, ENTRY_BITS, TableUser};

/// Walks each code's chain of prefixes, a byte on every clock, with no gap between strings.
///
/// Latency: two or three clocks; it stands still while its output is not ready. An entry is written as the
/// next code is read, so two codes are not in the table when they come: `own` and `recent`. Both
/// are an earlier string followed by the last string's first byte, and are walked as such.
#[block]
pub struct Expander {
    pub reset: Input<Bit>,
    pub dialect: Input<Dialect>,
    pub sink: Sink<Token>,
    pub source: Source<Piece>,
    /// Every piece has left.
    pub ended: Output<Bit>,
    pub ram: TableUser,
    pub chain: ChainUser,
    pub probe: Output<InsertProbe>,
    code_bits: Fixed<Width>,
    code_mask: Fixed<Code>,
    /// The table gives an entry's byte one read later than its prefix.
    byte_is_late: Fixed<Bit>,
    // Where this clock's byte comes from: the table, the last string's first byte, or a literal.
    walking: DFF<Bit>,
    repeating: DFF<Bit>,
    finishing: DFF<Bit>,
    literal: DFF<Byte>,
    /// Where the walk goes on after the repeated byte.
    resume: DFF<Code>,
    current: DFF<Code>,
    previous: DFF<Code>,
    defines: DFF<Bit>,
    next_free: DFF<Code>,
    piece: DFF<Piece>,
    valid: DFF<Bit>,
    stopping: DFF<Bit>,
    stopped: DFF<Bit>,
    /// For a late byte, the piece is a clock longer on its way.
    was_walking: DFF<Bit>,
    late_piece: DFF<Piece>,
    late_valid: DFF<Bit>,
    late_stopped: DFF<Bit>,
    table_byte: Wire<Byte>,
    taking: Wire<Bit>,
    split: Wire<Bit>,
    /// The address holds the next link of a chain.
    following: Wire<Bit>,
    is_literal: Wire<Bit>,
}

#[logic]
impl Expander {
    pub fn new(bits: u8, byte_is_late: bool) -> Self {
        let (code_bits, code_mask) = (Fixed::of(bits), Fixed::mask(bits));
        Self { code_bits, code_mask, byte_is_late: Fixed::new(byte_is_late), ..Self::default() }
    }

    fn update(&mut self) {
        self.source.data.next = self.piece.q.val();
        self.source.valid.next = self.valid.q.val();
        self.ended.next = self.stopped.q.val();
        if self.byte_is_late.val() {
            self.source.data.next = self.late_piece.q.val();
            self.source.valid.next = self.late_valid.q.val();
            self.ended.next = self.late_stopped.q.val();
        }
        self.table_byte.next = bits::<BYTE_BITS>(self.ram.read_data.val() >> self.code_bits.val());
        self.sink.ready.next =
            self.source.ready.val() && !self.walking.q.val() && !self.repeating.q.val();
        self.taking.next = self.sink.valid.val()
            && !self.sink.data.val().ended
            && !self.walking.q.val()
            && !self.repeating.q.val();
        self.split.next = self.sink.data.val().own || self.sink.data.val().recent;
        self.following.next = self.walking.q.val()
            || self.repeating.q.val()
            || (self.taking.val() && !self.split.val());

        self.ram.read.next = self.source.ready.val();
        self.ram.read_address.next = self.sink.data.val().code;
        if self.repeating.q.val() {
            self.ram.read_address.next = self.resume.q.val();
        }
        self.chain.follow.next = self.walking.q.val();
        self.is_literal.next =
            !(self.chain.address.val() & self.code_mask.val() & !self.dialect.val().literal_mask)
                .any();
        self.ram.write.next =
            self.source.ready.val() && self.finishing.q.val() && self.defines.q.val();
        self.ram.write_address.next = self.next_free.q.val();
        self.ram.write_data.next = (bits::<ENTRY_BITS>(self.literal.q.val())
            << self.code_bits.val())
            | bits::<ENTRY_BITS>(self.previous.q.val());

        if self.source.ready.val() {
            self.walking.d.next = self.following.val() && !self.is_literal.val();
            self.finishing.d.next = self.following.val() && self.is_literal.val();
            self.repeating.d.next = self.taking.val() && self.split.val();
            if self.following.val() {
                self.literal.d.next = bits::<BYTE_BITS>(self.chain.address.val());
            }
            if self.taking.val() {
                self.current.d.next = self.sink.data.val().code;
                self.previous.d.next = self.current.q.val();
                self.defines.d.next = self.sink.data.val().defines;
                self.resume.d.next = self.previous.q.val();
                if self.sink.data.val().own {
                    self.resume.d.next = self.current.q.val();
                }
            }
            // Once a code defines nothing, the table is new or full: the next entry is the first.
            if self.finishing.q.val() {
                self.next_free.d.next = self.dialect.val().first_free;
                if self.defines.q.val() {
                    self.next_free.d.next = self.next_free.q.val() + 1;
                }
            }

            self.valid.d.next =
                self.walking.q.val() || self.repeating.q.val() || self.finishing.q.val();
            self.piece.d.next.first = self.finishing.q.val();
            self.piece.d.next.value = self.literal.q.val();
            if self.walking.q.val() && !self.byte_is_late.val() {
                self.piece.d.next.value = self.table_byte.val();
            }
            self.stopped.d.next = self.stopping.q.val();

            self.was_walking.d.next = self.walking.q.val();
            self.late_piece.d.next = self.piece.q.val();
            if self.was_walking.q.val() {
                self.late_piece.d.next.value = self.table_byte.val();
            }
            self.late_valid.d.next = self.valid.q.val();
            self.late_stopped.d.next = self.stopped.q.val();
        }
        if self.sink.ready.val() && self.sink.valid.val() && self.sink.data.val().ended {
            self.stopping.d.next = true;
        }

        if self.reset.val() {
            self.walking.d.next = false;
            self.repeating.d.next = false;
            self.finishing.d.next = false;
            self.valid.d.next = false;
            self.stopping.d.next = false;
            self.stopped.d.next = false;
            self.late_valid.d.next = false;
            self.late_stopped.d.next = false;
        }

        self.probe.next.valid = self.ram.write.val();
        self.probe.next.prefix = self.previous.q.val();
        self.probe.next.byte = self.literal.q.val();
        self.probe.next.code = self.next_free.q.val();
        self.probe.next.stored = true;
    }
}
