use crate::prelude::*;
use crate::recycle::shared::{Place, RowHash, Token, WAY_BITS, Way, inverse_hash, row_hash};
use crate::recycle::shared::{recycler::Recycler, recycler::Visit, watch::InsertWatch};
use crate::shared::reverser::Piece;
use crate::shared::table::{ENTRY_BITS, Table};
use lzwcam_model::recycle;

/// The link before the one that the walk has reached.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
struct Passed {
    valid: Bit,
    row: Byte,
    is_literal: Bit,
}

/// Walks each code's chain of prefixes, a byte on every clock, with no gap between strings.
///
/// A slot holds only its prefix, since that and its own row give its byte. A new string lands as a
/// walk ends, which is when the next code is read, so that one read has a bypass. Latency: two clocks; it stands still while its output
/// is not ready.
#[block]
pub struct Expander {
    pub reset: Input<Bit>,
    pub wipe: Input<Bit>,
    pub wiping: Output<Bit>,
    pub sink: Sink<Token>,
    pub source: Source<Piece>,
    /// No code has followed the last flush.
    pub flushed: Output<Bit>,
    pub ended: Output<Bit>,
    /// A code's slot was not valid, or its chain too long.
    pub failed: Output<Bit>,
    pub probe: Probes,
    table_ram: Table,
    /// For each row, its last valid way. The ways fill in order, so this is all that a sweep must clear.
    level_ram: Ram<BYTE_BITS, WAY_BITS>,
    recycler: Recycler,
    new_row: RowHash,
    last_byte: RowHash,
    watch: InsertWatch,
    // The code being walked, and the link of its chain that the walk has reached.
    code: DFF<Code>,
    link: DFF<Place>,
    walking: DFF<Bit>,
    /// The link is no literal.
    following: DFF<Bit>,
    depth: DFF<Byte>,
    prefix: DFF<Code>,
    has_prefix: DFF<Bit>,
    visit: DFF<Visit>,
    passed: DFF<Passed>,
    /// The code's slot was written as it was read.
    is_bypassed: DFF<Bit>,
    /// The link is the code itself, and the RAM has its row's level; or that was raised, and is too low.
    asks_level: DFF<Bit>,
    beyond_level: DFF<Bit>,
    between: DFF<Bit>,
    refused: DFF<Bit>,
    stopped: DFF<Bit>,
    done: DFF<Bit>,
    due: Wire<Place>,
    is_bad: Wire<Bit>,
    takes: Wire<Bit>,
    moves: Wire<Bit>,
    to_literal: Wire<Bit>,
    stores: Wire<Bit>,
    raises: Wire<Bit>,
    above: Wire<Way>,
    not_below: Wire<Way>,
    completes: Wire<Bit>,
}

