use crate::blocks::notes::About;
use crate::prelude::*;
use lzwcam_constraints::{Board, PllSettings};

/// A leaf: the iCE40's PLL. It does nothing in simulation.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Pll {
    pub clock_in: Input<Clock>,
    pub clock_out: Output<Clock>,
    pub locked: Output<Bit>,
    _settings: Option<PllSettings>,
    _owns_pin: bool,
    about: About<Self>,
}

impl Pll {
    pub fn new(board: Board) -> Self {
        Self::at(board, board.clock_hz)
    }

    pub fn at(board: Board, clock_hz: u64) -> Self {
        let _settings = PllSettings::new(board.oscillator_hz, clock_hz);
        Self { _settings, _owns_pin: board.pll_owns_pin, ..Self::default() }
    }
}

impl Logic for Pll {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.clock_out.connect();
        self.locked.connect();
    }

    fn hdl(&self) -> Verilog {
        let parameter = |(name, value)| format!(",\n    .{name}({value})");
        let parameters: String = self
            ._settings
            .expect("the PLL makes each board's clock")
            .parameters()
            .map(parameter)
            .collect();
        let (kind, input) =
            if self._owns_pin { ("PAD", "PACKAGEPIN") } else { ("CORE", "REFERENCECLK") };
        Verilog::Custom(format!(
            "\
SB_PLL40_{kind} #(
    .FEEDBACK_PATH(\"SIMPLE\"){parameters}
) pll (
    .{input}(clock_in),
    .PLLOUTCORE(clock_out),
    .LOCK(locked),
    .RESETB(1'b1),
    .BYPASS(1'b0)
);"
        ))
    }
}
