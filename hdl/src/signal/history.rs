//! The value that each lane had so many samples ago.

use super::Sample;
use crate::blocks::{pipe::Pipe, ram::ice40_rams};
use crate::prelude::*;

const ADDRESS_BITS: usize = 10;

/// The block RAMs of a delay of so many rows; 0 if it is short, and so in registers.
pub fn ring_rams(rows: usize, bits: u8) -> u64 {
    let is_long = rows > 16 || rows * usize::from(bits) > 128;
    if is_long { ice40_rams(ring_depth(rows), bits.into()) } else { 0 }
}

/// With less than a block RAM's own depth, synthesis might use registers after all.
fn ring_depth(rows: usize) -> usize {
    rows.max(256).next_power_of_two()
}

/// A long delay in block RAM. Each push writes where the one before it has read.
#[block]
struct Ring {
    reset: Input<Bit>,
    push: Input<Bit>,
    given: Input<Sample>,
    late: Output<Sample>,
    last_address: Fixed<Word<ADDRESS_BITS>>,
    address_mask: Fixed<Word<ADDRESS_BITS>>,
    before_start: Fixed<Sample>,
    ring_ram: Ram<ADDRESS_BITS, SAMPLE_BITS>,
    read_at: DFF<Word<ADDRESS_BITS>>,
    write_at: DFF<Word<ADDRESS_BITS>>,
    /// It has gone round, so what it reads has been written.
    is_primed: DFF<Bit>,
    value: DFF<Sample>,
}

#[logic]
impl Ring {
    fn new(rows: usize, bits: u8, before_start: u64) -> Self {
        Self {
            last_address: Fixed::of(rows - 2),
            address_mask: Fixed::of(rows.next_power_of_two() - 1),
            before_start: Fixed::of(before_start),
            ring_ram: Ram::new(ring_depth(rows).ilog2() as usize, bits.into()),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.late.next = self.value.q.val();
        self.ring_ram.port.read.next = self.push.val();
        self.ring_ram.port.read_address.next = self.read_at.q.val();
        self.ring_ram.port.write.next = self.push.val();
        self.ring_ram.port.write_address.next = self.write_at.q.val();
        self.ring_ram.port.write_data.next = self.given.val();
        if self.push.val() {
            self.write_at.d.next = self.read_at.q.val();
            self.read_at.d.next = (self.read_at.q.val() + 1) & self.address_mask.val();
            // No smaller address has all the ones of the last.
            if self.read_at.q.val() & self.last_address.val() == self.last_address.val() {
                self.read_at.d.next = 0.into();
                self.is_primed.d.next = true;
            }
            self.value.d.next = self.before_start.val();
            if self.is_primed.q.val() {
                self.value.d.next = self.ring_ram.port.read_data.val();
            }
            if self.reset.val() {
                self.read_at.d.next = 0.into();
                self.write_at.d.next = self.last_address.val();
                self.is_primed.d.next = false;
            }
        }
    }
}

/// One lane's values, so many pushes later.
#[block]
struct Delay {
    reset: Input<Bit>,
    push: Input<Bit>,
    given: Input<Sample>,
    late: Output<Sample>,
    registers: Pipe<Sample>,
    ring: Vec<Ring>,
}

#[logic]
impl Delay {
    fn new(rows: usize, bits: u8, before_start: u64) -> Self {
        let ring = only_if(ring_rams(rows, bits) > 0, || Ring::new(rows, bits, before_start));
        Self {
            registers: Pipe::new(if ring.is_empty() { rows } else { 0 }),
            ring,
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.registers.step.next = self.push.val();
        self.registers.given.next = self.given.val();
        self.late.next = self.registers.late.val();
        for i in 0..self.ring.len() {
            self.ring[i].push.next = self.push.val();
            self.ring[i].given.next = self.given.val();
            self.late.next = self.ring[i].late.val();
        }
    }
}

/// For each lane of the row that is given, the value so many samples before it. That may be another lane of the same row.
///
/// Its registers have no reset. They are filled during the core's, which lasts while the dictionary is swept: its parent
/// must then push what counts as coming before the start.
#[block]
pub struct History {
    pub reset: Input<Bit>,
    pub push: Input<Bit>,
    pub given: Vec<Input<Sample>>,
    pub earlier: Vec<Output<Sample>>,
    /// For each lane, the one that its values go to.
    target: Vec<Fixed<Word<2>>>,
    delay: Vec<Delay>,
}

#[logic]
impl History {
    pub fn new(lanes: usize, (back, bits): (usize, u8), before_start: u64) -> Self {
        Self {
            given: several(lanes),
            earlier: several(lanes),
            target: (0..lanes).map(|lane| Fixed::of((lane + back) % lanes)).collect(),
            delay: (0..lanes)
                .map(|lane| Delay::new((lane + back) / lanes, bits, before_start))
                .collect(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        for i in 0..self.delay.len() {
            self.delay[i].push.next = self.push.val();
            self.delay[i].given.next = self.given[i].val();
            self.earlier[i].next = 0.into();
            for from in 0..self.delay.len() {
                if self.target[from].val() == i {
                    self.earlier[i].next = self.delay[from].late.val();
                }
            }
        }
    }
}