#[logic]
impl Expander {
    pub fn new(bits: u8) -> Self {
        Self {
            table_ram: Table::new(bits.into()),
            level_ram: Ram::new(BYTE_BITS, WAY_BITS),
            recycler: Recycler::new(bits, 1),
            new_row: row_hash(),
            last_byte: inverse_hash(recycle::row),
            watch: InsertWatch::new(false),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.flushed.next = self.between.q.val();
        self.ended.next = self.done.q.val();
        self.failed.next = self.refused.q.val();
        // Spelt out, since a carry chain would be slower.
        self.above.next = self.link.q.val().way & !self.level_ram.port.read_data.val();
        self.not_below.next = self.link.q.val().way | !self.level_ram.port.read_data.val();
        self.is_bad.next = self.following.q.val()
            && (self.depth.q.val().all()
                || self.beyond_level.q.val()
                || (self.asks_level.q.val()
                    && (self.above.val().get_bit(3)
                        || (self.not_below.val().get_bit(3) && self.above.val().get_bit(2))
                        || (self.not_below.val().get_bits::<2>(2).all()
                            && (self.above.val().get_bit(1)
                                || (self.not_below.val().get_bit(1)
                                    && self.above.val().get_bit(0)))))));
        self.sink.ready.next = self.source.ready.val() && !self.following.q.val();
        self.takes.next = self.sink.valid.val() && !self.following.q.val() && !self.stopped.q.val();
        self.moves.next =
            self.following.q.val() || (self.takes.val() && !self.sink.data.val().escapes);
        self.to_literal.next = !(self.table_ram.chain.address.val() >> BYTE_BITS).any();
        self.completes.next =
            self.source.ready.val() && self.walking.q.val() && !self.following.q.val();

        self.table_ram.port.read.next = self.source.ready.val();
        self.table_ram.port.read_address.next = self.sink.data.val().code;
        self.table_ram.chain.follow.next = self.following.q.val() && !self.is_bypassed.q.val();
        if self.is_bypassed.q.val() {
            self.table_ram.port.read_address.next = self.recycler.landed.val().word;
        }
        self.stores.next = self.completes.val() && self.recycler.due.val().way.any();
        self.raises.next = self.stores.val() && self.recycler.due.val().fresh;
        self.table_ram.port.write.next = self.stores.val();
        self.due.next.way = self.recycler.due.val().way;
        self.due.next.row = self.recycler.due.val().row;
        self.table_ram.port.write_address.next = bits::<CODE_BITS>(self.due.val());
        self.table_ram.port.write_data.next = bits::<ENTRY_BITS>(self.recycler.due.val().word);
        self.level_ram.port.read.next = self.source.ready.val();
        self.level_ram.port.read_address.next = bits::<BYTE_BITS>(self.sink.data.val().code);
        self.level_ram.port.write.next = self.recycler.sweeping.val() || self.raises.val();
        self.level_ram.port.write_address.next = self.recycler.due.val().row;
        self.level_ram.port.write_data.next = self.recycler.due.val().way;
        if self.recycler.sweeping.val() {
            self.level_ram.port.write_address.next = self.recycler.swept.val();
        }

        self.recycler.wipe.next = self.wipe.val();
        self.wiping.next = self.recycler.wiping.val();
        self.recycler.lands.next = self.completes.val();
        self.recycler.visit.next = self.visit.q.val();
        self.new_row.given.next = bits::<BYTE_BITS>(self.prefix.q.val());
        self.new_row.next_byte.next = self.link.q.val().row;
        self.visit.d.next.valid = self.source.ready.val() && self.walking.q.val();
        self.visit.d.next.ends = !self.following.q.val();
        self.visit.d.next.tries = self.has_prefix.q.val();
        self.visit.d.next.way = self.link.q.val().way;
        self.visit.d.next.word = self.prefix.q.val();
        self.visit.d.next.row = self.new_row.result.val();
        if self.following.q.val() {
            self.visit.d.next.row = self.link.q.val().row;
        }

        self.last_byte.given.next = self.passed.q.val().row;
        self.last_byte.next_byte.next = self.link.q.val().row;
        self.source.valid.next = self.passed.q.val().valid;
        self.source.data.next.first = self.passed.q.val().is_literal;
        self.source.data.next.value = self.last_byte.result.val();
        if self.passed.q.val().is_literal {
            self.source.data.next.value = self.passed.q.val().row;
        }

        if self.completes.val() {
            self.prefix.d.next = self.code.q.val();
            self.has_prefix.d.next = !self.depth.q.val().all();
            self.between.d.next = false;
        }
        if self.source.ready.val() {
            self.link.d.next = self.table_ram.chain.address.val().into();
            self.walking.d.next = self.moves.val() && !self.is_bad.val();
            self.following.d.next =
                self.moves.val() && !self.is_bad.val() && !self.to_literal.val();
            self.is_bypassed.d.next = self.stores.val()
                && self.takes.val()
                && !self.sink.data.val().escapes
                && self.sink.data.val().code == bits::<CODE_BITS>(self.due.val());
            self.asks_level.d.next = !self.following.q.val();
            self.beyond_level.d.next = false;
            if self.raises.val()
                && bits::<BYTE_BITS>(self.sink.data.val().code) == self.due.val().row
            {
                self.asks_level.d.next = false;
                self.beyond_level.d.next =
                    self.sink.data.val().code.get_bits::<4>(8) > self.due.val().way;
            }
            self.depth.d.next = self.depth.q.val() + 1;
            if !self.following.q.val() {
                self.code.d.next = self.sink.data.val().code;
                self.depth.d.next = 0.into();
            }
            self.passed.d.next.valid = self.walking.q.val();
            self.passed.d.next.row = self.link.q.val().row;
            self.passed.d.next.is_literal = !self.following.q.val();
            if self.takes.val() && self.sink.data.val().escapes {
                self.has_prefix.d.next = false;
                if !self.sink.data.val().last {
                    self.between.d.next = true;
                }
            }
            self.done.d.next = self.stopped.q.val();
        }
        // As logic and not as enables, which are slower.
        self.refused.d.next =
            self.refused.q.val() || (self.source.ready.val() && self.is_bad.val());
        self.stopped.d.next = self.stopped.q.val()
            || (self.source.ready.val()
                && (self.is_bad.val()
                    || (self.takes.val()
                        && self.sink.data.val().escapes
                        && self.sink.data.val().last)));
        if self.reset.val() {
            self.walking.d.next = false;
            self.following.d.next = false;
            self.is_bypassed.d.next = false;
            self.has_prefix.d.next = false;
            self.visit.d.next.valid = false;
            self.passed.d.next.valid = false;
            self.between.d.next = false;
            self.refused.d.next = false;
            self.stopped.d.next = false;
            self.done.d.next = false;
        }

        self.watch.valid.next = self.completes.val();
        self.watch.landed.next = self.recycler.due.val();
        self.probe.insert.next = self.watch.probe.val();
        self.probe.code.next.valid = self.completes.val();
        self.probe.code.next.value = self.code.q.val();
    }
}
