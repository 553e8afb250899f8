use lzwcam_hdl::kit::*;

const POINTER_BITS: usize = 13;
/// It is `nearly_full` with so many places left at least, which is more than that signal is late.
const MARGIN: u64 = 16;

/// A FIFO of bytes in block RAM, which passes one on every clock. Its writer must heed `nearly_full`.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Queue {
    pub clock: Input<Clock>,
    pub reset: Input<Bit>,
    pub push: Input<Bit>,
    pub pushed: Input<Word<8>>,
    pub source: Source<Word<8>>,
    pub nearly_full: Output<Bit>,
    pub empty: Output<Bit>,
    /// The bits of a count that are all ones when it is nearly full.
    top_bits: Fixed<Word<POINTER_BITS>>,
    words: Ram<POINTER_BITS, 8>,
    head: DFF<Word<POINTER_BITS>>,
    tail: DFF<Word<POINTER_BITS>>,
    used: DFF<Word<POINTER_BITS>>,
    crowded: DFF<Bit>,
    valid: DFF<Bit>,
    reads: Wire<Bit>,
    has_more: Wire<Bit>,
    about: About<Self>,
}

impl Queue {
    /// For 2^`bits` bytes.
    pub fn new(bits: usize) -> Self {
        Self {
            top_bits: Fixed::of((1 << bits) - MARGIN),
            words: Ram::new(bits, 8),
            ..Self::default()
        }
    }
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, words);
        dff_setup!(self, clock, head, tail, used, crowded, valid);
        self.words.port.write.next = self.push.val();
        self.words.port.write_address.next = self.head.q.val();
        self.words.port.write_data.next = self.pushed.val();
        if self.push.val() {
            self.head.d.next = self.head.q.val() + 1;
        }
        self.used.d.next = self.head.q.val() - self.tail.q.val();
        self.crowded.d.next = (self.used.q.val() & self.top_bits.val()) == self.top_bits.val();
        self.nearly_full.next = self.crowded.q.val();

        self.reads.next = self.source.ready.val() || !self.valid.q.val();
        self.has_more.next = self.head.q.val() != self.tail.q.val();
        self.words.port.read.next = self.reads.val();
        self.words.port.read_address.next = self.tail.q.val();
        self.source.data.next = self.words.port.read_data.val();
        self.source.valid.next = self.valid.q.val();
        self.empty.next = !self.valid.q.val() && !self.has_more.val();
        if self.reads.val() {
            self.valid.d.next = self.has_more.val();
            if self.has_more.val() {
                self.tail.d.next = self.tail.q.val() + 1;
            }
        }
        if self.reset.val() {
            self.head.d.next = 0.into();
            self.tail.d.next = 0.into();
            self.valid.d.next = false;
        }
    }
}
