// The unpacker gives back the codes that the packer was given: any `BEATS of them, CLEAR among them.
module proof (input wire clock, any_gap, any_ready, input wire [11:0] any_code);
    // The gate gives an engine several clocks of reset.
    reg [4:0] resetting = ~0;
    wire reset = resetting[0];
    reg [`BEATS:0] head = 1, tail = 1;
    (* mem2reg *) reg [11:0] codes [0:`BEATS-1];
    // The format's own rule: the next free code, as a decoder counts it, sets the width.
    reg [11:0] next_free = `CLEAR + 1;
    reg [3:0] width = `WIDTH;
    wire [11:0] code = any_code & ((12'd1 << width) - 1);
    wire sink_valid = !reset && !head[`BEATS] && !any_gap, sink_ready;
    wire [15:0] bytes, pair;
    wire [1:0] keep, pair_keep;
    wire last, valid, ready, pair_last, pair_valid, pair_ready, found_valid, is_cut;
    wire [11:0] found;
    reg has_ended = 0;
    integer i;

    lzwcam_compressor_packer packer (
        .clock, .reset, .sink_data_value(head[`BEATS] ? 12'd0 : code), .sink_data_width(head[`BEATS] ? 4'd0 : width),
        .sink_data_last(head[`BEATS]), .sink_valid(sink_valid || head[`BEATS]), .sink_ready, .source_data_bytes(bytes),
        .source_data_keep(keep), .source_data_last(last), .source_valid(valid), .source_ready(ready)
    );
    lzwcam_decompressor_gatherer gatherer (
        .clock, .reset, .sink_data_bytes(bytes), .sink_data_keep(keep), .sink_data_last(last), .sink_valid(valid && !has_ended),
        .sink_ready(ready), .source_data_bytes(pair), .source_data_keep(pair_keep), .source_data_last(pair_last),
        .source_valid(pair_valid), .source_ready(pair_ready)
    );
    lzwcam_decompressor_unpacker unpacker (
        .clock, .reset, .sink_data_bytes(pair), .sink_data_keep(pair_keep), .sink_data_last(pair_last), .sink_valid(pair_valid),
        .sink_ready(pair_ready), .source_data_code(found), .source_data_cut(is_cut), .source_valid(found_valid),
        .source_ready(any_ready), `DIALECT
    );

    always @(posedge clock) begin
        resetting <= resetting >> 1;
        if (!reset && valid && ready && last) has_ended <= 1;
        for (i = 0; i < `BEATS; i = i + 1) if (head[i]) codes[i] <= code;
        if (sink_valid && sink_ready) begin
            head <= head << 1;
            next_free <= next_free + 1;
            if (next_free + 1 == 1 << width) width <= width + 1;
            if (`CLEAR && code == `CLEAR) {next_free, width} <= {12'd`CLEAR + 12'd1, 4'd`WIDTH};
        end
        if (!reset && found_valid && any_ready && !tail[`BEATS]) begin
            tail <= tail << 1;
            assert (tail != head && !is_cut);
            for (i = 0; i < `BEATS; i = i + 1) if (tail[i]) assert (found == codes[i]);
        end
        cover (tail[`BEATS]);
    end
endmodule
