use super::ram::{NO_CHECK, Ram};
use crate::basics::*;

/// A leaf of 256 words, each of several lanes that are read together and written apart. A flow packs the lanes
/// into as few block RAMs as hold them, under a write mask.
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
        let outputs = each(&|lane, part| format!("assign read_data_{lane} = word{part};\n"));
        let writes = each(&|lane, part| {
            format!("    if (write_{lane}) words[write_address]{part} <= write_data;\n")
        });
        let poisons = each(&|lane, part| {
            format!(
                "    if (read && write_{lane} && read_address == write_address) word{part} <= write_data ^ {{{N}{{^word}}}};\n"
            )
        });
        Verilog::Custom(format!(
            "{NO_CHECK}\nreg [{top}:0] words [0:255];\nreg [{top}:0] word;\n{outputs}always @(posedge clock) begin\n{writes}    \
             if (read) word <= words[read_address];\n`ifdef LZWCAM_POISON\n{poisons}`endif\nend"
        ))
    }
}
