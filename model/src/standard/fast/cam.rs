use super::banked::Occupancy;
use super::inner_loop::Miss;
use super::matcher::Matcher;
use super::placement::{Entry, Placement, Unlimited};
use super::split::Halves;
use super::table::Table;
use crate::cams::{Cam, Dictionary};
use crate::{Code, Config};

#[derive(Clone, Debug)]
pub(super) enum Kind {
    Banked(Box<Occupancy>),
    Parallel(Unlimited),
    Split(Box<Halves>),
}

/// Runs the same code on whichever [`Placement`] it is, compiled for each.
macro_rules! with_placement {
    ($kind:expr, $placement:ident => $body:expr) => {
        match $kind {
            Kind::Banked($placement) => {
                let $placement = &mut **$placement;
                $body
            }
            Kind::Parallel($placement) => $body,
            Kind::Split($placement) => {
                let $placement = &mut **$placement;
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
        with_placement!(&mut self.kind, placement => matcher.walk(&mut self.table, placement, batch, misses));
    }
}

impl Dictionary for FastCam {
    fn as_fast_cam(&mut self) -> Option<&mut FastCam> {
        Some(self)
    }

    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        self.now += 1;
        with_placement!(&mut self.kind, placement => {
            placement.evict(self.now, |lost| self.table.remove(lost));
            self.table.search_in(placement, prefix, byte, self.next, self.now).ok()
        })
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        let stored = with_placement!(&mut self.kind, placement => placement.admit(Entry { prefix, byte, code }, self.now));
        if let (true, Err(vacancy)) = (stored, self.table.search(prefix, byte)) {
            self.table.fill(vacancy, code);
        }
        self.next = code.saturating_add(1);
        stored
    }

    fn clear(&mut self) {
        self.table.clear();
        with_placement!(&mut self.kind, placement => placement.clear());
    }
}
