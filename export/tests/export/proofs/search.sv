// A hit gives the code that was stored for that string, by the probes of a compressor.
//
// The proof follows one code, which may be any. Each CAM also has an assertion put into it, that two slots never hit.
module proof (input wire clk);
    wire rst, is_warm, s_axis_tkeep, s_axis_tvalid, s_axis_tready, s_axis_tlast;
    wire probe_byte_valid, probe_search_valid, probe_search_hit, probe_insert_valid, probe_insert_stored;
    wire [11:0] probe_byte_value, probe_search_code, probe_insert_prefix, probe_insert_code;
    wire [7:0] s_axis_tdata, probe_insert_byte;

    source source (clk, rst, is_warm, s_axis_tdata, s_axis_tkeep, s_axis_tvalid, s_axis_tlast, s_axis_tready);
    lzwcam_compressor compressor (
        .*, .m_axis_tready(1'b1), .m_axis_tdata(), .m_axis_tkeep(), .m_axis_tvalid(), .m_axis_tlast(), .m_axis_tuser(),
        .error_code(), .cam_dropped(), .probe_code_valid(), .probe_code_value()
    );

    (* anyconst *) wire [11:0] code;
    (* mem2reg *) reg [7:0] bytes [0:`BEATS-1];
    reg [`BEATS:0] head = 1, searching = 2;
    // The last search hit, on this code.
    reg goes_on = 0;
    reg [11:0] found;
    // The string that has the code; and the one that has hit on it, which a CAM may report before the insert.
    reg is_stored = 0, was_hit = 0;
    reg [19:0] stored, hit_by, wanted;
    integer i;

    always @* begin
        wanted = 0;
        for (i = 1; i < `BEATS; i = i + 1) if (searching[i]) wanted = {goes_on ? found : {4'd0, bytes[i-1]}, bytes[i]};
    end

    wire stores = probe_insert_valid && probe_insert_stored && probe_insert_code == code;
    wire hits = probe_search_valid && probe_search_hit && probe_search_code == code;

    always @(posedge clk) if (is_warm) begin
        for (i = 0; i < `BEATS; i = i + 1) if (head[i]) bytes[i] <= s_axis_tdata;
        if (s_axis_tvalid && s_axis_tready) head <= head << 1;
        if (probe_search_valid) {searching, goes_on, found} <= {searching[`BEATS-1:0], 1'b0, probe_search_hit, probe_search_code};
        if (stores) {is_stored, stored} <= {1'b1, probe_insert_prefix, probe_insert_byte};
        if (hits) {was_hit, hit_by} <= {1'b1, wanted};

        if (hits && was_hit) assert (wanted == hit_by);
        if (was_hit) assert (is_stored && stored == hit_by);
        cover (was_hit && searching[`BEATS]);
    end
endmodule
