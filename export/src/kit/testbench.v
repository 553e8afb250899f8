// A self-checking testbench for @TOP@, with vectors from lzwcam @VERSION@'s golden model.
//
//   iverilog -o tb @TOP@_tb.v @TOP@.v && vvp tb
//
// The packets fill the dictionary and turn it over, have long runs and null bytes, give every error that
// the core has, and are cut short by resets. It stalls both ports at random (+seed=N),
// and drives X on all that a port must ignore. A wrong or unknown output, a beat that changes under
// back-pressure, or a hang ends it with a non-zero exit. +power_up=N makes the first reset N clocks longer.

`default_nettype none

module @TOP@_tb;
    localparam INPUT_BEATS = @INPUT_BEATS@;
    localparam OUTPUT_BEATS = @OUTPUT_BEATS@;
    // Longer than the longest string, a sweep of the CAM, and a lane's block.
    localparam PATIENCE = @PATIENCE@;
    // The places of rst in an input vector, and of m_axis_tlast in an output vector.
    localparam RESET_BIT = @RESET_BIT@;
    localparam LAST_BIT = @LAST_BIT@;

    reg clk = 1'b0;
    reg rst = 1'b1;
    reg s_axis_tvalid = 1'b0;
    reg m_axis_tready = 1'b0;
@OUTPUTS@
    reg [@INPUT_BITS@-1:0] inputs [0:INPUT_BEATS-1];
    reg [@OUTPUT_BITS@-1:0] outputs [0:OUTPUT_BEATS-1];
    reg [@INPUT_BITS@-1:0] offered;
@INPUTS@    // A byte counts only if it is kept, and a status only with the last beat.
    wire [@OUTPUT_BITS@-1:0] seen = {
        @SEEN@
    };

@INSTANCE@
    integer sent = 0, received = 0, idle = 0, clocks = 0, skipped, power_up;
    reg [31:0] dice;
    reg stalled = 1'b0;

    task fail(input [8*40-1:0] why);
        begin
            $display("FAIL: %0s, at clock %0d, output beat %0d", why, clocks, received);
            $display("      expected %h, seen %h", outputs[received], seen);
`ifdef VERILATOR
            $stop;
`else
            $fatal(1);
`endif
        end
    endtask

    initial begin
        $readmemh("@TOP@_in.hex", inputs);
        $readmemh("@TOP@_out.hex", outputs);
        if (!$value$plusargs("seed=%d", dice)) dice = 1;
        if (!$value$plusargs("power_up=%d", power_up)) power_up = 0;
    end

    always #5 clk = !clk;

    // In spells of 128 clocks, a side never stalls, stalls half the time, or nearly always. Now and then
    // the output stops for so long that every buffer fills.
    wire [2:0] spell = clocks[9:7];
    wire input_stalls = spell == 1 || spell == 3 ? dice[30] : spell == 5 && dice[30:28] != 0;
    wire output_stalls = (spell == 2 || spell == 3 ? dice[31] : spell == 6 && dice[31:29] != 0)
        || clocks % 30011 > 25500;

    always @(posedge clk) begin
        // One clock of reset is enough, unless the RAMs need so many more to start working.
        rst <= clocks < power_up;
        clocks <= clocks + 1;
        dice <= dice * 32'd1664525 + 32'd1013904223;
        if (rst && sent > 0) begin
            // The rest of that packet never comes.
            skipped = received;
            while (!outputs[skipped][LAST_BIT]) skipped = skipped + 1;
            received <= skipped + 1;
            stalled <= 1'b0;
        end
        if (!rst) begin
            if (^{s_axis_tready, m_axis_tvalid} === 1'bx) fail("a handshake is unknown");
            if (stalled && !m_axis_tvalid) fail("a beat was withdrawn");
            if (m_axis_tvalid && received == OUTPUT_BEATS) fail("a beat too many");
            if (m_axis_tvalid && ^{m_axis_tdata, seen} === 1'bx) fail("a beat is unknown");
            if (m_axis_tvalid && seen !== outputs[received]) fail("a beat is wrong");
            stalled <= m_axis_tvalid && !m_axis_tready;
            m_axis_tready <= !output_stalls;

            idle <= idle + 1;
            if (m_axis_tvalid && m_axis_tready) begin
                received <= received + 1;
                idle <= 0;
            end
            if (!s_axis_tvalid || s_axis_tready) begin
                s_axis_tvalid <= 1'b0;
                offered <= {@INPUT_BITS@{1'bx}};
                if (sent < INPUT_BEATS && !input_stalls) begin
                    rst <= inputs[sent][RESET_BIT];
                    s_axis_tvalid <= !inputs[sent][RESET_BIT];
                    offered <= inputs[sent];
                    sent <= sent + 1;
                    idle <= 0;
                end
            end

            if (idle == PATIENCE) fail("the core has stopped");
            if (received == OUTPUT_BEATS && sent == INPUT_BEATS && !s_axis_tvalid && idle == 100) begin
                $display("PASS: @PACKETS@ packets in %0d clocks", clocks);
                $finish;
            end
        end
    end
endmodule

`default_nettype wire
