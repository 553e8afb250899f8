// Compresses eight pins, a sample on every clock for which `sample` is high, into a stream of words.
module recorder (
    input  wire        clk,
    input  wire        rst,
    input  wire [7:0]  pins,
    input  wire        sample,
    // With a sample: it is the last of the recording.
    input  wire        stop,
    // A sample is taken only while this is high. It is low while the core starts up, or empties its dictionary.
    output wire        ready,
    // To a FIFO or a link. The first byte is in bits 7:0, and only the last word may lack its second.
    output wire [15:0] word,
    output wire [1:0]  word_keep,
    output wire        word_last,
    output wire        word_valid,
    input  wire        word_ready
);
    // An iCE40's block RAMs do not work at once after configuration, so the core stays in reset for 4096 clocks.
    reg [12:0] waited = 13'd0;
    wire awake = waited[12];
    wire core_ready, core_valid;
    always @(posedge clk) if (!awake) waited <= waited + 13'd1;
    assign ready = core_ready && awake;
    assign word_valid = core_valid && awake;

    lzwcam_compressor lzw (
        .clk(clk),
        .rst(rst || !awake),
        .s_axis_tdata(pins),
        .s_axis_tkeep(1'b1),
        .s_axis_tvalid(sample),
        .s_axis_tready(core_ready),
        .s_axis_tlast(stop),
        .m_axis_tdata(word),
        .m_axis_tkeep(word_keep),
        .m_axis_tvalid(core_valid),
        .m_axis_tready(word_ready),
        .m_axis_tlast(word_last),
        // Any byte is good input for this core, so it has no error to report.
        .m_axis_tuser(),
        .error_code(),
        .cam_dropped()
    );
endmodule
