use crate::{as_z, designs, exported};
use lzwcam_hdl::{Core, Design};
use lzwcam_testkit::{attempt_in, printed, quietly};
use std::fs;
use std::path::Path;

fn assert_verdict(folder: &Path, command: &str, verdict: &str) {
    let output = attempt_in(folder, command);
    assert!(printed(&output).contains(verdict), "{command}: {}", printed(&output));
    assert_eq!(output.status.success(), verdict == "PASS");
}

fn compile(folder: &Path, top: &str) {
    quietly(folder, &format!("iverilog -g2005 -o tb {top}_tb.v {top}.v"));
}

fn edit(path: &Path, change: impl FnOnce(String) -> String) {
    let text = fs::read_to_string(path).unwrap();
    let changed = change(text.clone());
    assert_ne!(changed, text);
    fs::write(path, changed).unwrap();
}

/// Flips a bit of the tenth expected beat.
fn spoil_vector(folder: &Path, top: &str) {
    edit(&folder.join(format!("{top}_out.hex")), |text| {
        let mut lines: Vec<_> = text.lines().map(String::from).collect();
        let digit = if lines[10].starts_with('0') { "1" } else { "0" };
        lines[10].replace_range(..1, digit);
        lines.join("\n") + "\n"
    });
}

/// Nothing in the file has an initial value, so all of it starts as X.
#[test]
fn icarus_passes_with_no_unknown_output_and_fails_a_changed_vector() {
    for design in designs() {
        let (folder, top) = (exported(&design), design.top());
        compile(folder.path(), &top);
        assert_verdict(folder.path(), "vvp tb", "PASS");
        spoil_vector(folder.path(), &top);
        assert_verdict(folder.path(), "vvp tb", "a beat is wrong");
    }
}

#[test]
fn icarus_fails_a_register_that_lacks_its_reset() {
    let design = as_z(Core::Compressor);
    let (folder, top) = (exported(&design), design.top());
    edit(&folder.path().join(format!("{top}.v")), |text| text.replace("begun <= 1'b0;", ""));
    compile(folder.path(), &top);
    assert_verdict(folder.path(), "vvp tb", "unknown");
}

#[test]
fn verilator_passes_from_random_states_and_fails_a_changed_vector() {
    for &core in Core::PORTABLE {
        let design = Design::new(core);
        let (folder, top) = (exported(&design), design.top());
        let options =
            "--binary -j 2 --x-initial unique --x-assign unique -MAKEFLAGS OPT_FAST=-O0 -o tb";
        quietly(
            folder.path(),
            &format!("verilator {options} --top-module {top}_tb {top}_tb.v {top}.v"),
        );
        let program = folder.path().join("obj_dir/tb").display().to_string();
        let run =
            |seed| format!("{program} +verilator+rand+reset+2 +verilator+seed+{seed} +seed={seed}");
        (1..=5).for_each(|seed| assert_verdict(folder.path(), &run(seed), "PASS"));
        spoil_vector(folder.path(), &top);
        assert_verdict(folder.path(), &run(1), "a beat is wrong");
    }
}
