// Runs the analyser for +clocks=N, and writes what its UART sends to `capture.lzr`.
//
// Pin 0 has the file `text` as a serial line at 115200 baud, and pin 7 is high. For +noise=N clocks from the
// start, the other pins are random.

module SB_PLL40_CORE #(
    parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0
) (
    input REFERENCECLK, RESETB, BYPASS,
    output reg PLLOUTCORE = 0,
    output LOCK
);
    assign LOCK = 1'b1;
    // 45 MHz, against the oscillator's 100.
    always #20 PLLOUTCORE = !PLLOUTCORE;
endmodule

module bench;
    // The clocks in a bit of the text, and in one of the analyser's own line.
    localparam TEXT_BIT = 868, LINE_BIT = 25;
    reg clk = 0;
    reg [5:0] others = 0;
    reg [11:0] frame = ~0;
    reg [7:0] heard;
    wire tx;
    wire [7:0] leds;
    reg [7:0] text [0:9999];
    integer source, capture, characters, length, noise, sent = 0, clocks = 0, in_frame = 0;

    analyser dut (.clk, .rst_n(1'b1), .rx(1'b1), .pins({1'b1, others, frame[0]}), .tx, .leds);

    initial begin
        source = $fopen("text", "rb");
        characters = $fread(text, source);
        capture = $fopen("capture.lzr", "wb");
        if (!$value$plusargs("clocks=%d", length) || !$value$plusargs("noise=%d", noise)) $fatal;
    end

    always #9 clk = !clk;

    always @(posedge clk) begin
        clocks <= clocks + 1;
        others <= clocks < noise ? 6'($random) : 6'd0;
        if (clocks % TEXT_BIT == 0) frame <= {1'b1, frame[11:1]};
        // Each frame is followed by ten idle bits, so that a decoder which starts anywhere finds the next.
        if (clocks % (20 * TEXT_BIT) == 10 * TEXT_BIT && sent < characters) begin
            frame <= {3'b111, text[sent], 1'b0};
            sent <= sent + 1;
        end

        if (in_frame > 0 || !tx && clocks > 9) in_frame <= in_frame + 1;
        if (in_frame % LINE_BIT == LINE_BIT / 2) heard <= {tx, heard[7:1]};
        if (in_frame == 9 * LINE_BIT + LINE_BIT / 2) begin
            $fwrite(capture, "%c", heard);
            in_frame <= 0;
        end

        if (clocks == length) begin
            $fclose(capture);
            $display("leds %0d", leds);
            $finish;
        end
    end
endmodule
