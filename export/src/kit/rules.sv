// The rules of @TOP@'s ports, as assertions. Written by lzwcam @VERSION@.
//
// To check your own design, put `@TOP@_rules` beside the core, on the same nets:
//
//   @TOP@_rules rules (.*);
//
// It works in a simulator and in a formal tool, and starts at the first reset. `source_holds` is the
// one rule that your logic must keep. The core keeps the others, and @TOP@_proof.ys is the proof.

`ifdef FORMAL
`define LZWCAM_RULE(name, holds) name: assert (holds);
`else
`define LZWCAM_RULE(name, holds) begin if ((holds) === 1'b0) $fatal(1, `"the rule name is broken`"); end
`endif

module @TOP@_rules #(
    // To prove the core, 1 takes its source to be sound.
    parameter ASSUME_SOURCE = 0
) @PORTS@
    // What this core is. A bit of ERRORS is set for each error_code that it can give.
    localparam [7:0] ERRORS = 8'b@ERRORS@;
    localparam WARNING = @WARNING@;
    wire flush = @FLUSH@;
    // A stream with an end code may end before its packet does.
    wire may_end_early = @ENDS_EARLY@;

    wire [@INPUT_BITS@-1:0] input_beat = {s_axis_tdata, s_axis_tkeep, s_axis_tlast, flush};
    wire [@OUTPUT_BITS@-1:0] output_beat = {m_axis_tdata, m_axis_tkeep, m_axis_tlast, m_axis_tuser && !m_axis_tlast};
    wire [19:0] status = {@DROPPED@, error_code, m_axis_tuser};
    wire taken = s_axis_tvalid && s_axis_tready;
    wire given = m_axis_tvalid && m_axis_tready;

    reg was_reset = 1'b0;
    reg input_waits, output_waits;
    reg [@INPUT_BITS@-1:0] waiting_input;
    reg [@OUTPUT_BITS@-1:0] waiting_output;
    reg [19:0] waiting_status;
    // A packet has begun at the input and not ended there; and not ended at the output.
    reg input_open, output_open;
    reg ends_early;
    // This packet has had a flush.
    reg was_flushed;
    wire begins = taken && !input_open;

    always @(posedge clk) begin
        input_waits <= s_axis_tvalid && !s_axis_tready;
        output_waits <= m_axis_tvalid && !m_axis_tready;
        waiting_input <= input_beat;
        waiting_output <= output_beat;
        waiting_status <= status;
        if (taken) input_open <= !s_axis_tlast;
        if (begins) output_open <= 1'b1;
        if (begins) ends_early <= may_end_early;
        if (taken) was_flushed <= (was_flushed && input_open) || (flush && !s_axis_tlast);
        if (given && m_axis_tlast) output_open <= 1'b0;
        if (rst) begin
            was_reset <= 1'b1;
            {input_waits, output_waits, input_open, output_open, was_flushed} <= 5'd0;
        end
    end

    wire is_live = was_reset && !rst;
    wire source_has_held = s_axis_tvalid && input_beat == waiting_input;
    wire ends = m_axis_tvalid && m_axis_tlast;
    wire is_bad = error_code != 0 && error_code != WARNING;

    always @(posedge clk) if (is_live) begin
        // A beat on offer stays, unchanged, until it passes.
        if (input_waits && !ASSUME_SOURCE) `LZWCAM_RULE(source_holds, source_has_held)
        if (output_waits) `LZWCAM_RULE(core_holds, m_axis_tvalid && output_beat == waiting_output)
        if (output_waits && ends) `LZWCAM_RULE(status_holds, status == waiting_status)

        // The kept bytes are the lowest, and only a beat that ends a packet or a segment lacks any.
        if (m_axis_tvalid) `LZWCAM_RULE(lowest_bytes, (m_axis_tkeep & (m_axis_tkeep + 1'b1)) == 0)
        if (m_axis_tvalid && !m_axis_tlast && !m_axis_tuser) `LZWCAM_RULE(full_beats, &m_axis_tkeep)

        // Output belongs to a packet that has begun, and the next waits until it has ended.
        if (m_axis_tvalid) `LZWCAM_RULE(no_stray_beat, output_open)
        if (begins) `LZWCAM_RULE(one_packet, !output_open)
        // A packet ends when it has ended at the input, or for a reason.
        if (ends && input_open) `LZWCAM_RULE(no_early_end, is_bad || ends_early)
        if (m_axis_tvalid && !m_axis_tlast && m_axis_tuser) `LZWCAM_RULE(no_stray_flush, was_flushed)

        // The status comes with the last beat alone, and tuser agrees with it.
        if (!ends) `LZWCAM_RULE(quiet_status, error_code == 0)
        if (ends) `LZWCAM_RULE(known_status, ERRORS[error_code] && m_axis_tuser == is_bad)
    end

`ifdef FORMAL
    always @(posedge clk) if (is_live && input_waits && ASSUME_SOURCE) assume (source_has_held);
    // So the proof is not empty: a last beat can wait, and then pass.
    always @(posedge clk) if (is_live) ends_after_waiting: cover (output_waits && given && m_axis_tlast);
`endif
endmodule

`ifdef FORMAL
// The core with its rules, reset in any state, and then under any inputs.
module @TOP@_proof @INPUTS@@WIRES@
    initial assume (rst);
    @TOP@ core (.*);
    @TOP@_rules #(.ASSUME_SOURCE(1)) rules (.*);
endmodule
`endif
`undef LZWCAM_RULE
