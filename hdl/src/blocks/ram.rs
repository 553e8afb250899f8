//! A RAM with one read and one write port, and the two ends of its wiring.

use crate::basics::*;

/// The end that an engine holds: `A` address bits, `N` data bits.
#[derive(LogicInterface, Default)]
#[join = "RamPort"]
pub struct RamUser<const A: usize, const N: usize> {
    pub read: Output<Bit>,
    pub read_address: Output<Word<A>>,
    pub read_data: Input<Word<N>>,
    pub write: Output<Bit>,
    pub write_address: Output<Word<A>>,
    pub write_data: Output<Word<N>>,
}

/// The end that a memory holds.
#[derive(LogicInterface, Default)]
#[join = "RamUser"]
pub struct RamPort<const A: usize, const N: usize> {
    pub read: Input<Bit>,
    pub read_address: Input<Word<A>>,
    pub read_data: Output<Word<N>>,
    pub write: Input<Bit>,
    pub write_address: Input<Word<A>>,
    pub write_data: Input<Word<N>>,
}

/// A leaf that every FPGA flow maps to block RAM. It may use only the low bits of its ports.
///
/// Latency: one clock; `read_data` holds while `read` is low. The contents at power-up are
/// undefined, and so is a word that is read as it is written: the simulation gives poison for both.
#[block]
pub struct Ram<const A: usize, const N: usize> {
    pub port: RamPort<A, N>,
    _words: Vec<Word<N>>,
    _data_bits: usize,
    _collisions: u64,
}

impl<const A: usize, const N: usize> Ram<A, N> {
    pub fn new(address_bits: usize, data_bits: usize) -> Self {
        const SCATTER: u64 = 0x9e37_79b9_7f4a_7c15;
        let noise =
            (0..1u64 << address_bits).map(|address| Word::new(address.wrapping_mul(SCATTER) >> 32));
        Self { _words: noise.collect(), _data_bits: data_bits, ..Self::default() }
    }

    /// The contents, so that a test can plant a fault.
    pub fn words(&mut self) -> &mut [Word<N>] {
        &mut self._words
    }

    /// By turns all ones, which looks like a free slot, and a word that is wrong in one bit alone.
    fn poison(&mut self) -> Word<N> {
        self._collisions += 1;
        let nearly = self.port.write_data.val() ^ Word::new(1 << (self._data_bits - 1));
        if self._collisions & 1 == 1 { nearly } else { !Word::default() }
    }
}

impl<const A: usize, const N: usize> Logic for Ram<A, N> {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        let [from, to] = [&self.port.read_address, &self.port.write_address]
            .map(|address| address.val().get() as usize & (self._words.len() - 1));
        if self.port.read.val() {
            let word =
                if self.port.write.val() && from == to { self.poison() } else { self._words[from] };
            self.port.read_data.next = word & ((1 << self._data_bits) - 1);
        }
        if self.port.write.val() {
            self._words[to] = self.port.write_data.val();
        }
    }

    fn connect(&mut self) {
        self.port.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let (bits, last) = (self._data_bits, self._words.len() - 1);
        let (top, address_top) = (bits - 1, last.ilog2());
        let widened = if bits == N { "word".into() } else { format!("{{{}'d0, word}}", N - bits) };
        Verilog::Custom(format!(
            "\
// The design never uses a word that is read as it is written. The attributes say so to yosys, and
// else to Quartus, Synplify and Vivado.
`ifdef YOSYS
(* no_rw_check *)
`else
(* ramstyle = \"no_rw_check\", syn_ramstyle = \"no_rw_check\", rw_addr_collision = \"no\" *)
`endif
reg [{top}:0] words [0:{last}];
reg [{top}:0] word;
wire [{address_top}:0] read_at = port_read_address[{address_top}:0];
wire [{address_top}:0] write_at = port_write_address[{address_top}:0];
assign port_read_data = {widened};
always @(posedge clock) begin
    if (port_write) words[write_at] <= port_write_data[{top}:0];
    if (port_read) word <= words[read_at];
`ifdef LZWCAM_POISON
    // For simulation: such a word is all ones, or wrong in one bit alone.
    if (port_read && port_write && read_at == write_at)
        word <= ^word ? ~{bits}'d0 : port_write_data[{top}:0] ^ ({bits}'d1 << {top});
`endif
end"
        ))
    }
}
