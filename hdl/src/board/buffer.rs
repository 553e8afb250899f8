use crate::prelude::*;

/// A window's worth of bytes in one RAM. Bytes come out only once they are committed.
///
/// It gives a byte on every third clock, which is many times the line's rate. `waiting` is one
/// clock late, and so is `full`, which leaves no margin.
#[block]
pub struct Buffer {
    pub reset: Input<Bit>,
    pub push: Input<Bit>,
    pub value: Input<Byte>,
    pub commit: Input<Bit>,
    pub full: Output<Bit>,
    pub source: Source<Byte>,
    /// The committed bytes that have not left.
    pub waiting: Output<Level>,
    /// The bytes that have left. It wraps.
    pub taken: Output<Level>,
    buffer_ram: Ram<BUFFER_BITS, BYTE_BITS>,
    head: DFF<Level>,
    committed: DFF<Level>,
    tail: DFF<Level>,
    used: DFF<Level>,
    ready_bytes: DFF<Level>,
    just_taken: DFF<Bit>,
    valid: DFF<Bit>,
}

#[logic]
impl Buffer {
    pub fn new() -> Self {
        Self { buffer_ram: Ram::new(BUFFER_BITS, BYTE_BITS), ..Self::default() }
    }

    fn update(&mut self) {
        self.buffer_ram.port.write.next = self.push.val();
        self.buffer_ram.port.write_address.next = bits::<BUFFER_BITS>(self.head.q.val());
        self.buffer_ram.port.write_data.next = self.value.val();
        self.buffer_ram.port.read.next = !self.valid.q.val();
        self.buffer_ram.port.read_address.next = bits::<BUFFER_BITS>(self.tail.q.val());
        self.source.data.next = self.buffer_ram.port.read_data.val();
        self.source.valid.next = self.valid.q.val();
        self.full.next = self.used.q.val() >= BUFFER_BYTES;
        self.waiting.next = self.ready_bytes.q.val();
        self.taken.next = self.tail.q.val();

        self.used.d.next = self.head.q.val() - self.tail.q.val();
        self.ready_bytes.d.next = self.committed.q.val() - self.tail.q.val();
        self.just_taken.d.next = self.valid.q.val() && self.source.ready.val();
        self.valid.d.next = self.ready_bytes.q.val().any() && !self.just_taken.q.val();
        if self.valid.q.val() && self.source.ready.val() {
            self.tail.d.next = self.tail.q.val() + 1;
            self.valid.d.next = false;
        }
        if self.push.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        if self.commit.val() {
            self.committed.d.next = self.head.q.val();
        }
        if self.reset.val() {
            self.head.d.next = 0.into();
            self.committed.d.next = 0.into();
            self.tail.d.next = 0.into();
            self.used.d.next = 0.into();
            self.ready_bytes.d.next = 0.into();
            self.valid.d.next = false;
        }
    }
}
