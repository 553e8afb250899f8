// Plays capture.bin into the recorder, and writes its output to recording.lzw.
module recorder_tb;
    reg clk = 1'b0, rst = 1'b1, sample = 1'b0;
    wire ready, word_last, word_valid;
    wire [15:0] word;
    wire [1:0] word_keep;
    // This sample, and the next, which is -1 at the end of the file.
    integer capture, recording, now, next;

    recorder dut (
        .clk(clk), .rst(rst), .pins(now[7:0]), .sample(sample), .stop(next < 0), .ready(ready),
        .word(word), .word_keep(word_keep), .word_last(word_last), .word_valid(word_valid), .word_ready(1'b1)
    );

    initial begin
        capture = $fopen("capture.bin", "rb");
        recording = $fopen("recording.lzw", "wb");
        now = $fgetc(capture);
        next = $fgetc(capture);
    end

    always #5 clk = !clk;

    always @(posedge clk) begin
        rst <= 1'b0;
        if (rst) sample <= 1'b1;
        if (sample && ready) begin
            sample <= next >= 0;
            now <= next;
            next <= $fgetc(capture);
        end
        if (!rst && word_valid) begin
            if (word_keep[0]) $fwrite(recording, "%c", word[7:0]);
            if (word_keep[1]) $fwrite(recording, "%c", word[15:8]);
            if (word_last) begin
                $fclose(recording);
                $finish;
            end
        end
    end
endmodule
