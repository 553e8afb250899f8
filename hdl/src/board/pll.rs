use crate::prelude::*;
use lzwcam_constraints::PllSettings;

/// A leaf: the iCE40's PLL. It does nothing in simulation.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Pll {
    pub clock_in: Input<Clock>,
    pub clock_out: Output<Clock>,
    pub locked: Output<Bit>,
    _settings: Option<PllSettings>,
    about: About<Self>,
}

impl Pll {
    pub fn new(input_hz: u64, output_hz: u64) -> Self {
        Self { _settings: PllSettings::new(input_hz, output_hz), ..Self::default() }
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
        Verilog::Custom(format!(
            "\
SB_PLL40_CORE #(
    .FEEDBACK_PATH(\"SIMPLE\"){parameters}
) pll (
    .REFERENCECLK(clock_in),
    .PLLOUTCORE(clock_out),
    .LOCK(locked),
    .RESETB(1'b1),
    .BYPASS(1'b0)
);"
        ))
    }
}
