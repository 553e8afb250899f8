use super::critical::{Candidate, Select, SlotCompare};
use crate::parts::ram::Ram;
use crate::prelude::*;
use lzwcam_model::cam::geometry::{ROW_BITS, next_row};

/// A slot is a prefix, and above it the entry's own code.
pub const SLOT_BITS: usize = 2 * CODE_BITS;
pub type Slot = Word<SLOT_BITS>;
pub type SlotUser = RamUser<ROW_BITS, SLOT_BITS>;
pub type SlotPort = RamPort<ROW_BITS, SLOT_BITS>;
pub type SlotRam = Ram<ROW_BITS, SLOT_BITS>;

/// The model's `next_row` for one bank, twice: for the string going on, and for a new one.
/// Combinational. The hash is affine, so each bit is the parity of some bits of the old row.
#[derive(LogicBlock)]
struct RowHash {
    row: Input<Row>,
    current: Input<Byte>,
    ahead: Input<Byte>,
    extended: Output<Row>,
    restarted: Output<Row>,
    taps: [Constant<Row>; ROW_BITS],
    salt: Constant<Row>,
    mixed_row: Wire<Row>,
    mixed_byte: Wire<Row>,
    keep: KeepWhole,
}

impl RowHash {
    fn new(bank: usize) -> Self {
        let salt = next_row(bank, 0, 0);
        let taps = |to: usize| {
            let feeds = |&from: &usize| (next_row(bank, 1 << from, 0) ^ salt) >> to & 1 == 1;
            (0..ROW_BITS).filter(feeds).map(|from| 1 << from).sum::<usize>()
        };
        Self {
            row: Default::default(),
            current: Default::default(),
            ahead: Default::default(),
            extended: Default::default(),
            restarted: Default::default(),
            taps: std::array::from_fn(|to| Constant::new(taps(to).into())),
            salt: Constant::new(bits(salt)),
            mixed_row: Default::default(),
            mixed_byte: Default::default(),
            keep: KeepWhole,
        }
    }
}

impl Logic for RowHash {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..ROW_BITS {
            self.mixed_row.next =
                self.mixed_row.val().replace_bit(i, (self.row.val() & self.taps[i].val()).xor());
            self.mixed_byte.next = self
                .mixed_byte
                .val()
                .replace_bit(i, (bits::<ROW_BITS>(self.current.val()) & self.taps[i].val()).xor());
        }
        self.extended.next =
            self.mixed_row.val() ^ self.salt.val() ^ bits::<ROW_BITS>(self.ahead.val());
        self.restarted.next =
            self.mixed_byte.val() ^ self.salt.val() ^ bits::<ROW_BITS>(self.ahead.val());
    }
}

/// What the CAM tells all its banks alike.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Broadcast {
    pub step: Bit,
    pub ahead: Byte,
    /// The byte being searched.
    pub current: Byte,
    /// The slot was read before a sweep, and is free whatever it says.
    pub stale: Bit,
    pub sweeping: Bit,
    pub sweep_row: Row,
}

/// One bank of the CAM, less its RAM. It carries the string's row along, a byte on each step.
///
/// The write for a search comes one step after it, and so meets the reads of the next two
/// searches: the first must not take the same free slot, and the second reads rubbish from it.
#[derive(LogicBlock)]
pub struct Bank {
    pub clock: Input<Clock>,
    pub ram: SlotUser,
    pub all: Input<Broadcast>,
    pub prefix: Input<Code>,
    pub hit: Input<Word<2>>,
    pub write: Input<Bit>,
    pub new_slot: Input<Slot>,
    pub candidate: Output<Candidate>,
    /// The last search's slot is free.
    pub free: Output<Bit>,
    hash: RowHash,
    next_row: Select<Row>,
    compare: SlotCompare,
    row: DFF<Row>,
    insert_row: DFF<Row>,
    written_row: DFF<Row>,
    written: DFF<Bit>,
    was_free: DFF<Bit>,
    /// The slot was written as it was read, and is rubbish, if both bits are set.
    collided: Wire<Word<2>>,
    keep: KeepWhole,
}

impl Bank {
    pub fn new(bank: usize) -> Self {
        Self {
            clock: Default::default(),
            ram: Default::default(),
            all: Default::default(),
            prefix: Default::default(),
            hit: Default::default(),
            write: Default::default(),
            new_slot: Default::default(),
            candidate: Default::default(),
            free: Default::default(),
            hash: RowHash::new(bank),
            next_row: Default::default(),
            compare: Default::default(),
            row: Default::default(),
            insert_row: Default::default(),
            written_row: Default::default(),
            written: Default::default(),
            was_free: Default::default(),
            collided: Default::default(),
            keep: KeepWhole,
        }
    }
}

impl Logic for Bank {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, row, insert_row, written_row, written, was_free);
        self.hash.row.next = self.row.q.val();
        self.hash.current.next = self.all.val().current;
        self.hash.ahead.next = self.all.val().ahead;
        self.next_row.hit.next = self.hit.val();
        self.next_row.on_hit.next = self.hash.extended.val();
        self.next_row.on_miss.next = self.hash.restarted.val();
        self.ram.read.next = self.all.val().step;
        self.ram.read_address.next = self.next_row.chosen.val();
        self.ram.write.next = self.write.val();
        self.ram.write_address.next = self.insert_row.q.val();
        self.ram.write_data.next = self.new_slot.val();

        self.collided.next = self.collided.val().replace_bit(
            0,
            self.row.q.val().get_bits::<8>(0) == self.written_row.q.val().get_bits::<8>(0),
        );
        self.collided.next = self.collided.val().replace_bit(
            1,
            self.written.q.val()
                && self.row.q.val().get_bit(8) == self.written_row.q.val().get_bit(8),
        );
        self.compare.stored.next = bits::<CODE_BITS>(self.ram.read_data.val());
        self.compare.wanted.next = self.prefix.val();
        self.compare.masked.next = self.collided.val();
        self.candidate.next.low = self.compare.low.val();
        self.candidate.next.high = self.compare.high.val();
        self.candidate.next.code = self.ram.read_data.val().get_bits::<CODE_BITS>(CODE_BITS);
        self.free.next = self.was_free.q.val();

        if self.all.val().step {
            self.row.d.next = self.next_row.chosen.val();
            self.insert_row.d.next = self.row.q.val();
            self.written_row.d.next = self.insert_row.q.val();
            self.written.d.next = self.write.val();
            self.was_free.d.next = self.all.val().stale
                || (bits::<CODE_BITS>(self.ram.read_data.val()) == FREE_PREFIX
                    && !self.collided.val().all()
                    && !(self.write.val() && self.row.q.val() == self.insert_row.q.val()));
        }
        if self.all.val().sweeping {
            self.insert_row.d.next = self.all.val().sweep_row;
        }
    }
}
