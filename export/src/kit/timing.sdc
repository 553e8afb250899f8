# An example constraint for @TOP@ as the top of a design: @MHZ@ MHz. The data sheet has its limits.
# There is one clock and the reset is synchronous, so no path is false or takes two clocks.
create_clock -name clk -period @PERIOD@ [get_ports clk]

# No output depends on an input within a clock, so the two sides can be budgeted apart.
set_input_delay -clock clk 2.0 [get_ports {@INPUTS@}]
set_output_delay -clock clk 2.0 [all_outputs]
