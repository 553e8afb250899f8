// Resets a core, leaves it `WARM clocks to sweep, and then gives it one packet of any `BEATS beats or fewer.
// With `STALLS at 1 it leaves any gaps. Every beat is whole, but a last one may have its first bytes, or none.
// A byte has only the bits of `MASK.
module source (
    input  wire                clk,
    output wire                rst, is_warm,
    output wire [8*`BYTES-1:0] tdata,
    output wire [`BYTES-1:0]   tkeep,
    output wire                tvalid, tlast,
    input  wire                tready
);
    (* anyseq *) wire [8*`BYTES-1:0] any_data;
    (* anyseq *) wire [`BYTES-1:0] any_keep;
    (* anyseq *) wire any_last, any_gap;
    reg [9:0] age = 0;
    reg [`BEATS:0] sent = 1;
    reg has_ended = 0;

    assign rst = age == 0;
    assign is_warm = age == `WARM;
    assign tvalid = is_warm && !has_ended && !(`STALLS && any_gap);
    assign tlast = is_warm && (any_last || sent[`BEATS-1]);
    assign tdata = is_warm ? any_data & {`BYTES{8'd`MASK}} : 0;
    assign tkeep = tlast ? any_keep & ~(any_keep + 1'b1) : {`BYTES{1'b1}};

    always @(posedge clk) begin
        if (!is_warm) age <= age + 1;
        if (tvalid && tready) {has_ended, sent} <= {tlast, sent[`BEATS-1:0], 1'b0};
    end
endmodule
