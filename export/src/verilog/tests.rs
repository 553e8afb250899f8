use super::{Netlist, PowerUp};
use rust_hdl::prelude::*;

fn print(block: &dyn Block, power_up: PowerUp) -> String {
    Netlist::new(block, power_up).print("top", "x")
}

#[derive(LogicBlock, Default)]
struct Counter {
    clock: Signal<In, Clock>,
    step: Signal<In, Bits<4>>,
    low: Signal<Out, Bits<2>>,
    total: DFF<Bits<8>>,
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.low.next = 3.into();
        if self.step.val() & 1 == 0 {
            self.total.d.next = self.total.q.val() + bit_cast::<8, 4>(self.step.val() + 1);
            self.low.next = bit_cast::<2, 8>(self.total.q.val() >> 3);
        }
    }
}

#[derive(LogicBlock, Default)]
struct Twins {
    clock: Signal<In, Clock>,
    step: Signal<In, Bits<4>>,
    low: [Signal<Out, Bits<2>>; 2],
    twin: [Counter; 2],
}

impl Logic for Twins {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..2 {
            self.twin[i].clock.next = self.clock.val();
            self.twin[i].step.next = self.step.val();
            self.low[i].next = self.twin[i].low.val();
        }
    }
}

#[test]
fn widths_and_precedence_are_rusts() {
    let expected = "
module top (
    input  wire        clock,
    input  wire [3:0]  step,
    output wire [1:0]  low
);
    reg [7:0] total;

    assign low = ((step & 4'd1) == 4'd0) ? total[4:3] : 2'd3;

    always @(posedge clock) begin
        if ((step & 4'd1) == 4'd0) begin
            total <= total + {4'd0, step + 4'd1};
        end
    end
endmodule
";
    assert_eq!(print(&Counter::default(), PowerUp::Unknown), expected);
}

#[test]
fn equal_blocks_share_a_module() {
    let text = print(&Twins::default(), PowerUp::Zero);
    assert_eq!(text.matches("module x_twin").count(), 1);
    assert!(text.contains("x_twin u_twin_0 (") && text.contains("x_twin u_twin_1 ("));
    assert!(text.contains("reg [7:0] total = 8'd0;"));
}

#[test]
fn what_is_tied_or_open_leaves_nothing_behind() {
    let closing = |name: &str, value| {
        let mut netlist = Netlist::new(&Twins::default(), PowerUp::Unknown);
        let port = netlist.ports().iter().find(|port| port.name == name).unwrap().clone();
        netlist.close(&port, value);
        netlist.print("top", "x")
    };
    let (odd, even) = (closing("step", 5), closing("step", 4));
    assert!(odd.contains("assign low_1 = 2'd3;") && !odd.contains("twin"), "{odd}");
    assert!(even.contains("        total <= total + 8'd5;") && !even.contains("step"), "{even}");
}

#[derive(LogicBlock, Default)]
struct Latch {
    open: Signal<In, Bit>,
    held: Signal<Out, Bit>,
}

impl Logic for Latch {
    #[hdl_gen]
    fn update(&mut self) {
        if self.open.val() {
            self.held.next = true;
        }
    }
}

#[test]
#[should_panic(expected = "a latch under open")]
fn a_latch_is_refused() {
    print(&Latch::default(), PowerUp::Unknown);
}

#[derive(LogicBlock, Default)]
struct EarlyRead {
    first: Signal<Out, Bit>,
    second: Signal<Out, Bit>,
}

impl Logic for EarlyRead {
    #[hdl_gen]
    fn update(&mut self) {
        self.first.next = false;
        self.second.next = self.first.val();
        self.first.next = true;
    }
}

#[test]
#[should_panic(expected = "first is read before its last assignment")]
fn a_wire_with_two_values_is_refused() {
    print(&EarlyRead::default(), PowerUp::Unknown);
}
