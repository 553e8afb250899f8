use crate::Code;

/// A string with its code.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub prefix: Code,
    pub byte: u8,
    pub code: Code,
}

/// All that tells one CAM from another in software: which strings it has room for, and from when.
/// `now` counts the searches.
pub trait Placement {
    /// Whether it ever has no room.
    const DROPS: bool = true;
    /// So many of the latest codes may be on their way, or about to be lost.
    const YOUNG: Code = 0;
    /// So many misses after the last code, no string is either.
    const SETTLING: u64 = 0;

    /// Finds a place for a new string, or returns false if it is dropped.
    fn admit(&mut self, entry: Entry, now: u64) -> bool;

    /// Whether a search finds one of the [`YOUNG`](Self::YOUNG) codes that were admitted.
    fn shows(&self, _code: Code, _now: u64) -> bool {
        true
    }

    /// Gives up the strings whose slots others have taken.
    fn evict(&mut self, _now: u64, _lose: impl FnMut(Entry)) {}

    fn clear(&mut self);
}

/// It drops no string.
#[derive(Clone, Debug)]
pub struct Unlimited;

impl Placement for Unlimited {
    const DROPS: bool = false;

    #[inline(always)]
    fn admit(&mut self, _: Entry, _: u64) -> bool {
        true
    }

    fn clear(&mut self) {}
}
