// The unpacker of `recycle` gives back the codes that the framer and the packer were given, and then their CRC.
module proof (input wire clock, any_space, input wire [9:0] any_code);
    (* anyconst *) wire [31:0] check;
    // The gate gives an engine several clocks of reset.
    reg [4:0] resetting = ~0;
    wire reset = resetting[0];
    reg [`BEATS+1:0] head = 1, tail = 1;
    (* mem2reg *) reg [11:0] codes [0:`BEATS-1];
    // All ones is the escape.
    wire [11:0] code = &any_code ? 12'd0 : {2'd0, any_code};
    wire sink_valid = !reset && !head[`BEATS+1], sink_ready;
    wire [15:0] value, bytes, pair;
    wire [4:0] width;
    wire [1:0] keep, pair_keep;
    wire aligns, closes, field_last, field_valid, field_ready, last, valid, ready, pair_last, pair_valid, pair_ready;
    wire [11:0] found;
    wire [31:0] stated;
    wire [2:0] fault;
    wire found_valid, escapes, is_over, has_check;
    integer i;

    lzwcam_compressor_framer framer (
        .clock, .reset, .begun(1'b1), .check, .sink_data_code(code), .sink_data_escapes(head[`BEATS]), .sink_data_last(head[`BEATS]),
        .sink_valid, .sink_ready, .source_data_value(value), .source_data_width(width), .source_data_aligns(aligns),
        .source_data_closes(closes), .source_data_last(field_last), .source_valid(field_valid), .source_ready(field_ready)
    );
    lzwcam_compressor_packer packer (
        .clock, .reset, .sink_data_value(value), .sink_data_width(width), .sink_data_aligns(aligns), .sink_data_closes(closes),
        .sink_data_last(field_last), .sink_valid(field_valid), .sink_ready(field_ready), .source_data_bytes(bytes),
        .source_data_keep(keep), .source_data_last(last), .source_valid(valid), .source_ready(ready)
    );
    lzwcam_decompressor_gatherer gatherer (
        .clock, .reset, .sink_data_bytes(bytes), .sink_data_keep(keep), .sink_data_last(last), .sink_valid(valid),
        .sink_ready(ready), .source_data_bytes(pair), .source_data_keep(pair_keep), .source_data_last(pair_last),
        .source_valid(pair_valid), .source_ready(pair_ready)
    );
    lzwcam_decompressor_unpacker unpacker (
        .clock, .reset, .sink_data_bytes(pair), .sink_data_keep(pair_keep), .sink_data_last(pair_last), .sink_valid(pair_valid),
        .sink_ready(pair_ready), .has_space(!`STALLS || any_space), .found_code(found), .found_escapes(escapes), .found_last(is_over),
        .found_valid, .fault, .check(stated), .has_check
    );

    always @(posedge clock) begin
        resetting <= resetting >> 1;
        for (i = 0; i < `BEATS; i = i + 1) if (head[i]) codes[i] <= code;
        if (sink_valid && sink_ready) head <= head << 1;
        if (!reset && found_valid && !escapes) begin
            tail <= tail << 1;
            assert (tail != head && !tail[`BEATS]);
            for (i = 0; i < `BEATS; i = i + 1) if (tail[i]) assert (found == codes[i]);
        end
        if (!reset && is_over) assert (tail[`BEATS] && fault == 0 && has_check && stated == check);
        cover (!reset && is_over);
    end
endmodule
