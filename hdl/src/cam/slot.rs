use crate::prelude::*;
use lzwcam_model::cam::geometry::ROW_BITS;

/// A slot is a prefix, and just above it the entry's own code. A prefix of all ones marks a free slot:
/// no stored string has it, as nothing is learned after that code.
pub const SLOT_BITS: usize = 2 * CODE_BITS;
pub type Slot = Word<SLOT_BITS>;
pub type SlotUser = RamUser<ROW_BITS, SLOT_BITS>;
pub type SlotPort = RamPort<ROW_BITS, SLOT_BITS>;
pub type SlotRam = Ram<ROW_BITS, SLOT_BITS>;
