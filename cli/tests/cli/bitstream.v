// Goes with the module `chip`, which icebox_vlog makes of a bitstream.

// Passes the clock through, so that one simulated clock is one of the PLL's output. It locks only if
// it is switched on and set as icepll sets it for CLOCK, in kHz, from OSCILLATOR, in MHz.
module pll_stand_in #(
    parameter FEEDBACK_PATH = "", DELAY_ADJUSTMENT_MODE_FEEDBACK = "", DELAY_ADJUSTMENT_MODE_RELATIVE = "",
    parameter PLLOUT_SELECT = "", SHIFTREG_DIV_MODE = 0, FDA_FEEDBACK = 0, FDA_RELATIVE = 0,
    parameter integer DIVR = 0, DIVF = 0, DIVQ = 0,
    parameter FILTER_RANGE = 0, ENABLE_ICEGATE = 0, TEST_MODE = 0
) (
    input  wire       REFERENCECLK, EXTFEEDBACK, BYPASS, RESETB, LATCHINPUTVALUE, SDI, SCLK,
    input  wire [7:0] DYNAMICDELAY,
    output wire       PLLOUTCORE, PLLOUTGLOBAL, LOCK, SDO
);
    reg [3:0] settling = 4'd0;
    always @(posedge REFERENCECLK) settling <= {settling[2:0], RESETB && !BYPASS};
    assign PLLOUTCORE = REFERENCECLK;
    localparam integer DETECTOR = `OSCILLATOR / (DIVR + 1);
    assign LOCK = &settling && FEEDBACK_PATH == "SIMPLE"
        && FILTER_RANGE == (DETECTOR < 17 ? 1 : DETECTOR < 26 ? 2 : DETECTOR < 44 ? 3 : 4)
        && 1000 * `OSCILLATOR * (DIVF + 1) / ((DIVR + 1) << DIVQ) == `CLOCK;
endmodule

module system (
    input  wire       clock, rst_n, locked, rx,
    output wire       tx,
    output wire [7:0] leds
);
    chip fpga (.clk(clock), .rst_n(rst_n), .rx(rx), .tx(tx) `LEDS);
endmodule
