//! What the matcher asks of its table, of which there are two kinds.

use super::intake::Step;
use crate::blocks::any::Any;
use crate::prelude::*;
use crate::recycle::shared::{Way, recycler::Landing};

/// What a search looks for in a row: the string's last byte, and its prefix's way.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Tag {
    pub byte: Byte,
    pub way: Way,
    pub valid: Bit,
}
packed!(Tag: byte, way, valid);

pub const SLOT_BITS: usize = Tag::BITS;

/// A step on its way through. Its first three fields are the [`Tag`] that it looks for.
#[derive(LogicStruct, Clone, Copy, Debug, Default, PartialEq)]
pub struct Search {
    pub byte: Byte,
    /// Of the string so far.
    pub way: Way,
    /// It may hit: it has a byte, and so had the step before.
    pub valid: Bit,
    pub row: Byte,
    pub has_byte: Bit,
    /// The step before had a byte, so there is a string.
    pub follows: Bit,
    pub hit: Bit,
}
packed!(Search: byte, way, valid, row, has_byte, follows, hit);

/// A table has a RAM for each way, all read at one row and compared with one tag.
#[derive(LogicInterface, Default)]
pub struct TablePort {
    pub reset: Input<Bit>,
    pub step: Input<Step>,
    /// The byte, the row and `has_byte` of the search that is to follow the one under way.
    pub coming: Output<Search>,
    /// The search under way. Unless it is `valid`, it misses.
    pub searching: Input<Search>,
    /// If that hits, its string has the greatest length.
    pub is_last_byte: Input<Bit>,
    pub hit: Output<Bit>,
    /// The way of the hit, or 0.
    pub way: Output<Way>,
    /// The search before it ended a code. So what is `due` counts for this one, and is written with this step.
    pub landing: Input<Bit>,
    pub landed: Input<Landing>,
    pub due: Input<Landing>,
    pub second: Input<Landing>,
    pub third: Input<Landing>,
    pub sweeping: Input<Bit>,
    pub swept: Input<Byte>,
}

#[derive(Default)]
pub struct TablePorts {
    pub port: TablePort,
}

pub type AnyTable = Any<TablePorts>;
