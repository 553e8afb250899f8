// A self-checking testbench for @TOP@, with vectors from lzwcam @VERSION@'s golden model.
//
//   iverilog -o tb @TOP@_tb.v @TOP@.v && vvp tb
//
// It stalls both ports at random (+seed=N), and drives X on all that a port must ignore. A wrong or
// unknown output, a beat that changes under back-pressure, or a hang ends it with a non-zero exit.

`default_nettype none

module @TOP@_tb;
    localparam INPUT_BEATS = @INPUT_BEATS@;
    localparam OUTPUT_BEATS = @OUTPUT_BEATS@;
    // Longer than the longest string, a sweep of the CAM, and a lane's block.
    localparam PATIENCE = @PATIENCE@;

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
    integer sent = 0, received = 0, idle = 0, clocks = 0;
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
    end

    always #5 clk = !clk;

    // Spells of no stalls alternate with spells in which each side stalls half the time.
    wire rough = clocks[9];

    always @(posedge clk) begin
        // One clock of reset is enough.
        rst <= 1'b0;
        clocks <= clocks + 1;
        dice <= dice * 32'd1664525 + 32'd1013904223;
        if (!rst) begin
            if (^{s_axis_tready, m_axis_tvalid} === 1'bx) fail("a handshake is unknown");
            if (stalled && !m_axis_tvalid) fail("a beat was withdrawn");
            if (m_axis_tvalid && received == OUTPUT_BEATS) fail("a beat too many");
            if (m_axis_tvalid && ^{m_axis_tdata, seen} === 1'bx) fail("a beat is unknown");
            if (m_axis_tvalid && seen !== outputs[received]) fail("a beat is wrong");
            stalled <= m_axis_tvalid && !m_axis_tready;
            m_axis_tready <= !(rough && dice[31]);

            idle <= idle + 1;
            if (m_axis_tvalid && m_axis_tready) begin
                received <= received + 1;
                idle <= 0;
            end
            if (!s_axis_tvalid || s_axis_tready) begin
                s_axis_tvalid <= 1'b0;
                offered <= {@INPUT_BITS@{1'bx}};
                if (sent < INPUT_BEATS && !(rough && dice[30])) begin
                    s_axis_tvalid <= 1'b1;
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
