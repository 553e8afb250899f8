use super::banks::{Banks, EACH, Word, is_marked, taken};
use super::placement::{Entry, Placement};
use crate::cams::geometry::{Geometry, MOST_WAYS, ROW_BITS, half_of};
use crate::{Code, ENTRIES};

const ROWS: usize = 1 << ROW_BITS;
type Ways = Banks<{ 2 * ROWS }>;
/// An insert is written so many searches after its own.
const LAG: u64 = 4;
/// By the time that so many codes have passed, an insert is written, and so is any rival for its slot.
const RECENT: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Insert {
    entry: Entry,
    way: usize,
    place: usize,
    /// The search that writes it.
    written: u64,
}

/// Which of the split CAM's slots are taken, and since when.
#[derive(Clone, Debug)]
pub struct Halves {
    /// A slot is marked while an insert may be on its way to it.
    ways: Ways,
    /// What a byte adds to the places of the string that it ends, and to those of that string's children.
    letters: [(Word, Word); 256],
    /// By code: its children's places, but for their last byte.
    children: [Word; ENTRIES],
    /// For each row of the first way: when the latest insert that has it is written.
    guard: [u64; ROWS],
    /// By the low bits of the code.
    recent: [Option<Insert>; RECENT],
    /// Strings whose slot another has chosen, each with the search that overwrites it.
    doomed: Vec<(Entry, u64)>,
    last_code: Code,
}

impl Halves {
    pub fn new(geometry: Geometry) -> Self {
        let half = |is_upper: bool| EACH * (Word::from(is_upper) << ROW_BITS);
        let letter = |byte: u8| {
            ((EACH * Word::from(byte)) | half(half_of(0, byte)), half(!half_of(byte, 0)))
        };
        let mut placement = Self {
            ways: Ways::new(geometry.ways(), |way, place| geometry.next_row(way, place, 0)),
            letters: std::array::from_fn(|byte| letter(byte as u8)),
            children: [0; ENTRIES],
            guard: [0; ROWS],
            recent: Default::default(),
            doomed: Vec::new(),
            last_code: geometry.last_code(),
        };
        placement.clear();
        placement
    }

    /// The way for a string when some insert on its way has one of its places.
    #[cold]
    fn contend(&mut self, places: Word, mut taken: u32, now: u64) -> Option<usize> {
        let rivals = |way| {
            self.recent
                .iter()
                .flatten()
                .filter(move |it| (it.way, it.place) == (way, Ways::place(places, way)))
        };
        for way in 0..MOST_WAYS {
            if rivals(way).any(|rival| rival.written == now) {
                return None;
            }
            // A slot looks free until the first of its takers is written.
            if rivals(way).map(|rival| rival.written).min().is_some_and(|first| first > now) {
                taken &= !(1 << way);
            }
        }
        let way = taken.trailing_ones() as usize;
        let losers =
            rivals(way).filter(|rival| rival.written > now).map(|rival| (rival.entry, now + LAG));
        self.doomed.extend(losers);
        Some(way)
    }
}

impl Placement for Halves {
    const YOUNG: Code = RECENT as Code;
    const SETTLING: u64 = LAG - 1;

    #[inline(always)]
    fn admit(&mut self, entry: Entry, now: u64) -> bool {
        let (ending, passed_on) = self.letters[usize::from(entry.byte)];
        let places = self.children[usize::from(entry.prefix) % ENTRIES] ^ ending;
        let word = self.ways.look(places);
        self.children[usize::from(entry.code) % ENTRIES] = word ^ passed_on;

        let first_row = Ways::place(places, 0) % ROWS;
        if self.guard[first_row] >= now || entry.code == self.last_code {
            return false;
        }
        let way = match is_marked(word) {
            true => self.contend(places, taken(word), now).unwrap_or(MOST_WAYS),
            false => taken(word).trailing_ones() as usize,
        };
        if way >= MOST_WAYS {
            return false;
        }
        let (place, written) = (Ways::place(places, way), now + LAG);
        let insert = Insert { entry, way, place, written };
        if let Some(old) = self.recent[usize::from(entry.code) % RECENT].replace(insert) {
            self.ways.unmark(old.way, old.place);
        }
        self.ways.take(way, place);
        self.ways.mark(way, place);
        self.guard[first_row] = written;
        true
    }

    #[cold]
    fn shows(&self, code: Code, now: u64) -> bool {
        self.recent[usize::from(code) % RECENT].is_some_and(|insert| insert.written < now)
            && !self.doomed.iter().any(|&(entry, when)| entry.code == code && when <= now)
    }

    #[inline(always)]
    fn evict(&mut self, now: u64, lose: impl FnMut(Entry)) {
        if !self.doomed.is_empty() {
            self.doomed
                .extract_if(.., |(_, when)| *when <= now)
                .map(|(entry, _)| entry)
                .for_each(lose);
        }
    }

    fn clear(&mut self) {
        self.ways.clear();
        for (byte, (_, passed_on)) in self.letters.iter().enumerate() {
            // Strings of two bytes are in the other half from the longer ones.
            let halves = passed_on ^ (EACH << ROW_BITS);
            self.children[byte] = self.ways.look(EACH * byte as Word) ^ halves;
        }
        self.guard.fill(0);
        self.recent.fill(None);
        self.doomed.clear();
    }
}
