// A compressor and a decompressor in a row give a packet back: the same beats, in order, with no error.
// Unless they are stalled, they have done so by the last clock of the proof.
module proof (input wire clk, input wire any_ready);
    wire rst, is_warm, in_valid, in_ready, in_last, valid, ready, last, out_valid, out_last, out_bad;
    wire [8*`BYTES-1:0] in_data, out_data;
    wire [`BYTES-1:0] in_keep, out_keep;
    wire [15:0] data;
    wire [1:0] keep;
    wire [2:0] error;
    wire out_ready = !is_warm || !`STALLS || any_ready;

    source source (clk, rst, is_warm, in_data, in_keep, in_valid, in_last, in_ready);
    lzwcam_compressor compressor (
        .clk, .rst, .s_axis_tdata(in_data), .s_axis_tkeep(in_keep), .s_axis_tvalid(in_valid), .s_axis_tready(in_ready),
        .s_axis_tlast(in_last), .m_axis_tdata(data), .m_axis_tkeep(keep), .m_axis_tvalid(valid), .m_axis_tready(ready),
        .m_axis_tlast(last)
    );
    lzwcam_decompressor decompressor (
        .clk, .rst, .s_axis_tdata(data), .s_axis_tkeep(keep), .s_axis_tvalid(valid), .s_axis_tready(ready),
        .s_axis_tlast(last), .m_axis_tdata(out_data), .m_axis_tkeep(out_keep), .m_axis_tvalid(out_valid),
        .m_axis_tready(out_ready), .m_axis_tlast(out_last), .m_axis_tuser(out_bad), .error_code(error)
    );

    // The beats that have gone in, and a one for the next place on each side.
    (* mem2reg *) reg [9*`BYTES-1:0] beats [0:`BEATS-1];
    reg [`BEATS:0] head = 1, tail = 1;
    reg has_ended = 0, is_back = 0;
    reg [9:0] clocks = 0;
    integer i;

    function [9*`BYTES-1:0] kept(input [8*`BYTES-1:0] bytes, input [`BYTES-1:0] mask);
        integer at;
        for (at = 0; at < `BYTES; at = at + 1) kept[9*at +: 9] = mask[at] ? {1'b1, bytes[8*at +: 8]} : 9'd0;
    endfunction

    wire gives = out_valid && out_ready && !is_back;
    wire [`BEATS:0] next_tail = gives && out_keep[0] ? tail << 1 : tail;

    always @(posedge clk) if (is_warm) begin
        clocks <= clocks + 1;
        for (i = 0; i < `BEATS; i = i + 1) if (head[i]) beats[i] <= kept(in_data, in_keep);
        if (in_valid && in_ready) has_ended <= in_last;
        if (in_valid && in_ready && in_keep[0]) head <= head << 1;
        tail <= next_tail;
        if (gives && out_last) is_back <= 1;

        if (gives && out_keep[0]) assert (tail != head);
        for (i = 0; i < `BEATS; i = i + 1) if (gives && out_keep[0] && tail[i]) assert (kept(out_data, out_keep) == beats[i]);
        if (gives && out_last) assert (has_ended && next_tail == head && !out_bad && error == 0);
        if (!`STALLS && clocks == `CLOCKS - 2) assert (is_back);
        cover (is_back && tail[`BEATS]);
    end
endmodule
