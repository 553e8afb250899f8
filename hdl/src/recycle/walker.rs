use super::recycler::{Recycler, Visit};
use super::{PairHash, Token, WAY_BITS, Way, inverse_hash, row_hash};
use crate::decompress::{ENTRY_BITS, Piece, Table};
use crate::prelude::*;
use lzwcam_model::recycle;

/// Walks each code's chain of prefixes, a byte on every clock, with no gap between strings.
///
/// A slot holds only its prefix, since that and its own row give its byte. A new string lands as the
/// walk reaches a literal, which needs no read. Latency: two clocks; it stands still while its output
/// is not ready.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Walker {
    pub clock: Input<Clock>,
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
    new_row: PairHash,
    last_byte: PairHash,
    /// For the probe alone.
    landed_byte: PairHash,
    // The code being walked, and the link of its chain that the walk has reached.
    code: DFF<Code>,
    link: DFF<Code>,
    walking: DFF<Bit>,
    at_top: DFF<Bit>,
    /// The link is no literal.
    following: DFF<Bit>,
    depth: DFF<Byte>,
    prefix: DFF<Code>,
    has_prefix: DFF<Bit>,
    visit: DFF<Visit>,
    // The link before.
    passed: DFF<Bit>,
    passed_row: DFF<Byte>,
    passed_literal: DFF<Bit>,
    between: DFF<Bit>,
    refused: DFF<Bit>,
    stopped: DFF<Bit>,
    done: DFF<Bit>,
    way: Wire<Way>,
    row: Wire<Byte>,
    is_bad: Wire<Bit>,
    takes: Wire<Bit>,
    moves: Wire<Bit>,
    to_literal: Wire<Bit>,
    lands: Wire<Bit>,
    completes: Wire<Bit>,
    about: About<Self>,
}

impl Walker {
    pub fn new(bits: u8) -> Self {
        Self {
            table_ram: Table::new(bits.into(), bits.into()),
            level_ram: Ram::new(BYTE_BITS, WAY_BITS),
            recycler: Recycler::new(bits),
            new_row: row_hash(),
            last_byte: inverse_hash(recycle::row),
            landed_byte: inverse_hash(recycle::row),
            ..Self::default()
        }
    }
}

