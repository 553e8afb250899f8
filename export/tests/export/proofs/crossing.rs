//! The FIFO between two clocks, for any two.

use super::{abc, covers_alone, planted};
use lzwcam_export::internals;
use lzwcam_testkit::quietly;

const PROOF: &str = include_str!("crossing.sv");

fn holds(verilog: &str, proof: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let script = "read_verilog fifo.v; proc; expose fifo/w:*_own_code; read_verilog -sv -formal proof.sv; prep -flatten -top proof; \
                  chformal -cover -remove; memory_map; opt -fast -keepdc; clk2fflogic; techmap; opt -fast -keepdc; dffunmap; aigmap; \
                  setundef -undriven -anyseq; opt_clean; write_aiger -I -B -zinit proof.aig";
    for (name, text) in [("fifo.v", verilog), ("proof.sv", proof), ("proof.ys", script)] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    quietly(folder.path(), "yosys -q proof.ys");
    let log = abc(folder.path(), "dc2; scorr; pdr -T 900");
    assert!(log.contains("Property proved") || log.contains("was asserted"), "{log}");
    log.contains("Property proved")
}

mod slow {
    use super::*;

    #[test]
    #[ignore = "slow"]
    fn the_fifo_between_any_two_clocks_loses_doubles_and_reorders_nothing() {
        let verilog = internals::crossing_fifo(4, 1, 1);
        assert!(holds(&verilog, PROOF) && !holds(&verilog, &covers_alone(PROOF)));
        for bug in [("lead < LIMIT", "lead <= LIMIT"), ("gray <= count ^", "gray <= count |")] {
            assert!(!holds(&planted(&verilog, bug), PROOF), "{bug:?}");
        }
    }
}
