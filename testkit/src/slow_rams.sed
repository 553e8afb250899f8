# Gives a core's Verilog the RAMs of an iCE40 that has just been configured. For 1000 clocks they read as zero, and
# at worst they also lose what is written.
s|// The design never uses a word|integer age = 0;\nalways @(posedge clock) age <= age + 1;\n&|
s|) words| \&\& age >= 1000) words|
s|<= words|<= age < 1000 ? 0 : words|
