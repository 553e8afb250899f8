use super::ram::{Ram, VENDORS_NO_CHECK, YOSYS_NO_CHECK};
use crate::basics::*;

/// A leaf of 256 words, each of several lanes that are read together and written apart. yosys packs the lanes
/// into as few block RAMs as hold them, under a write mask. Any other tool gets a plain RAM for each lane.
///
/// Each lane behaves as a [`Ram`] does. So one that is written spoils no other that is read.
#[block]
pub struct LaneRam<const N: usize> {
    pub read: Input<Bit>,
    pub read_address: Input<Byte>,
    pub read_data: Vec<Output<Word<N>>>,
    pub write: Vec<Input<Bit>>,
    pub write_address: Input<Byte>,
    pub write_data: Input<Word<N>>,
    _lanes: Vec<Ram<BYTE_BITS, N>>,
}

impl<const N: usize> LaneRam<N> {
    pub fn new(lanes: usize) -> Self {
        let _lanes = (0..lanes).map(|_| Ram::new(BYTE_BITS, N)).collect();
        Self {
            read_data: super::several(lanes),
            write: super::several(lanes),
            _lanes,
            ..Self::default()
        }
    }
}

impl<const N: usize> Logic for LaneRam<N> {
    fn update(&mut self) {
        if !self.clock.pos_edge() {
            return;
        }
        for ((lane, write), data) in
            self._lanes.iter_mut().zip(&self.write).zip(&mut self.read_data)
        {
            let from = self.read.val().then_some(self.read_address.val());
            let to = write.val().then_some(self.write_address.val());
            data.next = lane.access(from, to, self.write_data.val()).unwrap_or(data.val());
        }
    }

    fn hdl(&self) -> Verilog {
        let top = N * self.write.len() - 1;
        let each = |line: &dyn Fn(usize, String) -> String| -> String {
            (0..self.write.len()).map(|lane| line(lane, format!("[{} +: {N}]", lane * N))).collect()
        };
        let poison = |lane, word: &str, part: &str| {
            format!(
                "    if (read && write_{lane} && read_address == write_address) {word}{part} <= write_data ^ {{{N}{{^{word}}}}};\n"
            )
        };
        let outputs = each(&|lane, part| format!("assign read_data_{lane} = word{part};\n"));
        let writes = each(&|lane, part| {
            format!("    if (write_{lane}) words[write_address]{part} <= write_data;\n")
        });
        let poisons = each(&|lane, part| poison(lane, "word", &part));
        let apart = each(&|lane, _| {
            let (top, poison) = (N - 1, poison(lane, &format!("word_{lane}"), ""));
            format!(
                "{VENDORS_NO_CHECK}
reg [{top}:0] words_{lane} [0:255];
reg [{top}:0] word_{lane};
assign read_data_{lane} = word_{lane};
always @(posedge clock) begin
    if (write_{lane}) words_{lane}[write_address] <= write_data;
    if (read) word_{lane} <= words_{lane}[read_address];
`ifdef LZWCAM_POISON
{poison}`endif
end
"
            )
        });
        Verilog::Custom(format!(
            "\
// The design never uses a word that is read as it is written, and the attributes say so.
`ifdef YOSYS
{YOSYS_NO_CHECK}
reg [{top}:0] words [0:255];
reg [{top}:0] word;
{outputs}always @(posedge clock) begin
{writes}    if (read) word <= words[read_address];
`ifdef LZWCAM_POISON
{poisons}`endif
end
`else
// Not every tool infers a RAM from a write to a part of a word, so each lane has its own.
{apart}`endif"
        ))
    }
}
