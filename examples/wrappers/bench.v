// Sends the file `input` through a module `top`, with stalls and a flush after every 1000 beats, and
// writes what comes out to the file `output`. The macro IN_BYTES gives the bytes of an input beat.

module bench;
    reg clk = 0, rst = 1, in_valid = 0, in_last = 0, in_flush = 0, out_ready = 0;
    reg [8*`IN_BYTES-1:0] in_data = 0;
    wire in_ready, out_valid, out_last;
    wire [63:0] out_data;
    wire [7:0] out_keep;
    integer source, sink, next, at, sent = 0, idle = 0;

    top dut (.*);

    initial begin
        source = $fopen("input", "rb");
        sink = $fopen("output", "wb");
        next = $fgetc(source);
    end

    always #5 clk = !clk;

    always @(posedge clk) begin
        rst <= 0;
        out_ready <= $random % 4 != 0;
        idle <= idle + 1;
        if (idle == 10000) $fatal(1, "nothing has come out for 10000 clocks");
        if (!rst && (!in_valid || in_ready)) begin
            in_valid <= 0;
            if (next >= 0 && $random % 4 != 0) begin
                for (at = 0; at < `IN_BYTES; at = at + 1) begin
                    in_data[8*at +: 8] <= next;
                    next = $fgetc(source);
                end
                sent = sent + 1;
                {in_valid, in_last, in_flush} <= {1'b1, next < 0, sent % 1000 == 0};
            end
        end
        if (!rst && out_valid && out_ready) begin
            idle <= 0;
            for (at = 0; at < 8; at = at + 1) if (out_keep[at]) $fwrite(sink, "%c", out_data[8*at +: 8]);
            if (out_last) begin
                $fclose(sink);
                $finish;
            end
        end
    end
endmodule
