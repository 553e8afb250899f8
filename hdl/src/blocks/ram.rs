//! A RAM with one read and one write port, and the two ends of its wiring.

use crate::basics::*;

/// Tells yosys that no word is used if it is read as it is written.
pub const YOSYS_NO_CHECK: &str = "(* no_rw_check *)";
/// The same for Quartus, Synplify and Vivado.
pub const VENDORS_NO_CHECK: &str =
    r#"(* ramstyle = "no_rw_check", syn_ramstyle = "no_rw_check", rw_addr_collision = "no" *)"#;

/// The block RAMs of an iCE40 that hold so many words of so many bits. Each has 4096 bits, and is 16 wide at most.
pub fn ice40_rams(words: usize, bits: usize) -> u64 {
    bits.div_ceil(4096 / words.max(256)) as u64
}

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

    /// One clock's read and write. A word that is read as it is written is poison: by turns all ones, which looks
    /// like a free slot, and wrong in one bit alone.
    pub(super) fn access(
        &mut self,
        from: Option<Word<A>>,
        to: Option<Word<A>>,
        data: Word<N>,
    ) -> Option<Word<N>> {
        let [from, to] = [from, to].map(|at| Some(at?.get() as usize & (self._words.len() - 1)));
        let mut word = from.map(|from| self._words[from]);
        if from.is_some() && from == to {
            self._collisions += 1;
            let nearly = data ^ Word::wide(1 << (self._data_bits - 1));
            word = Some(if self._collisions & 1 == 1 { nearly } else { !Word::default() });
        }
        to.inspect(|&to| self._words[to] = data);
        Some(word? & Word::wide(!u128::MAX.unbounded_shl(self._data_bits as u32)))
    }
}

impl<const A: usize, const N: usize> Logic for Ram<A, N> {
    fn update(&mut self) {
        if self.clock.pos_edge() {
            let from = self.port.read.val().then_some(self.port.read_address.val());
            let to = self.port.write.val().then_some(self.port.write_address.val());
            let word = self.access(from, to, self.port.write_data.val());
            word.inspect(|&word| self.port.read_data.next = word);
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
{YOSYS_NO_CHECK}
`else
{VENDORS_NO_CHECK}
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
