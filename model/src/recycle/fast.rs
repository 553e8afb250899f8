//! The table of the `recycle` format, laid out so that a use of a slot is one shift.

use crate::recycle::{AGEING_PERIOD, DELAY, LONGEST, MOST_WAYS, ROWS, Table, escape, row};
use crate::{Code, ENTRIES, Observer};
use std::hint::select_unpredictable as select;
use std::num::NonZero;

/// The rows of an encoder's index, one for each last byte. A decoder's has none.
pub(crate) const INDEX: usize = 256;
/// So many prefixes are followed with no branch, which is all that most strings have.
const BLIND_LINKS: usize = 4;
/// A count is kept as a one for each use that it lacks of the most.
const UNUSED: u8 = 0b111;
const WEAK: u8 = 0b011;

/// A code with its row above its way, so that the ways of a row lie side by side.
type Place = usize;

#[inline(always)]
fn place(code: Code) -> Place {
    (usize::from(code) % ROWS * MOST_WAYS) | (usize::from(code) / ROWS % MOST_WAYS)
}

#[inline(always)]
fn is_literal(place: Place) -> bool {
    place.is_multiple_of(MOST_WAYS)
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(4))]
struct Slot {
    byte: u8,
    is_literal: u8,
    prefix: u16,
}

/// The counts, and the choice of victims.
#[derive(Clone, Debug)]
struct Rows {
    counts: [[u8; MOST_WAYS]; ROWS],
    /// The first step at which each row has rested.
    rested: [u64; ROWS],
    /// Where each of the last few steps will store, and what. In a literal's place it stores nothing.
    due: [(u32, Slot); DELAY],
    escape: Code,
}

impl Rows {
    #[inline(always)]
    fn count(&mut self, place: Place) -> &mut u8 {
        &mut self.counts.as_flattened_mut()[place % ENTRIES]
    }

    /// A bit for each way of a row whose count has this bit.
    #[inline(always)]
    fn having(&self, row: u8, bit: u32) -> u32 {
        let gather = |half: &[u8; 8]| {
            let ones = u64::from_le_bytes(*half) & (u64::MAX / 255) << bit;
            (ones.wrapping_mul(0x0102_0408_1020_4080 >> bit) >> 56) as u32
        };
        let halves = self.counts[usize::from(row)].as_chunks().0;
        gather(&halves[0]) | gather(&halves[1]) << 8
    }

    /// Takes the step of this number, for a string in this row.
    #[inline(always)]
    fn step(&mut self, number: u64, row: u8, slot: Slot) {
        let rested = &mut self.rested[usize::from(row)];
        let is_taken = *rested <= number;
        *rested = select(is_taken, number + DELAY as u64 + 1, *rested);
        let weak = self.having(row, 1);
        let has_unused =
            u128::from_le_bytes(self.counts[usize::from(row)]) & (u128::MAX / 255 * 4) != 0;
        let is_due = number.is_multiple_of(AGEING_PERIOD as u64);
        let ages = weak & weak.wrapping_sub(is_due.into()) == 0;
        let mut way = select(is_taken, weak, 0);
        way &= select(number.is_multiple_of(2), way.wrapping_neg(), way);
        if (has_unused || ages) && is_taken {
            way = self.fill_or_age(row).unwrap_or(way);
        }
        self.due[number as usize % DELAY] = ((u32::from(row) << 4) | (way | 1).ilog2(), slot);
    }

    #[inline(always)]
    fn skip(&mut self, number: u64) {
        self.due[number as usize % DELAY].0 = 0;
    }

