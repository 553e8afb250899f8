//! The strings that count for a search, but are not in the RAMs when it reads them.
//!
//! The format stores a string as a code ends, and the very next search may want it. But a search reads the RAMs two clocks
//! before its hit or miss is known, and the write comes a clock after that. Here search `a` misses, which ends a code, and so
//! the string S is stored:
//!
//! | clock | 0 | 1 | 2 | 3 | 4 |
//! |---|---|---|---|---|---|
//! | `a` | reads | compares | misses | writes S | |
//! | `b` | | reads too early | | | |
//! | `c` | | | reads too early | | |
//! | `d` | | | | reads as S is written | |
//! | `e` | | | | | reads S |
//!
//! So `b`, `c` and `d` would see the slot's old string. S is known well before it is due, so each search compares its row with
//! those of the next three strings. Where one is in its row, a *patch* masks that way's slot, and hits in its place if it matches.

use crate::prelude::*;
use crate::recycle::shared::{Place, Way, recycler::Landing, ways};

/// A search in stage 0. If a code ended just before it, its string is short enough for its row to be known this early.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Ahead {
    pub byte: Byte,
    pub has_byte: Bit,
    /// The rows of the strings of so many bytes that end with this one.
    pub row_of_2: Byte,
    pub row_of_3: Byte,
    pub row_of_4: Byte,
}

/// A way whose slot must not be believed, or 0; and whether its new string `hits`, given this way for its `prefix`.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Patch {
    pub way: Way,
    pub prefix: Way,
    pub hits: Bit,
}
packed!(Patch: way, prefix, hits);

type Packed = Word<{ Patch::BITS }>;

/// The patch that one string makes in one row, or zeros. Combinational.
#[block]
struct Overlay {
    string: Input<Landing>,
    row: Input<Byte>,
    last_byte: Input<Byte>,
    made: Output<Packed>,
    is_long: Fixed<Bit>,
    way_mask: Fixed<Way>,
    slot: Wire<Place>,
    patch: Wire<Patch>,
    is_here: Wire<Bit>,
}

#[logic]
impl Overlay {
    fn new(bits: u8, is_long: bool) -> Self {
        Self {
            is_long: Fixed::new(is_long),
            way_mask: Fixed::of(ways(bits) - 1),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        // A slot has its byte where a code has its row.
        self.slot.next = self.string.val().word.into();
        self.is_here.next = self.string.val().row == self.row.val();
        self.patch.next.way = 0.into();
        self.patch.next.prefix = 0.into();
        if self.is_here.val() {
            self.patch.next.way = self.string.val().way & self.way_mask.val();
        }
        if self.is_here.val() && self.string.val().way.any() && self.is_long.val() {
            self.patch.next.prefix = self.slot.val().way & self.way_mask.val();
        }
        self.patch.next.hits = self.is_here.val()
            && self.string.val().way.any()
            && self.slot.val().row == self.last_byte.val()
            && self.slot.val().way.any() == self.is_long.val();
        self.made.next = bits::<{ Patch::BITS }>(self.patch.val());
    }
}

/// The patches of the search in stage 0, for each outcome of the one in stage 2. Combinational.
///
/// A string counts for each code that ends before the search: at the one in stage 3, which is `landing`, at the one in
/// stage 2, and for a short search at the one in stage 1.
#[block(Hierarchy)]
pub struct Patches {
    pub ahead: Input<Ahead>,
    pub due: [Input<Landing>; 3],
    pub landing: Input<Bit>,
    /// A miss would end a code in stage 1, and in stage 2.
    pub has_string: Input<Bit>,
    pub had_string: Input<Bit>,
    pub long_on_hit: Output<Patch>,
    pub long_on_miss: Output<Patch>,
    pub short_on_hit: Output<Patch>,
    pub short_on_miss: Output<Patch>,
    of_2: Vec<Overlay>,
    of_3: Vec<Overlay>,
    of_4: Overlay,
    /// In the order of the outputs.
    all: [Wire<Packed>; 4],
}

#[logic]
impl Patches {
    pub fn new(bits: u8) -> Self {
        let [of_2, of_3] = [(3, false), (2, true)]
            .map(|(count, is_long)| (0..count).map(|_| Overlay::new(bits, is_long)).collect());
        Self { of_2, of_3, of_4: Overlay::new(bits, true), ..Self::default() }
    }

    fn update(&mut self) {
        for i in 0..3 {
            self.of_2[i].string.next = self.due[i].val();
            self.of_2[i].row.next = self.ahead.val().row_of_2;
            self.of_2[i].last_byte.next = self.ahead.val().byte;
        }
        for i in 0..2 {
            self.of_3[i].string.next = self.due[i].val();
            self.of_3[i].row.next = self.ahead.val().row_of_3;
            self.of_3[i].last_byte.next = self.ahead.val().byte;
        }
        self.of_4.string.next = self.due[0].val();
        self.of_4.row.next = self.ahead.val().row_of_4;
        self.of_4.last_byte.next = self.ahead.val().byte;

        for i in 0..4 {
            self.all[i].next = 0.into();
        }
        if self.has_string.val() {
            self.all[2].next = self.of_2[0].made.val();
            self.all[3].next = self.of_2[0].made.val();
        }
        if self.had_string.val() {
            self.all[1].next = self.of_3[0].made.val();
            self.all[3].next = self.all[3].val() | self.of_2[1].made.val();
        }
        // After a code has ended there is a string, unless gaps follow, which search for nothing.
        if self.landing.val() {
            self.all[0].next = self.of_4.made.val();
            self.all[1].next = self.all[1].val() | self.of_3[1].made.val();
            self.all[2].next = self.all[2].val() | self.of_2[1].made.val();
            self.all[3].next = self.all[3].val() | self.of_2[2].made.val();
        }
        self.long_on_hit.next = self.all[0].val().into();
        self.long_on_miss.next = self.all[1].val().into();
        self.short_on_hit.next = self.all[2].val().into();
        self.short_on_miss.next = self.all[3].val().into();
    }
}
