use super::banked::Occupancy;
use super::matcher::Matcher;
use super::room::{Entry, Room, Unlimited};
use super::split::Halves;
use super::sprint::Miss;
use super::table::Table;
use crate::cams::{Cam, Dictionary};
use crate::{Code, Config};

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Banked(Box<Occupancy>),
    Parallel(Unlimited),
    Split(Box<Halves>),
}

/// Runs the same code on whichever [`Room`] it is, compiled for each.
macro_rules! with_room {
    ($kind:expr, $room:ident => $body:expr) => {
        match $kind {
            Kind::Banked($room) => {
                let $room = &mut **$room;
                $body
            }
            Kind::Parallel($room) => $body,
            Kind::Split($room) => {
                let $room = &mut **$room;
                $body
            }
        }
    };
}

/// Behaves as one of the hardware's CAMs does, by default the banked one at 12 bits, and is tuned
/// for software.
///
/// The banks matter only for which strings get dropped. So a search is one look in a hash table,
/// and an insert tracks no more than which slots are taken.
#[derive(Clone, Debug)]
pub struct FastCam {
    pub(super) table: Box<Table>,
    pub(super) kind: Kind,
    /// As a [`Dictionary`]: the searches so far, and the code after the last insert's.
    now: u64,
    next: Code,
}

impl Default for FastCam {
    fn default() -> Self {
        Self::new(Cam::default(), Config::default())
    }
}

impl FastCam {
    pub(crate) fn new(cam: Cam, config: Config) -> Self {
        let geometry = cam.geometry(config.bits());
        let kind = match cam {
            Cam::Banked => Kind::Banked(Box::new(Occupancy::new(geometry))),
            Cam::Parallel => Kind::Parallel(Unlimited),
            Cam::Split => Kind::Split(Box::new(Halves::new(geometry))),
        };
        Self { table: Table::new(), kind, now: 0, next: 0 }
    }

    pub(super) fn walk(&mut self, matcher: &mut Matcher, batch: &[u8], misses: &mut Vec<Miss>) {
        with_room!(&mut self.kind, room => matcher.walk(&mut self.table, room, batch, misses));
    }
}

impl Dictionary for FastCam {
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        self.now += 1;
        with_room!(&mut self.kind, room => {
            room.evict(self.now, |lost| self.table.remove(lost));
            self.table.search_in(room, prefix, byte, self.next, self.now).ok()
        })
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        let stored =
            with_room!(&mut self.kind, room => room.admit(Entry { prefix, byte, code }, self.now));
        if let (true, Err(vacancy)) = (stored, self.table.search(prefix, byte)) {
            self.table.fill(vacancy, code);
        }
        self.next = code.saturating_add(1);
        stored
    }

    fn clear(&mut self) {
        self.table.clear();
        with_room!(&mut self.kind, room => room.clear());
    }
}
