# Constraints for @TOP@ as the top of a design, for Vivado. No vendor's tool has read them.
# in_clk may be any clock. It is given the same period here; put your sensor's in its place.
create_clock -name clk -period @PERIOD@ [get_ports clk]
create_clock -name in_clk -period @PERIOD@ [get_ports in_clk]

# Each synchroniser is a register called `metastable`, and then one called `settled`.
set_property ASYNC_REG TRUE [get_cells -hierarchical -filter {NAME =~ *synchroniser/metastable_reg* || NAME =~ *synchroniser/settled_reg*}]

# A path between the two must take less than the shorter period, so that a Gray-coded pointer is never two steps in flight.
# Do not cut them with set_clock_groups or set_false_path, which would override these.
set_max_delay -datapath_only -from [get_clocks in_clk] -to [get_clocks clk] @PERIOD@
set_max_delay -datapath_only -from [get_clocks clk] -to [get_clocks in_clk] @PERIOD@
