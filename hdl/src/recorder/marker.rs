use super::position::Position;
use super::{Place, Plan};
use crate::blocks::checksum::Checksum;
use crate::prelude::*;
use lzwcam_model::Mark;

/// The most clocks that a mark takes, with its output ready.
pub const MARK_CLOCKS: u64 = 40;

/// A mark's turns: the position is loaded; each byte goes through the CRC; that catches up; each word is written; it is done.
const FIRST_CHECKED: usize = 1;
const FIRST_WRITTEN: usize = FIRST_CHECKED + Mark::CHECKED + 1;
type Turn = Word<24>;

/// Keeps the position of the next beat, and while `marks` is high writes one mark of it, in words as wide as the compressor's.
#[block]
pub struct Marker {
    pub reset: Input<Bit>,
    pub posted: Input<Place>,
    pub loads: Input<Bit>,
    pub counts: Input<Bit>,
    /// It changes with each load.
    pub taken: Output<Bit>,
    pub marks: Input<Bit>,
    pub is_closing: Input<Bit>,
    pub has_marked: Output<Bit>,
    pub word: Output<Wide>,
    pub keep: Output<Pair>,
    pub is_last: Output<Bit>,
    pub valid: Output<Bit>,
    pub ready: Input<Bit>,
    magic: Fixed<Wide>,
    all_bytes: Fixed<Pair>,
    word_bits: Fixed<Wide>,
    word_bytes: Fixed<Pair>,
    /// For each byte that is checked, and each word that is written: its turn, and its offset in the mark.
    checked_turn: Vec<Fixed<Turn>>,
    checked_offset: Vec<Fixed<Byte>>,
    written_turn: Vec<Fixed<Turn>>,
    written_offset: Vec<Fixed<Byte>>,
    checked_turns: Fixed<Turn>,
    written_turns: Fixed<Turn>,
    last_turn: Fixed<Turn>,
    position: Position,
    checksum: Checksum,
    /// One bit is set, or none. It moves on whenever the output is ready.
    turn: DFF<Turn>,
    is_busy: DFF<Bit>,
    writes: DFF<Bit>,
    toggle: DFF<Bit>,
    mark: Wire<Wide>,
    food: Wire<Byte>,
    part: Wire<Wide>,
    part_keep: Wire<Pair>,
}

#[logic]
impl Marker {
    pub fn new(plan: &Plan) -> Self {
        let (word, words) = (plan.word_bytes, Mark::BYTES.div_ceil(plan.word_bytes));
        let turns = |first: usize, count: usize| Fixed::of(((1u32 << count) - 1) << first);
        Self {
            magic: Fixed::of(u16::from_le_bytes(Mark::MAGIC)),
            all_bytes: Fixed::mask(Mark::BYTES as u8),
            word_bits: Fixed::mask((BYTE_BITS * word) as u8),
            word_bytes: Fixed::mask(word as u8),
            checked_turn: (0..Mark::CHECKED).map(|at| turns(FIRST_CHECKED + at, 1)).collect(),
            checked_offset: (0..Mark::CHECKED).map(Fixed::of).collect(),
            written_turn: (0..words).map(|at| turns(FIRST_WRITTEN + at, 1)).collect(),
            written_offset: (0..words).map(|at| Fixed::of(at * word)).collect(),
            checked_turns: turns(FIRST_CHECKED, Mark::CHECKED),
            written_turns: turns(FIRST_WRITTEN, words),
            last_turn: turns(FIRST_WRITTEN + words, 1),
            position: Position::new(plan.beat_bytes),
            checksum: Checksum::new(0),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        // A recording starts with a load.
        self.position.reset.next = false;
        self.position.given.next = self.posted.val();
        self.position.loads.next = self.loads.val();
        self.position.counts.next = self.counts.val();
        self.toggle.d.next = self.toggle.q.val() ^ self.loads.val();
        self.taken.next = self.toggle.q.val();

        self.mark.next = self.magic.val()
            | (bits::<WIDE_BITS>(self.is_closing.val()) << 16)
            | (bits::<WIDE_BITS>(self.position.value.val()) << 24)
            | (bits::<WIDE_BITS>(self.checksum.sum.val()) << 88);
        self.food.next = 0.into();
        for i in 0..self.checked_turn.len() {
            if (self.turn.q.val() & self.checked_turn[i].val()).any() {
                self.food.next = self.food.val()
                    | (self.mark.val() >> (self.checked_offset[i].val() << 3))
                        .get_bits::<BYTE_BITS>(0);
            }
        }
        self.checksum.reset.next = self.turn.q.val().get_bit(0);
        self.checksum.feed.next =
            (self.turn.q.val() & self.checked_turns.val()).any() && self.ready.val();
        self.checksum.value.next = self.food.val();
        self.part.next = 0.into();
        self.part_keep.next = 0.into();
        for i in 0..self.written_turn.len() {
            if (self.turn.q.val() & self.written_turn[i].val()).any() {
                self.part.next =
                    self.part.val() | (self.mark.val() >> (self.written_offset[i].val() << 3));
                self.part_keep.next =
                    self.part_keep.val() | (self.all_bytes.val() >> self.written_offset[i].val());
            }
        }
        self.word.next = self.part.val() & self.word_bits.val();
        self.keep.next = self.part_keep.val() & self.word_bytes.val();
        self.valid.next = self.writes.q.val();
        self.is_last.next = (self.turn.q.val() & (self.last_turn.val() >> 1)).any();
        self.has_marked.next = (self.turn.q.val() & self.last_turn.val()).any() && self.ready.val();

        if self.ready.val() {
            self.turn.d.next =
                (self.turn.q.val() << 1) | bits::<24>(self.marks.val() && !self.is_busy.q.val());
            self.writes.d.next = (self.turn.q.val() & (self.written_turns.val() >> 1)).any();
            self.is_busy.d.next = self.marks.val() && !self.has_marked.val();
        }
        if self.reset.val() {
            self.turn.d.next = 0.into();
            self.writes.d.next = false;
            self.is_busy.d.next = false;
            self.toggle.d.next = false;
        }
    }
}
