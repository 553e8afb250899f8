// Compresses eight pins, a sample on every clock for which `sample` is high, into a stream of words.
module recorder (
    input  wire        clk,
    input  wire        rst,
    input  wire [7:0]  pins,
    input  wire        sample,
    // With a sample: it is the last of the recording.
    input  wire        stop,
    // A sample is taken only while this is high. It is low while the core empties its dictionary.
    output wire        ready,
    // To a FIFO or a link. The first byte is in bits 7:0, and only the last word may lack its second.
    output wire [15:0] word,
    output wire [1:0]  word_keep,
    output wire        word_last,
    output wire        word_valid,
    input  wire        word_ready
);
    lzwcam_compressor lzw (
        .clk(clk),
        .rst(rst),
        .s_axis_tdata(pins),
        .s_axis_tkeep(1'b1),
        .s_axis_tvalid(sample),
        .s_axis_tready(ready),
        .s_axis_tlast(stop),
        .m_axis_tdata(word),
        .m_axis_tkeep(word_keep),
        .m_axis_tvalid(word_valid),
        .m_axis_tready(word_ready),
        .m_axis_tlast(word_last),
        // Any byte is good input for this core, so it has no error to report.
        .m_axis_tuser(),
        .error_code(),
        .cam_dropped()
    );
endmodule
