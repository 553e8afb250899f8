//! The decompressor's three memories.

use super::table::Table;
use crate::prelude::*;

/// A table entry is a prefix, and just above it a byte.
pub const ENTRY_BITS: usize = CODE_BITS + BYTE_BITS;
/// A queued string is the ring address of its first byte, and above it a flag for "one byte long".
pub const SPAN_BITS: usize = CODE_BITS + 1;

pub type TableUser = RamUser<CODE_BITS, ENTRY_BITS>;
pub type RingUser = RamUser<CODE_BITS, BYTE_BITS>;
pub type QueueUser = RamUser<QUEUE_BITS, SPAN_BITS>;

/// Beside the table's port. The table closes its own loop, which it can do in the fewest LUTs.
#[derive(LogicInterface, Default)]
#[join = "ChainPort"]
pub struct ChainUser {
    /// Read the prefix of the entry that was last read, in place of the port's address.
    pub follow: Output<Bit>,
    /// What is being read. Its bits above the dictionary's may be rubbish.
    pub address: Input<Code>,
}

#[derive(LogicInterface, Default)]
#[join = "ChainUser"]
pub struct ChainPort {
    pub follow: Input<Bit>,
    pub address: Output<Code>,
}

#[derive(LogicInterface, Default)]
#[join = "StoresPort"]
pub struct StoresUser {
    pub table: TableUser,
    pub chain: ChainUser,
    pub ring: RingUser,
    pub queue: QueueUser,
}

#[derive(LogicInterface, Default)]
#[join = "StoresUser"]
pub struct StoresPort {
    pub table: RamPort<CODE_BITS, ENTRY_BITS>,
    pub chain: ChainPort,
    pub ring: RamPort<CODE_BITS, BYTE_BITS>,
    pub queue: RamPort<QUEUE_BITS, SPAN_BITS>,
}

/// The decompressor's table, ring and queue, each a RAM of its own.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Stores {
    pub clock: Input<Clock>,
    pub port: StoresPort,
    table_ram: Table,
    ring_ram: Ram<CODE_BITS, BYTE_BITS>,
    queue_ram: Ram<QUEUE_BITS, SPAN_BITS>,
    about: About<Self>,
}

impl Stores {
    pub fn new(bits: u8) -> Self {
        let bits = bits.into();
        Self {
            table_ram: Table::new(bits, bits + BYTE_BITS),
            ring_ram: Ram::new(bits, BYTE_BITS),
            queue_ram: Ram::new(QUEUE_BITS, SPAN_BITS),
            ..Self::default()
        }
    }
}

impl Logic for Stores {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, table_ram, ring_ram, queue_ram);
        RamPort::<CODE_BITS, ENTRY_BITS>::link(&mut self.port.table, &mut self.table_ram.port);
        ChainPort::link(&mut self.port.chain, &mut self.table_ram.chain);
        RamPort::<CODE_BITS, BYTE_BITS>::link(&mut self.port.ring, &mut self.ring_ram.port);
        RamPort::<QUEUE_BITS, SPAN_BITS>::link(&mut self.port.queue, &mut self.queue_ram.port);
    }
}
