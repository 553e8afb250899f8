use super::room::{Entry, Room};
use crate::cams::geometry::{Geometry, MOST_WAYS, ROW_BITS, half_of};
use crate::{Code, ENTRIES};

const ROWS: usize = 1 << ROW_BITS;
/// A place is a row, and above it the half.
const PLACES: usize = 2 * ROWS;
const PLACE_BITS: usize = PLACES.ilog2() as usize;
/// A place for each way, side by side.
type Places = u64;
const EACH_WAY: Places = ((1 << (MOST_WAYS * PLACE_BITS)) - 1) / (PLACES as u64 - 1);
/// An insert is written so many searches after its own.
const LAG: u64 = 4;
const RECENT: usize = 8;

fn place(places: Places, way: usize) -> usize {
    (places >> (way * PLACE_BITS)) as usize % PLACES
}

#[derive(Clone, Copy, Debug, Default)]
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
    /// For each way, a row's share of the places of its string's children.
    mixers: Box<[[Places; ROWS]; MOST_WAYS]>,
    /// What a byte adds to the places of the string that it ends, and to those of that string's children.
    letters: [(Places, Places); 256],
    /// By code: its children's places, but for their last byte.
    children: Box<[Places; ENTRIES]>,
    /// For each place: when the latest insert there is written, and below that a bit for each way that is taken.
    taken: [u64; PLACES],
    /// For each row of the first way: when the latest insert that has it is written.
    guard: [u64; ROWS],
    /// By the low bits of the code.
    recent: [Insert; RECENT],
    /// Strings whose slot another has chosen, each with the search that overwrites it.
    doomed: Vec<(Entry, u64)>,
    geometry: Geometry,
}

impl Halves {
    pub fn new(geometry: Geometry) -> Self {
        let mixed =
            |way, row| Places::from(geometry.next_row(way, row as u16, 0)) << (way * PLACE_BITS);
        let half = |is_upper: bool| EACH_WAY * (Places::from(is_upper) << ROW_BITS);
        let letter = |byte: u8| {
            ((EACH_WAY * Places::from(byte)) | half(half_of(0, byte)), half(!half_of(byte, 0)))
        };
        let mut room = Self {
            mixers: Box::new(std::array::from_fn(|way| std::array::from_fn(|row| mixed(way, row)))),
            letters: std::array::from_fn(|byte| letter(byte as u8)),
            children: Box::new([0; ENTRIES]),
            taken: [0; PLACES],
            guard: [0; ROWS],
            recent: Default::default(),
            doomed: Vec::new(),
            geometry,
        };
        room.clear();
        room
    }

    /// The way for a string when some insert on its way has one of its places.
    #[cold]
    fn contend(&mut self, places: Places, mut taken: u64, now: u64) -> Option<usize> {
        let rivals = |way| {
            self.recent.iter().filter(move |it| (it.way, it.place) == (way, place(places, way)))
        };
        for way in 0..self.geometry.ways() {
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

impl Room for Halves {
    const YOUNG: Code = RECENT as Code;
    const SETTLING: u64 = LAG - 1;

    #[inline(always)]
    fn admit(&mut self, entry: Entry, now: u64) -> bool {
        let (ending, passed_on) = self.letters[usize::from(entry.byte)];
        let places = self.children[usize::from(entry.prefix) % ENTRIES] ^ ending;
        let (mut children, mut taken, mut latest) = (passed_on, 0, 0);
        for (way, mixer) in self.mixers.iter().enumerate() {
            let word = self.taken[place(places, way)];
            (taken, latest) = (taken | word & 1 << way, word.max(latest));
            children ^= mixer[place(places, way) % ROWS];
        }
        self.children[usize::from(entry.code) % ENTRIES] = children;

        let first_row = place(places, 0) % ROWS;
        if self.guard[first_row] >= now || entry.code == self.geometry.last_code() {
            return false;
        }
        let way = match latest >> MOST_WAYS >= now {
            true => self.contend(places, taken, now).unwrap_or(MOST_WAYS),
            false => taken.trailing_ones() as usize,
        };
        if way >= MOST_WAYS {
            return false;
        }
        let (place, written) = (place(places, way), now + LAG);
        self.taken[place] =
            (self.taken[place] % (1 << MOST_WAYS)) | 1 << way | written << MOST_WAYS;
        self.guard[first_row] = written;
        self.recent[usize::from(entry.code) % RECENT] = Insert { entry, way, place, written };
        true
    }

    #[cold]
    fn shows(&self, code: Code, now: u64) -> bool {
        self.recent[usize::from(code) % RECENT].written < now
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
        for (byte, (_, passed_on)) in self.letters.iter().enumerate() {
            // Strings of two bytes are in the other half from the longer ones.
            let halves = passed_on ^ (EACH_WAY << ROW_BITS);
            self.children[byte] =
                self.mixers.iter().fold(halves, |places, mixer| places ^ mixer[byte]);
        }
        self.taken.fill((1 << MOST_WAYS) - (1 << self.geometry.ways()));
        self.guard.fill(0);
        self.recent.fill(Insert { way: MOST_WAYS + 1, ..Insert::default() });
        self.doomed.clear();
    }
}