    /// Returns a bit for the first unused way, if there is one. In a row that ages, a weak entry stays at 1.
    #[inline(never)]
    fn fill_or_age(&mut self, row: u8) -> Option<u32> {
        if let Some(unused) = NonZero::new(self.having(row, 2)) {
            self.counts[usize::from(row)][unused.trailing_zeros() as usize] = WEAK;
            return Some(1 << unused.trailing_zeros());
        }
        let last = usize::from(self.escape - Code::from(row) - 1) / ROWS;
        for count in self.counts[usize::from(row)][1..=last].iter_mut() {
            *count = (*count << 1 | 1) & WEAK;
        }
        None
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Recycler<const SIZE: usize> {
    /// By row: the ways whose strings have each last byte, and those whose prefixes are in each way.
    by_byte: Box<[[u16; ROWS]; SIZE]>,
    by_prefix: [[u16; MOST_WAYS]; ROWS],
    /// By place. A literal is its own prefix. So is a slot that is not valid, whose string then never ends.
    slots: [Slot; ENTRIES + 1],
    rows: Rows,
    number: u64,
    /// The place of the last code, unless the next step is skipped.
    last: Option<Place>,
    /// An encoder's string so far, its first byte, and the bytes that it may still gain.
    string: Option<(Place, u8, usize)>,
}

impl<const SIZE: usize> Recycler<SIZE> {
    /// Ends a code that starts with this byte, and stores what is due before the next.
    #[inline(always)]
    fn step(&mut self, number: u64, last: Option<Place>, byte: u8) {
        let (at, slot) = self.rows.due[(number as usize + 1) % DELAY];
        let at = at as Place % ENTRIES;
        let old = std::mem::replace(&mut self.slots[select(is_literal(at), ENTRIES, at)], slot);
        if SIZE > 0 {
            let (row, way) = (at / MOST_WAYS, 1 << (at % MOST_WAYS) & !1);
            self.by_byte[usize::from(old.byte)][row] &= !way;
            self.by_prefix[row][usize::from(old.prefix) % MOST_WAYS] &= !way;
            self.by_byte[usize::from(slot.byte)][row] |= way;
            self.by_prefix[row][usize::from(slot.prefix) % MOST_WAYS] |= way;
        }
        let Some(last) = last else { return self.rows.skip(number) };
        let slot = Slot { byte, is_literal: 0, prefix: last as u16 };
        self.rows.step(number, row((last / MOST_WAYS) as u8, byte), slot);
    }

    /// Writes the string at `place`, and then the last bytes of a longer one, which were found already. Returns its length.
    #[inline(never)]
    fn expand_long(&mut self, mut place: Place, last: u32, out: &mut [u8]) -> Option<usize> {
        const SHORT: usize = 16;
        let (mut string, mut start) = ([0; LONGEST + SHORT], LONGEST - BLIND_LINKS - 1);
        string[start + 1..LONGEST].copy_from_slice(&last.to_le_bytes());
        while !is_literal(place) {
            *self.rows.count(place) >>= 1;
            let slot = self.slots[place % ENTRIES];
            string[start] = slot.byte;
            (place, start) = (slot.prefix.into(), start.checked_sub(1)?);
        }
        string[start] = (place / MOST_WAYS) as u8;
        if start >= LONGEST - SHORT {
            out[..SHORT].copy_from_slice(&string[start..][..SHORT]);
        } else {
            out[..LONGEST - start].copy_from_slice(&string[start..LONGEST]);
        }
        Some(LONGEST - start)
    }
}

impl<const SIZE: usize> Table for Recycler<SIZE> {
    fn new(bits: u8) -> Self {
        let count = |code| if (ROWS..escape(bits).into()).contains(&code) { UNUSED } else { 0 };
        let slot = |at| Slot {
            byte: (at / MOST_WAYS) as u8,
            is_literal: is_literal(at).into(),
            prefix: at as u16,
        };
        let counts = std::array::from_fn(|row| std::array::from_fn(|way| count(way * ROWS + row)));
        Self {
            by_byte: vec![[0; ROWS]; SIZE].try_into().expect("it has that length"),
            by_prefix: [[0; MOST_WAYS]; ROWS],
            slots: std::array::from_fn(slot),
            rows: Rows { counts, rested: [0; ROWS], due: Default::default(), escape: escape(bits) },
            number: 0,
            last: None,
            string: None,
        }
    }

    #[inline(never)]
    fn match_strings(&mut self, mut bytes: &[u8], codes: &mut Vec<Code>, _: &mut dyn Observer) {
        let begin = |byte: u8| (usize::from(byte) * MOST_WAYS, byte, LONGEST - 1);
        let Some((mut place, mut first, mut bytes_left)) =
            self.string.or_else(|| Some(begin(*bytes.split_off_first()?)))
        else {
            return;
        };
        let (mut number, mut last, start) = (self.number, self.last, codes.len());
        codes.resize(start + bytes.len(), 0);
        let mut vacant = codes[start..].iter_mut();
        let (mut own_row, mut way) = ((place / MOST_WAYS) as u8, place % MOST_WAYS);
        for &byte in bytes {
            let next = usize::from(row(own_row, byte));
            let ways =
                self.by_byte[usize::from(byte)][next] & self.by_prefix[next][way % MOST_WAYS];
            if ways != 0 && bytes_left > 0 {
                (own_row, way, bytes_left) =
                    (next as u8, ways.trailing_zeros() as usize, bytes_left - 1);
                self.rows.counts[next][way % MOST_WAYS] >>= 1;
                continue;
            }
            *vacant.next().expect("a byte ends one code at most") =
                (way * ROWS) as Code | Code::from(own_row);
            self.step(number, last, first);
            (number, last) =
                (number + 1, (bytes_left > 0).then_some(usize::from(own_row) * MOST_WAYS + way));
            (own_row, way, first, bytes_left) = (byte, 0, byte, LONGEST - 1);
        }
        place = usize::from(own_row) * MOST_WAYS + way;
        codes.truncate(start + (number - self.number) as usize);
        (self.number, self.last, self.string) = (number, last, Some((place, first, bytes_left)));
    }

    fn end_segment(&mut self, _: &mut dyn Observer) -> Option<Code> {
        let last = self.last.take();
        let (place, first, _) = self.string.take()?;
        self.step(self.number, last, first);
        self.number += 1;
        Some((place % MOST_WAYS * ROWS + place / MOST_WAYS) as Code)
    }

    #[inline(never)]
    fn expand(
        &mut self,
        codes: &[Code],
        out: &mut Vec<u8>,
        _: &mut dyn Observer,
    ) -> Result<(), usize> {
        let (mut number, mut last, mut end) = (self.number, self.last, out.len());
        // There is always bytes_left for the short strings of all the codes that are left.
        let bytes_left = |codes: usize| LONGEST + (BLIND_LINKS + 1) * codes;
        out.resize(end + bytes_left(codes.len()), 0);
        let mut bytes = &mut out[..];
        for &code in codes {
            // Once the walk has reached a literal, it gathers copies of that.
            let (top, mut gathered, mut copies) = (place(code), 0, 0);
            let mut place = top;
            for _ in 0..BLIND_LINKS {
                let slot = self.slots[place % ENTRIES];
                *self.rows.count(place) >>= 1;
                (gathered, copies) =
                    (gathered << 8 | u32::from(slot.byte), copies + slot.is_literal);
                place = slot.prefix.into();
            }
            let (mut first, mut next) = ((place / MOST_WAYS) as u8, Some(top));
            if is_literal(place) {
                let string = (u64::from(gathered) << 8 | u64::from(first)) >> (8 * copies);
                bytes[end..end + 8].copy_from_slice(&string.to_le_bytes());
                end += BLIND_LINKS + 1 - usize::from(copies);
            } else if let Some(length) = self.expand_long(place, gathered, &mut bytes[end..]) {
                (first, next, end) = (bytes[end], next.filter(|_| length < LONGEST), end + length);
                if end + bytes_left(codes.len() - (number - self.number) as usize) > bytes.len() {
                    out.resize(end + bytes_left(2 * codes.len()), 0);
                    bytes = &mut out[..];
                }
            } else {
                break;
            }
            self.step(number, std::mem::replace(&mut last, next), first);
            number += 1;
        }
        out.truncate(end);
        let good = (number - self.number) as usize;
        (self.number, self.last) = (number, last);
        if good < codes.len() { Err(good) } else { Ok(()) }
    }
}
