// The rules of @TOP@'s output, as assertions. Written by lzwcam @VERSION@.
//
// Put `@TOP@_rules` beside the recorder, on the same nets:
//
//   @TOP@_rules rules (.*);
//
// It works in a simulator and in a formal tool, and starts at the first reset. The sensor has no rule to keep.

`ifdef FORMAL
`define LZWCAM_RULE(name, holds) name: assert (holds);
`else
`define LZWCAM_RULE(name, holds) begin if ((holds) === 1'b0) $fatal(1, `"the rule name is broken`"); end
`endif

module @TOP@_rules @PORTS@
    wire [@BITS@-1:0] beat = {m_axis_tdata, m_axis_tkeep};
    reg [@BITS@-1:0] waiting_beat;
    reg was_reset = 1'b0;
    reg waits, had_overflow;

    always @(posedge clk) begin
        was_reset <= was_reset || rst;
        waits <= m_axis_tvalid && !m_axis_tready && ready && !rst;
        waiting_beat <= beat;
        had_overflow <= overflow && !rst;
    end

    always @(posedge clk) if (was_reset && !rst) begin
        // A beat on offer stays, unchanged, until it passes.
        if (waits) `LZWCAM_RULE(core_holds, m_axis_tvalid && beat == waiting_beat)
        // The kept bytes are the lowest, and there is one at least.
        if (m_axis_tvalid) `LZWCAM_RULE(lowest_bytes, m_axis_tkeep != 0 && (m_axis_tkeep & (m_axis_tkeep + 1'b1)) == 0)
        if (had_overflow) `LZWCAM_RULE(overflow_stays, overflow)
    end

`ifdef FORMAL
    // So the proof is not empty: a beat can wait, and then pass.
    always @(posedge clk) if (was_reset && !rst) passes_after_waiting: cover (waits && m_axis_tready);
`endif
endmodule

`ifdef FORMAL
// The recorder with its rules, reset in any state, and then under any inputs.
module @TOP@_proof @INPUTS@@WIRES@
    initial assume (rst);
    @TOP@ core (.*);
    @TOP@_rules rules (.*);
endmodule
`endif
`undef LZWCAM_RULE
