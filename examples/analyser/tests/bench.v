// Plays the file `signals` on the analyser's pins, a byte each microsecond, and then holds them at 0 until
// a flush has gone out. It writes what the UART sends to `capture.Z`.

module SB_PLL40_CORE #(
    parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0
) (
    input REFERENCECLK, RESETB, BYPASS,
    output PLLOUTCORE, LOCK
);
    assign {PLLOUTCORE, LOCK} = {REFERENCECLK, 1'b1};
endmodule

module bench;
    // The clocks in a sample, and in a bit on the line.
    localparam MICROSECOND = 60;
    reg clk = 0, rx = 1;
    reg [7:0] pins = 0, heard;
    wire tx;
    wire [7:0] leds;
    reg [7:0] signals [0:99999];
    integer source, length, capture, played = 0, clocks = 0, in_frame = 0;

    analyser dut (.clk, .rst_n(1'b1), .rx, .pins, .tx, .leds);

    initial begin
        source = $fopen("signals", "rb");
        length = $fread(signals, source);
        capture = $fopen("capture.Z", "wb");
    end

    always #1 clk = !clk;

    always @(posedge clk) begin
        clocks <= clocks + 1;
        rx <= clocks / MICROSECOND != 2;
        if (clocks > 10 * MICROSECOND && clocks % MICROSECOND == 0) begin
            pins <= played < length ? signals[played] : 8'd0;
            played <= played + 1;
        end

        if (in_frame > 0 || !tx) in_frame <= in_frame + 1;
        if (in_frame % MICROSECOND == MICROSECOND / 2) heard <= {tx, heard[7:1]};
        if (in_frame == 9 * MICROSECOND + MICROSECOND / 2) begin
            $fwrite(capture, "%c", heard);
            in_frame <= 0;
        end

        if (played == length + 40000) begin
            $fclose(capture);
            $display("leds %0d", leds);
            $finish;
        end
    end
endmodule
