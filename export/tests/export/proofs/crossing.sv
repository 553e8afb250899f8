// The FIFO between two clocks, of depth 4, from its reset. The test makes each `posedge` a step on which that clock's input is high.
// Both are free, so each clock may rise at any step, stop, or rise with the other.
//
// The proof picks any one word as it goes in, and counts the words before it. That word must come out after just so many, unchanged.
module proof (input wire write_clock, clock, wants_push, ready, picks, data);
    wire has_room, valid;
    wire [127:0] word;
    wire push = wants_push && has_room;
    // Each pointer, at each register on its way to the other end. The middle three have it in Gray code.
    wire [15:0] h0, h1, h2, h3, h4, h5, t0, t1, t2, t3, t4, t5, level;
    wire [3:0] slot [0:3];
    fifo dut (
        .write_clock, .write_reset(1'b0), .push, .given({127'd0, data}), .given_tag(3'd0), .has_room, .level,
        .clock, .reset(1'b0), .word, .valid, .ready,
        .\u_head.count (h0), .\u_head.gray (h1), .\u_tail.u_synchroniser.metastable (h2), .\u_tail.u_synchroniser.settled (h3),
        .\u_tail.half_decoded (h4), .\u_tail.other_count (h5),
        .\u_tail.count (t0), .\u_tail.gray (t1), .\u_head.u_synchroniser.metastable (t2), .\u_head.u_synchroniser.settled (t3),
        .\u_head.half_decoded (t4), .\u_head.other_count (t5),
        .\u_memory.words[0] (slot[0]), .\u_memory.words[1] (slot[1]), .\u_memory.words[2] (slot[2]), .\u_memory.words[3] (slot[3])
    );
    function [2:0] lead(input [2:0] count);
        lead = count - t5[2:0];
    endfunction
    function [2:0] coded(input [2:0] gray);
        coded = lead(gray ^ gray >> 1 ^ gray >> 2);
    endfunction

    reg [2:0] pushed = 0, popped = 0, place = 0;
    reg picked = 0, is_picked = 0, has_left = 0;
    always @(posedge write_clock) begin
        if (push) pushed <= pushed + 1;
        if (push && picks && !is_picked) {is_picked, place, picked} <= {1'b1, pushed, data};
    end
    wire is_shown = valid && is_picked && !has_left && popped == place;
    always @(posedge clock) begin
        if (valid && ready) popped <= popped + 1;
        if (is_shown && ready) has_left <= 1;
    end

    // A synchroniser may take each bit of a change from before or after. That is harmless only if one bit changes.
    wire [2:0] head_change = h1 ^ h0 ^ h0 >> 1, tail_change = t1 ^ t0 ^ t0 >> 1;

    always @* begin
        if (is_shown) assert (word[0] == picked);
        assert ((head_change & (head_change - 3'd1)) == 0 && (tail_change & (tail_change - 3'd1)) == 0);
        // Each word is written once and read once. No copy of a pointer passes the one before it, and no word is written over.
        assert (pushed == h0[2:0] && t0[2:0] == popped + {2'd0, valid});
        assert (lead(t4) <= coded(t3) && coded(t3) <= coded(t2) && coded(t2) <= coded(t1) && coded(t1) <= lead(t0) && lead(t0) <= lead(h5)
            && lead(h5) <= lead(h4) && lead(h4) <= coded(h3) && coded(h3) <= coded(h2) && coded(h2) <= coded(h1) && coded(h1) <= lead(h0)
            && lead(h0) <= 4);
        // These make the claim follow by induction.
        assert (lead(h0) <= {1'b0, level[2:0]} + 4'd1 && (!has_room || lead(h0) <= 3));
        assert (is_picked || !has_left);
        if (is_picked && !has_left && !is_shown) assert (slot[place[1:0]][0] == picked && lead(t0) <= lead(place) && lead(place) < lead(h0));
        cover (has_left && place == 5);
    end
endmodule
