//! The decompressor's three memories.

use crate::prelude::*;
use crate::shared::reverser::{QueueUser, RingUser, SPAN_BITS};
use crate::shared::table::{ChainPort, ChainUser, ENTRY_BITS, Table, TableUser};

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
///
/// An entry's byte comes one read later than its prefix. So the bytes' RAMs are no part of the table's loop.
#[block]
pub struct Stores {
    pub port: StoresPort,
    table_ram: Table,
    byte_ram: Ram<CODE_BITS, BYTE_BITS>,
    code_bits: Fixed<Width>,
    last_read: DFF<Code>,
    ring_ram: Ram<CODE_BITS, BYTE_BITS>,
    queue_ram: Ram<QUEUE_BITS, SPAN_BITS>,
}

#[logic]
impl Stores {
    pub fn new(bits: u8) -> Self {
        let bits = bits.into();
        Self {
            table_ram: Table::new(bits),
            byte_ram: Ram::new(bits, BYTE_BITS),
            code_bits: Fixed::of(bits),
            ring_ram: Ram::new(bits, BYTE_BITS),
            queue_ram: Ram::new(QUEUE_BITS, SPAN_BITS),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        RamPort::<CODE_BITS, ENTRY_BITS>::link(&mut self.port.table, &mut self.table_ram.port);
        self.byte_ram.port.read.next = self.port.table.read.val();
        self.byte_ram.port.read_address.next = self.last_read.q.val();
        self.byte_ram.port.write.next = self.port.table.write.val();
        self.byte_ram.port.write_address.next = self.port.table.write_address.val();
        self.byte_ram.port.write_data.next =
            bits::<BYTE_BITS>(self.port.table.write_data.val() >> self.code_bits.val());
        self.port.table.read_data.next = self.table_ram.port.read_data.val()
            | (bits::<ENTRY_BITS>(self.byte_ram.port.read_data.val()) << self.code_bits.val());
        if self.port.table.read.val() {
            self.last_read.d.next = self.table_ram.chain.address.val();
        }
        ChainPort::link(&mut self.port.chain, &mut self.table_ram.chain);
        RamPort::<CODE_BITS, BYTE_BITS>::link(&mut self.port.ring, &mut self.ring_ram.port);
        RamPort::<QUEUE_BITS, SPAN_BITS>::link(&mut self.port.queue, &mut self.queue_ram.port);
    }
}
