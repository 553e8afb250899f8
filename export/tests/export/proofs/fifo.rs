//! Proofs with yosys and z3.

use crate::exported;
use lzwcam_export::internals;
use lzwcam_hdl::{CODE_FIFO_DEPTH, SKID_DEPTH};
use lzwcam_hdl::{Core, Design};
use lzwcam_testkit::{attempt_in, printed, quietly};
use std::fs;

/// Whether the base case holds, and whether the induction step does.
fn prove(verilog: &str, depth: usize) -> [bool; 2] {
    let folder = tempfile::tempdir().unwrap();
    let slots: Vec<_> =
        (0..depth).map(|at| format!(".slot_{at}(slots[{} +: 4])", 4 * at)).collect();
    let proof = format!(
        "`define DEPTH {depth}\n`define SLOTS {}\n{}",
        slots.join(", "),
        include_str!("fifo.v")
    );
    let script = "read_verilog fifo.v; proc; expose fifo/w:slot_* fifo/w:filled; read_verilog -formal proof.v; \
                  prep -flatten -top proof; memory_map; opt -fast -keepdc; dffunmap; write_smt2 proof.smt2";
    for (name, text) in [("fifo.v", verilog), ("proof.v", &proof), ("proof.ys", script)] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    quietly(folder.path(), "yosys -q proof.ys");
    ["-t 8", "-i -t 2"].map(|mode| {
        let log = printed(&attempt_in(
            folder.path(),
            &format!("yosys-smtbmc -s z3 --unroll {mode} proof.smt2"),
        ));
        assert!(log.contains("Status: PASSED") || log.contains("Assert failed"), "{log}");
        log.contains("Status: PASSED")
    })
}

fn fifos() -> [(String, usize); 2] {
    [
        (internals::fifo::<SKID_DEPTH>(), SKID_DEPTH),
        (internals::fifo::<CODE_FIFO_DEPTH>(), CODE_FIFO_DEPTH),
    ]
}

#[test]
fn the_skid_buffer_and_the_fifo_lose_and_reorder_nothing_and_hold_their_output() {
    for (verilog, depth) in fifos() {
        assert_eq!(prove(&verilog, depth), [true, true]);
    }
}

#[test]
fn a_planted_bug_fails_the_proof() {
    let bugs = [
        ("slot_0 <= slot_1;", "slot_0 <= sink_data;"),
        ("if (source_ready || !filled[0])", "if (1'b1)"),
        ("vacant <= !(&filled_next);", "vacant <= !(&filled);"),
    ];
    for ((verilog, depth), (right, wrong)) in
        fifos().iter().flat_map(|fifo| bugs.map(|bug| (fifo, bug)))
    {
        assert!(verilog.contains(right), "{right}");
        assert_eq!(prove(&verilog.replace(right, wrong), *depth), [false, false], "{wrong}");
    }
}

#[test]
fn no_output_depends_combinationally_on_an_input() {
    for &core in Core::ALL {
        let design = Design::new(core);
        let (folder, top) = (exported(&design), design.top());
        let reaches_output = |blocked: &str| {
            let script = format!(
                "read_verilog {top}.v; hierarchy -top {top}; proc; setattr -mod -unset keep_hierarchy; flatten; opt_clean; select -assert-none i:* %co*{blocked} o:* %i"
            );
            fs::write(folder.path().join("cone.ys"), script).unwrap();
            !attempt_in(folder.path(), "yosys -q cone.ys").status.success()
        };
        assert!(reaches_output("") && !reaches_output(":-$dff"), "{top}");
    }
}
