use crate::prelude::*;
use std::collections::HashMap;

pub const KEY_BITS: usize = CODE_BITS + BYTE_BITS;
pub type Key = Word<KEY_BITS>;

/// A leaf: a register and a comparator for each entry, whose index is its code.
///
/// A search is combinational; a write or a wipe shows on the next clock. It assumes that no key is
/// written twice, and no entry twice, between wipes.
#[block]
pub struct CellArray {
    pub wipe: Input<Bit>,
    pub write: Input<Bit>,
    pub write_code: Input<Code>,
    pub write_key: Input<Key>,
    pub key: Input<Key>,
    pub hit: Output<Bit>,
    /// 0 without a hit.
    pub code: Output<Code>,
    _code_bits: usize,
    _codes: HashMap<u64, Code>,
}

impl CellArray {
    pub fn new(code_bits: usize) -> Self {
        Self { _code_bits: code_bits, ..Self::default() }
    }
}

impl Logic for CellArray {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.wipe.val() {
            self._codes.clear();
        } else if self.clock.pos_edge() && self.write.val() {
            self._codes.insert(self.write_key.val().get(), self.write_code.val());
        }
        let found = self._codes.get(&self.key.val().get());
        self.hit.next = found.is_some();
        self.code.next = found.copied().unwrap_or_default();
    }

    fn connect(&mut self) {
        self.hit.connect();
        self.code.connect();
    }

    /// The cells are written as one vector for each bit of the key, which simulators handle a
    /// machine word at a time.
    fn hdl(&self) -> Verilog {
        let (entries, key_bits) = (1 << self._code_bits, self._code_bits + BYTE_BITS);
        let (top, code_bits) = (entries - 1, self._code_bits);
        let agrees =
            |bit| format!("\n    & (key[{bit}] ? plane[{bit}].cells : ~plane[{bit}].cells)");
        let all_agree: String = (0..key_bits).map(agrees).collect();
        Verilog::Custom(format!(
            "\
reg  [{top}:0] used;
wire [{top}:0] chosen = {entries}'d1 << write_code;

always @(posedge clock) begin
    if (wipe) used <= {entries}'d0;
    else if (write) used <= used | chosen;
end

genvar i;
generate
    for (i = 0; i < {key_bits}; i = i + 1) begin : plane
        reg [{top}:0] cells;
        always @(posedge clock) begin
            if (write) cells <= write_key[i] ? cells | chosen : cells & ~chosen;
        end
    end
endgenerate

wire [{top}:0] matched = used{all_agree};
assign hit = |matched;

generate
    for (i = 0; i < {code_bits}; i = i + 1) begin : encode
        assign code[i] = |(matched & {{({entries} >> (i + 1)){{{{(1 << i){{1'b1}}}}, {{(1 << i){{1'b0}}}}}}}});
    end
    for (i = {code_bits}; i < {CODE_BITS}; i = i + 1) begin : unused
        assign code[i] = 1'b0;
    end
endgenerate"
        ))
    }
}
