// A core with a register on every port, beside 3000 cells that each have a LUT and a flip-flop.
module crowded (input wire clk, input wire [@INPUTS@-1:0] in, output reg [@OUTPUTS@-1:0] out, output wire busy);
    reg [@INPUTS@-1:0] given;
    wire [@OUTPUTS@-1:0] made;
    reg [2999:0] other;
    assign busy = other[2999];

    @CORE@

    always @(posedge clk) begin
        given <= in;
        out <= made;
        other <= {other[2998:0], given[0]} ^ ((other << 7) & (other << 61) | (other >> 19));
    end
endmodule
