# Constraints for @TOP@ as the top of a design, for Quartus. No vendor's tool has read them.
# in_clk may be any clock. It is given the same period here; put your sensor's in its place.
create_clock -name clk -period @PERIOD@ [get_ports clk]
create_clock -name in_clk -period @PERIOD@ [get_ports in_clk]

# Every path between the two ends in a register called `metastable`, or starts at one called `mailbox_word`.
# Each must take less than the shorter period, so that a Gray-coded pointer is never two steps in flight.
# Do not cut them with set_clock_groups or set_false_path, which would override these.
set_max_delay -to [get_registers {*|metastable*}] @PERIOD@
set_min_delay -to [get_registers {*|metastable*}] -100
set_max_delay -from [get_registers {*|mailbox_word*}] @PERIOD@
set_min_delay -from [get_registers {*|mailbox_word*}] -100
set_max_skew -to [get_registers {*|metastable*}] @PERIOD@
