//! The decompressor's three memories.

use crate::decompress::reverser::{QueueUser, RingUser, SPAN_BITS};
use crate::decompress::table::{ChainPort, ChainUser, ENTRY_BITS, Table, TableUser};
use crate::prelude::*;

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
#[block]
pub struct Stores {
    pub port: StoresPort,
    table_ram: Table,
    ring_ram: Ram<CODE_BITS, BYTE_BITS>,
    queue_ram: Ram<QUEUE_BITS, SPAN_BITS>,
}

#[logic]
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

    fn update(&mut self) {
        RamPort::<CODE_BITS, ENTRY_BITS>::link(&mut self.port.table, &mut self.table_ram.port);
        ChainPort::link(&mut self.port.chain, &mut self.table_ram.chain);
        RamPort::<CODE_BITS, BYTE_BITS>::link(&mut self.port.ring, &mut self.ring_ram.port);
        RamPort::<QUEUE_BITS, SPAN_BITS>::link(&mut self.port.queue, &mut self.queue_ram.port);
    }
}
