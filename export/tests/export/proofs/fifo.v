// Properties of the exported module `fifo`, of depth `DEPTH, under any inputs and any resets.
//
// A reference queue takes what the FIFO takes and drops what it gives. The FIFO's output must always
// be that queue's head, so it loses, repeats and reorders nothing.
module proof (
    input wire       clock,
    input wire       reset,
    input wire [3:0] sink_data,
    input wire       sink_valid,
    input wire       source_ready
);
    wire       sink_ready, source_valid, nearly_empty;
    wire [3:0] source_data;
    // Induction needs the state inside. The test makes these registers ports.
    wire [`DEPTH-1:0]   filled;
    wire [4*`DEPTH-1:0] slots;

    fifo dut (
        .clock(clock), .reset(reset), .nearly_empty(nearly_empty),
        .sink_data(sink_data), .sink_valid(sink_valid), .sink_ready(sink_ready),
        .source_data(source_data), .source_valid(source_valid), .source_ready(source_ready),
        .filled(filled), `SLOTS
    );

    reg        was_reset = 1'b0;
    reg        stalled;
    reg  [3:0] stalled_data;
    reg  [3:0] queue [0:7];
    reg  [2:0] head, tail;
    wire [2:0] count = tail - head;

    always @(posedge clock) begin
        if (sink_valid && sink_ready) begin
            queue[tail] <= sink_data;
            tail <= tail + 3'd1;
        end
        if (source_valid && source_ready) head <= head + 3'd1;
        stalled <= source_valid && !source_ready && !reset;
        stalled_data <= source_data;
        if (reset) begin
            was_reset <= 1'b1;
            head <= 3'd0;
            tail <= 3'd0;
        end
    end

    integer i;
    always @* if (was_reset) begin
        assert (source_valid == (count != 0));
        assert (sink_ready == (count < `DEPTH));
        assert (nearly_empty == (count <= 1));
        if (source_valid) assert (source_data == queue[head]);
        if (stalled) assert (source_valid && source_data == stalled_data);

        assert (count <= `DEPTH);
        for (i = 0; i < `DEPTH; i = i + 1) begin
            assert (filled[i] == (i < count));
            if (i < count) assert (slots[4*i +: 4] == queue[(head + i) % 8]);
        end
    end
endmodule
