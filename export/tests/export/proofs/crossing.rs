//! The FIFO between two clocks, for any two.

use super::{abc, covers_alone, planted};
use lzwcam_export::internals;
use lzwcam_testkit::quietly;

const PROOF: &str = include_str!("crossing.sv");

fn holds(verilog: &str, proof: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let exposed = "count gray metastable settled half_decoded other_count words*".split(' ');
    let exposed: String = exposed.map(|name| format!(" fifo/w:u_*.{name}")).collect();
    let script = format!(
        "read_verilog -formal -mem2reg fifo.v; hierarchy -top fifo; proc; flatten; expose{exposed}; \
         read_verilog -sv -formal proof.sv; prep -flatten -top proof; chformal -cover -remove; setundef -zero -init; \
         opt -fast; techmap; opt -fast; dffunmap; aigmap; setundef -undriven -anyseq; opt_clean; write_aiger -I -B -zinit proof.aig"
    );
    let stepped = |text: &str| text.replace("@(posedge ", "@($global_clock) if (");
    for (name, text) in
        [("fifo.v", stepped(verilog)), ("proof.sv", stepped(proof)), ("proof.ys", script)]
    {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    quietly(folder.path(), "yosys -q proof.ys");
    let log = abc(folder.path(), "orpos; dc2; scorr; pdr -T 300");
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
        for bug in [("lead < 16", "lead <= 16"), ("gray <= count ^", "gray <= count |")] {
            assert!(!holds(&planted(&verilog, bug), PROOF), "{bug:?}");
        }
    }
}
