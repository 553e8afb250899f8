//! The decompressor's three memories.

use crate::parts::ram::Ram;
use crate::prelude::*;

/// A table entry is a prefix, and above it a byte.
pub const ENTRY_BITS: usize = CODE_BITS + BYTE_BITS;
/// A queued string is the ring address of its first byte, and above it a flag for "one byte long".
pub const SPAN_BITS: usize = CODE_BITS + 1;
/// The queue holds 256 strings, so that short ones can pile up while a long one goes out.
pub const QUEUE_BITS: usize = 8;

pub type TableUser = RamUser<CODE_BITS, ENTRY_BITS>;
pub type RingUser = RamUser<CODE_BITS, BYTE_BITS>;
pub type QueueUser = RamUser<QUEUE_BITS, SPAN_BITS>;

#[derive(LogicInterface, Default)]
#[join = "StoresPort"]
pub struct StoresUser {
    pub table: TableUser,
    pub ring: RingUser,
    pub queue: QueueUser,
}

#[derive(LogicInterface, Default)]
#[join = "StoresUser"]
pub struct StoresPort {
    pub table: RamPort<CODE_BITS, ENTRY_BITS>,
    pub ring: RamPort<CODE_BITS, BYTE_BITS>,
    pub queue: RamPort<QUEUE_BITS, SPAN_BITS>,
}

/// A RAM of its own for each.
#[derive(LogicBlock, Default)]
pub struct Stores {
    pub clock: Input<Clock>,
    pub port: StoresPort,
    table_ram: Ram<CODE_BITS, ENTRY_BITS>,
    ring_ram: Ram<CODE_BITS, BYTE_BITS>,
    queue_ram: Ram<QUEUE_BITS, SPAN_BITS>,
}

impl Logic for Stores {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, table_ram, ring_ram, queue_ram);
        RamPort::<CODE_BITS, ENTRY_BITS>::link(&mut self.port.table, &mut self.table_ram.port);
        RamPort::<CODE_BITS, BYTE_BITS>::link(&mut self.port.ring, &mut self.ring_ram.port);
        RamPort::<QUEUE_BITS, SPAN_BITS>::link(&mut self.port.queue, &mut self.queue_ram.port);
    }
}
