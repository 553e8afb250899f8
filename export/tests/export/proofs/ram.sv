// Stands in for a RAM's words in a bounded proof: it holds only the last WRITES words that were written.
//
// For the first `WARM clocks the core sweeps, and the last word that it wrote then stands for every address.
// A read gives any value if the RAM was not swept, if it meets a write, or once a write has been forgotten.
module few_words #(parameter A = 8, N = 8) (
    input  wire         clock, write,
    input  wire [A-1:0] write_at, read_at,
    input  wire [N-1:0] given,
    output reg  [N-1:0] word
);
    reg [9:0] age = 0;
    reg is_swept = 0;
    reg [N-1:0] blank;
    reg [`WRITES:0] used = 0;
    (* mem2reg *) reg [A-1:0] places [0:`WRITES-1];
    (* mem2reg *) reg [N-1:0] words [0:`WRITES-1];
    (* anyseq *) wire [N-1:0] anything;
    wire is_repeated = used[0] && places[0] == write_at;
    integer i;

    always @(posedge clock) begin
        if (age != `WARM) age <= age + 1;
        if (write && age != `WARM) {is_swept, blank} <= {1'b1, given};
        if (write && age == `WARM) begin
            {places[0], words[0]} <= {write_at, given};
            if (!is_repeated) begin
                used <= {used, 1'b1};
                for (i = 1; i < `WRITES; i = i + 1) {places[i], words[i]} <= {places[i-1], words[i-1]};
            end
        end
    end

    always @* begin
        word = is_swept && !used[`WRITES] ? blank : anything;
        for (i = `WRITES - 1; i >= 0; i = i - 1) if (used[i] && places[i] == read_at) word = words[i];
        if (write && write_at == read_at) word = anything;
    end
endmodule