impl Logic for Walker {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, table_ram, level_ram, recycler);
        dff_setup!(self, clock, code, link, walking, at_top, following, depth, prefix, has_prefix);
        dff_setup!(self, clock, visit, passed, passed_row, passed_literal, between, refused);
        dff_setup!(self, clock, stopped, done);
        self.flushed.next = self.between.q.val();
        self.ended.next = self.done.q.val();
        self.failed.next = self.refused.q.val();
        self.way.next = self.link.q.val().get_bits::<WAY_BITS>(BYTE_BITS);
        self.row.next = bits::<BYTE_BITS>(self.link.q.val());
        self.is_bad.next = self.following.q.val()
            && (self.depth.q.val().all()
                || (self.at_top.q.val() && self.way.val() > self.level_ram.port.read_data.val()));
        self.sink.ready.next = self.source.ready.val() && !self.following.q.val();
        self.takes.next = self.sink.valid.val() && !self.following.q.val() && !self.stopped.q.val();
        self.moves.next =
            self.following.q.val() || (self.takes.val() && !self.sink.data.val().escapes);
        self.to_literal.next = !(self.table_ram.chain.address.val() >> BYTE_BITS).any();
        self.lands.next = self.source.ready.val() && self.moves.val() && self.to_literal.val();
        self.completes.next =
            self.source.ready.val() && self.walking.q.val() && !self.following.q.val();

        self.table_ram.port.read.next = self.source.ready.val();
        self.table_ram.port.read_address.next = self.sink.data.val().code;
        self.table_ram.chain.follow.next = self.following.q.val();
        self.table_ram.port.write.next = self.lands.val() && self.recycler.due.val().way.any();
        self.table_ram.port.write_address.next = (bits::<CODE_BITS>(self.recycler.due.val().way)
            << BYTE_BITS)
            | bits::<CODE_BITS>(self.recycler.due.val().row);
        self.table_ram.port.write_data.next = bits::<ENTRY_BITS>(self.recycler.due.val().word);
        self.level_ram.port.read.next = self.source.ready.val();
        self.level_ram.port.read_address.next = bits::<BYTE_BITS>(self.sink.data.val().code);
        self.level_ram.port.write.next = self.recycler.sweeping.val()
            || (self.lands.val()
                && self.recycler.due.val().way.any()
                && self.recycler.due.val().fresh);
        self.level_ram.port.write_address.next = self.recycler.due.val().row;
        self.level_ram.port.write_data.next = self.recycler.due.val().way;
        if self.recycler.sweeping.val() {
            self.level_ram.port.write_address.next = self.recycler.swept.val();
        }

        self.recycler.reset.next = self.reset.val();
        self.recycler.wipe.next = self.wipe.val();
        self.wiping.next = self.recycler.wiping.val();
        self.recycler.lands.next = self.lands.val();
        self.recycler.visit.next = self.visit.q.val();
        self.new_row.given.next = (bits::<PAIR_BITS>(self.prefix.q.val()) << BYTE_BITS)
            | bits::<PAIR_BITS>(self.row.val());
        self.visit.d.next.valid = self.source.ready.val() && self.walking.q.val();
        self.visit.d.next.ends = !self.following.q.val();
        self.visit.d.next.tries = self.has_prefix.q.val();
        self.visit.d.next.way = self.way.val();
        self.visit.d.next.word = self.prefix.q.val();
        self.visit.d.next.row = self.new_row.result.val();
        if self.following.q.val() {
            self.visit.d.next.row = self.row.val();
        }

        self.last_byte.given.next = (bits::<PAIR_BITS>(self.passed_row.q.val()) << BYTE_BITS)
            | bits::<PAIR_BITS>(self.row.val());
        self.source.valid.next = self.passed.q.val();
        self.source.data.next.first = self.passed_literal.q.val();
        self.source.data.next.value = self.last_byte.result.val();
        if self.passed_literal.q.val() {
            self.source.data.next.value = self.passed_row.q.val();
        }

        if self.completes.val() {
            self.prefix.d.next = self.code.q.val();
            self.has_prefix.d.next = !self.depth.q.val().all();
            self.between.d.next = false;
        }
        if self.source.ready.val() {
            self.link.d.next = self.table_ram.chain.address.val();
            self.walking.d.next = self.moves.val() && !self.is_bad.val();
            self.following.d.next =
                self.moves.val() && !self.is_bad.val() && !self.to_literal.val();
            self.at_top.d.next = !self.following.q.val();
            self.depth.d.next = self.depth.q.val() + 1;
            if !self.following.q.val() {
                self.code.d.next = self.sink.data.val().code;
                self.depth.d.next = 0.into();
            }
            self.passed.d.next = self.walking.q.val();
            self.passed_row.d.next = self.row.val();
            self.passed_literal.d.next = !self.following.q.val();
            if self.takes.val() && self.sink.data.val().escapes {
                self.has_prefix.d.next = false;
                self.stopped.d.next = self.sink.data.val().last;
                if !self.sink.data.val().last {
                    self.between.d.next = true;
                }
            }
            if self.is_bad.val() {
                self.refused.d.next = true;
                self.stopped.d.next = true;
            }
            self.done.d.next = self.stopped.q.val();
        }
        if self.reset.val() {
            self.walking.d.next = false;
            self.following.d.next = false;
            self.has_prefix.d.next = false;
            self.visit.d.next.valid = false;
            self.passed.d.next = false;
            self.between.d.next = false;
            self.refused.d.next = false;
            self.stopped.d.next = false;
            self.done.d.next = false;
        }

        self.probe.byte.next.valid = false;
        self.probe.byte.next.value = 0.into();
        self.probe.search.next.valid = false;
        self.probe.search.next.hit = false;
        self.probe.search.next.code = 0.into();
        self.probe.code.next.valid = self.completes.val() && !self.reset.val();
        self.probe.code.next.value = self.code.q.val();
        self.landed_byte.given.next = (bits::<PAIR_BITS>(self.recycler.landed.val().row)
            << BYTE_BITS)
            | bits::<PAIR_BITS>(bits::<BYTE_BITS>(self.recycler.landed.val().word));
        self.probe.insert.next.valid =
            self.completes.val() && self.recycler.landed.val().way.any() && !self.reset.val();
        self.probe.insert.next.prefix = self.recycler.landed.val().word;
        self.probe.insert.next.byte = self.landed_byte.result.val();
        self.probe.insert.next.code = (bits::<CODE_BITS>(self.recycler.landed.val().way)
            << BYTE_BITS)
            | bits::<CODE_BITS>(self.recycler.landed.val().row);
        self.probe.insert.next.stored = true;
    }
}
