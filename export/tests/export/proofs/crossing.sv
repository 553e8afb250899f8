// The FIFO between two clocks, of depth 4. Each clock is a free input, so it may rise at any step, stop, or rise with the other.
//
// The proof picks any one word as it goes in, and counts the words before it. That word must come out after just so many, unchanged.
module proof (
    input wire       write_clock, clock, wants_push, ready, picks, data,
    input wire [2:0] tag_in
);
    // Each end is in reset until both have had a clock.
    reg has_written = 0, has_read = 0;
    wire in_reset = !(has_written && has_read);
    wire has_room, valid;
    wire [127:0] word;
    wire [2:0] tag;
    wire [15:0] head_gray, tail_gray;
    wire push = wants_push && has_room && !in_reset;
    fifo dut (
        .write_clock, .write_reset(in_reset), .push, .given({127'd0, data}), .given_tag({2'd0, tag_in[0]}), .has_room, .level(),
        .clock, .reset(in_reset), .word, .tag, .valid, .ready,
        .head_own_code(head_gray), .tail_own_code(tail_gray)
    );

    reg [2:0] pushed = 0, popped = 0, place;
    reg [1:0] picked;
    reg is_picked = 0, has_left = 0;
    always @(posedge write_clock) begin
        has_written <= 1;
        if (push) pushed <= pushed + 1;
        if (push && picks && !is_picked) {is_picked, place, picked} <= {1'b1, pushed, data, tag_in[0]};
    end
    wire is_shown = !in_reset && valid && is_picked && !has_left && popped == place;
    always @(posedge clock) begin
        has_read <= 1;
        if (!in_reset && valid && ready) popped <= popped + 1;
        if (is_shown && ready) has_left <= 1;
    end

    // A synchroniser may take each bit of a change from before or after. That is harmless only if one bit changes.
    reg [2:0] old_head, old_tail, waited = 0;
    reg was_running = 0;
    always @($global_clock) {old_head, old_tail, was_running} <= {head_gray[2:0], tail_gray[2:0], !in_reset};
    wire [2:0] held = pushed - popped, head_change = head_gray[2:0] ^ old_head, tail_change = tail_gray[2:0] ^ old_tail;

    // Nothing is lost: a word that the writer has published is shown within five of the reader's clocks.
    reg is_published = 0;
    always @(posedge write_clock) is_published <= is_picked;
    always @(posedge clock) waited <= is_published && !has_left && !valid ? waited + 1 : 0;

    always @* if (!in_reset) begin
        if (is_shown) assert ({word[0], tag[0]} == picked);
        if (valid) assert (held != 0);
        assert (held <= 5);
        assert (waited <= 5);
        if (was_running) assert ((head_change & (head_change - 3'd1)) == 0 && (tail_change & (tail_change - 3'd1)) == 0);
        cover (has_left && place == 5);
    end
endmodule
