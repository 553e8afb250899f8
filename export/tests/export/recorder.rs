//! The recorder's kit.

use crate::exported;
use lzwcam_testkit::recorder::few;
use lzwcam_testkit::{attempt_in, printed, quietly};
use std::fs;

#[test]
fn the_constraints_name_every_register_that_takes_a_signal_from_the_other_clock() {
    let folder = exported(&few()[2]);
    // From the registers of one clock, through logic, to those of the other. The mailbox holds still while it is read.
    let crossing = |from: &str, to: &str| {
        let on = |clock| format!("w:{clock} %co1:+$dff[CLK] t:$dff %i");
        let reached = format!(
            "{} %co1:+[Q] w:*mailbox_word %a %d w:* %i %coe* %co1:+$dff[D] {} %i %co1:+[Q] w:* %i",
            on(from),
            on(to)
        );
        format!(
            "select -set all {reached}; select -assert-min 3 @all; select -assert-none @all w:*.metastable %a %d; "
        )
    };
    let script = "read_verilog lzwcam_recorder.v; hierarchy -top lzwcam_recorder; proc; setattr -mod -unset keep_hierarchy; flatten; opt_clean; ";
    fs::write(
        folder.path().join("cross.ys"),
        [script, &crossing("clk", "in_clk"), &crossing("in_clk", "clk")].concat(),
    )
    .unwrap();
    quietly(folder.path(), "yosys -q cross.ys");
    let read = |ending| {
        fs::read_to_string(folder.path().join(format!("lzwcam_recorder.{ending}"))).unwrap()
    };
    for (ending, name) in
        [("sdc", "metastable"), ("sdc", "mailbox_word"), ("xdc", "metastable"), ("xdc", "settled")]
    {
        assert!(
            read("v").contains(&format!(" {name};"))
                && read(ending).lines().any(|it| it.starts_with("set_") && it.contains(name))
        );
    }
}

mod slow {
    use super::*;

    #[test]
    #[ignore = "slow"]
    fn each_recorder_lints_and_passes_its_testbench_with_its_rules_and_fails_a_changed_vector() {
        for design in few() {
            let (folder, is_exact) =
                (exported(&design), design.plan().unwrap().latency_clocks.is_none());
            let (folder, path) =
                (folder.path(), |name: &str| folder.path().join(format!("lzwcam_recorder{name}")));
            quietly(folder, "verilator --lint-only -Wall lzwcam_recorder.v");
            lzwcam_testkit::slow_down_rams(&path(".v"));
            let bench = fs::read_to_string(path("_tb.v")).unwrap();
            fs::write(
                path("_tb.v"),
                bench.replace("endmodule", "lzwcam_recorder_rules rules (.*);\nendmodule"),
            )
            .unwrap();
            quietly(
                folder,
                "iverilog -g2012 -o tb lzwcam_recorder_tb.v lzwcam_recorder_rules.sv lzwcam_recorder.v",
            );
            let verdict = || printed(&attempt_in(folder, "vvp tb"));
            assert!(verdict().starts_with("PASS"), "{}: {}", design.options(), verdict());
            let spoilt = fs::read_to_string(path("_out.hex")).unwrap().replacen("1f\n", "1e\n", 1);
            fs::write(path("_out.hex"), spoilt).unwrap();
            assert!(!is_exact || verdict().contains("a byte is wrong"));
        }
    }
}
