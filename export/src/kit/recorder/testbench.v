// A self-checking testbench for @TOP@, with vectors from lzwcam @VERSION@'s golden model.
//
//   iverilog -o tb @TOP@_tb.v @TOP@.v && vvp tb
//
// The sensor's clock starts late. It makes two recordings with a pause between them, while the link stalls at
// random (+seed=N), and each byte is checked. Then the link stops under noise until frames are dropped, and the closing
// mark must count them all. A wrong or unknown output, or a hang, ends it with a non-zero exit.

`default_nettype none

module @TOP@_tb;
    localparam BEATS = @BEATS@, BEAT_BYTES = @BEAT_BYTES@, UNIT = @UNIT@;
    localparam BYTES = @BYTES@, OUT_BYTES = @OUT_BYTES@;
    // The sensor's clocks for each beat of the vectors.
    localparam PACE = @PACE@;
    // A flush after a time gives bytes that depend on it. If one can fall in these recordings, only their last mark is checked.
    localparam IS_EXACT = @IS_EXACT@;
    localparam PATIENCE = @PATIENCE@;

    reg clk = 1'b0, in_clk = 1'b0, rst = 1'b1, m_axis_tready = 1'b0;
    reg in_valid = 1'b0, in_first = 1'b0, in_run = 1'b0;
    reg [8*BEAT_BYTES-1:0] in_data = 0;
@OUTPUTS@
    reg [8*BEAT_BYTES+3:0] beats [0:BEATS-1];
    reg [7:0] expected [0:BYTES-1];

@INSTANCE@
    integer sent = 0, ticks = 0, received = 0, idle = 0, clocks = 0, lane;
    reg [31:0] dice;
    reg [159:0] noise = 1;
    // The last 15 bytes, and whether they are a closing mark that has counted every beat.
    reg [119:0] tail = 0;
    wire is_closed = tail[23:0] == 24'h01611f && tail[87:24] == sent * 64'd1 * BEAT_BYTES;
    // It plays the vectors; waits for their bytes; floods; and waits for the last mark.
    reg [1:0] phase = 2'd0;

    task fail(input [8*40-1:0] why);
        begin
            $display("FAIL: %0s, at clock %0d, output byte %0d", why, clocks, received);
`ifdef VERILATOR
            $stop;
`else
            $fatal(1);
`endif
        end
    endtask

    initial begin
        $readmemh("@TOP@_in.hex", beats);
        $readmemh("@TOP@_out.hex", expected);
        if (!$value$plusargs("seed=%d", dice)) dice = 1;
    end

    always #5 clk = !clk;
    always #7 in_clk = !in_clk && clocks > 5000;

    always @(posedge in_clk) begin
        in_valid <= 1'b0;
        noise <= {noise[127:0], noise[31:0] * 32'd1664525 + 32'd1013904223};
        if (ready && !rst) ticks <= ticks + 1;
        if (phase == 0 && sent == BEATS) begin
            in_run <= 1'b0;
            phase <= 2'd1;
        end else if (phase == 0 && ticks % PACE == PACE - 1 && ready) begin
            {in_run, in_first, in_data} <= beats[sent][8*BEAT_BYTES+1:0];
            in_valid <= 1'b1;
            sent <= sent + 1;
        end else if (phase == 1 && is_closed) begin
            if (overflow || IS_EXACT && received != BYTES) fail("the recordings are not whole");
            phase <= 2'd2;
        end else if (phase == 2 && overflow && sent % UNIT == 0) begin
            in_run <= 1'b0;
            phase <= 2'd3;
        end else if (phase == 2) begin
            {in_run, in_first, in_data} <= {1'b1, sent % UNIT == 0, noise[159 -: 8*BEAT_BYTES]};
            in_valid <= 1'b1;
            sent <= sent + 1;
        end else if (phase == 3 && is_closed) begin
            $display("PASS: 3 recordings in %0d clocks", clocks);
            $finish;
        end
    end

    always @(posedge clk) begin
        rst <= 1'b0;
        clocks <= clocks + 1;
        idle <= phase == 0 && ready ? 0 : idle + 1;
        dice <= dice * 32'd1664525 + 32'd1013904223;
        m_axis_tready <= phase != 2 && dice[31:30] != 0;
        if (idle == PATIENCE) fail("the recorder has stopped");
        if (!rst && ^{ready, overflow, m_axis_tvalid} === 1'bx) fail("a status is unknown");
        if (!rst && m_axis_tvalid && m_axis_tready) begin
            idle <= 0;
            if (^{m_axis_tdata, m_axis_tkeep} === 1'bx) fail("a beat is unknown");
            for (lane = 0; lane < OUT_BYTES; lane = lane + 1) if ((m_axis_tkeep >> lane) % 2 == 1) begin
                tail = {m_axis_tdata[8*lane +: 8], tail[119:8]};
                if (IS_EXACT && phase < 2 && tail[119:112] !== expected[received]) fail("a byte is wrong");
                received = received + 1;
            end
        end
    end
endmodule

`default_nettype wire
