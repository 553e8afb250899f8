use crate::prelude::*;
use lzwcam_protocol::frame::{LEAST_WINDOW, MOST_WINDOW};

/// A bit for each RAM.
type Pages = Word<{ MOST_WINDOW / LEAST_WINDOW }>;

/// A ring of bytes in any number of RAMs. Bytes come out only once they are committed.
///
/// It gives a byte on every sixth clock, which is many times the line's rate, so every step has a
/// register. `waiting` and `full` are up to four clocks late.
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
    pub any_waiting: Output<Bit>,
    /// The bytes that have left. It wraps.
    pub taken: Output<Level>,
    capacity: Fixed<Level>,
    page_ram: Vec<Ram<PAGE_BITS, BYTE_BITS>>,
    head: Pointer,
    tail: Pointer,
    committed: DFF<Level>,
    used: DFF<Level>,
    is_full: DFF<Bit>,
    ready_bytes: DFF<Level>,
    any_ready: DFF<Bit>,
    /// A bit for each of the last clocks on which a byte left.
    gone: DFF<Word<4>>,
    front: DFF<Byte>,
    valid: DFF<Bit>,
    picked: Wire<Byte>,
}

#[logic]
impl Buffer {
    pub fn new(bytes: usize) -> Self {
        let pages = bytes / LEAST_WINDOW;
        Self {
            capacity: Fixed::of(bytes),
            page_ram: (0..pages).map(|_| Ram::new(PAGE_BITS, BYTE_BITS)).collect(),
            head: Pointer::new(pages),
            tail: Pointer::new(pages),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.head.step.next = self.push.val();
        self.tail.step.next = self.gone.q.val().get_bit(0);
        self.picked.next = 0.into();
        for i in 0..self.page_ram.len() {
            self.page_ram[i].port.write.next = self.push.val() && self.head.page.val().get_bit(i);
            self.page_ram[i].port.write_address.next = bits::<PAGE_BITS>(self.head.count.val());
            self.page_ram[i].port.write_data.next = self.value.val();
            self.page_ram[i].port.read.next = true;
            self.page_ram[i].port.read_address.next = bits::<PAGE_BITS>(self.tail.count.val());
            if self.tail.page.val().get_bit(i) {
                self.picked.next = self.picked.val() | self.page_ram[i].port.read_data.val();
            }
        }
        self.front.d.next = self.picked.val();
        self.source.data.next = self.front.q.val();
        self.source.valid.next = self.valid.q.val();
        self.full.next = self.is_full.q.val();
        self.waiting.next = self.ready_bytes.q.val();
        self.any_waiting.next = self.any_ready.q.val();
        self.taken.next = self.tail.count.val();

        self.used.d.next = self.head.count.val() - self.tail.count.val();
        self.is_full.d.next = self.used.q.val() == self.capacity.val();
        self.ready_bytes.d.next = self.committed.q.val() - self.tail.count.val();
        self.any_ready.d.next = self.ready_bytes.q.val().any();
        self.gone.d.next =
            (self.gone.q.val() << 1) | bits::<4>(self.valid.q.val() && self.source.ready.val());
        self.valid.d.next = self.any_ready.q.val() && !self.gone.q.val().any();
        if self.valid.q.val() && self.source.ready.val() {
            self.valid.d.next = false;
        }
        if self.commit.val() {
            self.committed.d.next = self.head.count.val();
        }
        if self.reset.val() {
            self.committed.d.next = 0.into();
            self.ready_bytes.d.next = 0.into();
            self.any_ready.d.next = false;
            self.gone.d.next = 0.into();
            self.valid.d.next = false;
        }
    }
}

/// A place in the ring: a count of bytes, and the RAM that it falls in. That is one clock late.
#[block]
struct Pointer {
    reset: Input<Bit>,
    step: Input<Bit>,
    count: Output<Level>,
    page: Output<Pages>,
    all_pages: Fixed<Pages>,
    last_page: Fixed<Pages>,
    counted: DFF<Level>,
    turn: DFF<Bit>,
    current: DFF<Pages>,
}

#[logic]
impl Pointer {
    fn new(pages: usize) -> Self {
        let (all_pages, last_page) = (Fixed::mask(pages as u8), Fixed::of(1 << (pages - 1)));
        Self { all_pages, last_page, ..Self::default() }
    }

    fn update(&mut self) {
        self.count.next = self.counted.q.val();
        self.page.next = self.current.q.val();
        if self.all_pages.val() == 1 {
            self.page.next = 1.into();
        }
        self.turn.d.next = self.step.val() && bits::<PAGE_BITS>(self.counted.q.val()).all();
        if self.step.val() {
            self.counted.d.next = self.counted.q.val() + 1;
        }
        if self.turn.q.val() {
            self.current.d.next = ((self.current.q.val() << 1) & self.all_pages.val())
                | bits::<{ Pages::BITS }>((self.current.q.val() & self.last_page.val()).any());
        }
        if self.reset.val() {
            self.counted.d.next = 0.into();
            self.turn.d.next = false;
            self.current.d.next = 1.into();
        }
    }
}
