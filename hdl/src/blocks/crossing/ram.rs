use crate::basics::*;

/// The bits that a word has beside its data.
pub const TAG_BITS: usize = 3;

/// A leaf: a block RAM that is written on `write_clock`, and read on `clock`. It may use only the low bits of its ports.
///
/// Latency: one clock; the word holds while `read` is low.
#[block]
pub struct CrossingRam {
    pub write_clock: Input<Clock>,
    pub write: Input<Bit>,
    pub write_address: Input<Pair>,
    pub write_data: Input<Wide>,
    pub write_tag: Input<Word<TAG_BITS>>,
    pub read: Input<Bit>,
    pub read_address: Input<Pair>,
    pub read_data: Output<Wide>,
    pub read_tag: Output<Word<TAG_BITS>>,
    _words: Vec<(Wide, Word<TAG_BITS>)>,
    _data_bits: usize,
}

impl CrossingRam {
    pub fn new(depth: usize, data_bits: usize) -> Self {
        Self { _words: vec![Default::default(); depth], _data_bits: data_bits, ..Self::default() }
    }
}

impl Logic for CrossingRam {
    fn update(&mut self) {
        let (depth, mask) = (self._words.len(), u128::MAX >> (WIDE_BITS - self._data_bits));
        if self.clock.pos_edge() && self.read.val() {
            (self.read_data.next, self.read_tag.next) =
                self._words[self.read_address.val().get() as usize % depth];
        }
        if self.write_clock.pos_edge() && self.write.val() {
            self._words[self.write_address.val().get() as usize % depth] =
                (self.write_data.val() & Word::wide(mask), self.write_tag.val());
        }
    }

    fn connect(&mut self) {
        self.read_data.connect();
        self.read_tag.connect();
    }

    fn hdl(&self) -> Verilog {
        let (bits, last) = (self._data_bits, self._words.len() - 1);
        let (top, data_top, address_top) = (bits + TAG_BITS - 1, bits - 1, last.ilog2());
        let data = match WIDE_BITS - bits {
            0 => format!("word[{data_top}:0]"),
            spare => format!("{{{spare}'d0, word[{data_top}:0]}}"),
        };
        Verilog::Custom(format!(
            "\
// The design never uses a word that is read as it is written.
reg [{top}:0] words [0:{last}];
reg [{top}:0] word;
assign read_data = {data};
assign read_tag = word[{top}:{bits}];
always @(posedge write_clock) if (write) words[write_address[{address_top}:0]] <= {{write_tag, write_data[{data_top}:0]}};
always @(posedge clock) if (read) word <= words[read_address[{address_top}:0]];"
        ))
    }
}
