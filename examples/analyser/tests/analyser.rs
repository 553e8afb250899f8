//! The analyser at its pins, and on the part.

use lzwcam_testkit::inputs::{noise, prose};
use lzwcam_testkit::{attempt_in, printed, quietly};
use sha2::{Digest, Sha256};
use std::fs;
use std::path::Path;
use tempfile::TempDir;

fn exported() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    quietly(folder.path(), concat!(env!("CARGO_BIN_EXE_lzwcam-analyser"), " ."));
    folder
}

/// The samples that gzip restores, from the first that is not 0, and the LEDs at the end.
fn capture(folder: &Path, signals: &[u8]) -> (Vec<u8>, String) {
    fs::write(folder.join("signals"), signals).unwrap();
    let said = quietly(folder, &folder.join("obj_dir/bench").display().to_string());
    let samples = quietly(folder, "gzip -dc capture.Z");
    (
        samples.into_iter().skip_while(|&sample| sample == 0).collect(),
        String::from_utf8(said).unwrap(),
    )
}

#[test]
fn gzip_restores_every_sample_and_an_overrun_leaves_a_true_start() {
    let folder = exported();
    fs::write(folder.path().join("bench.v"), include_str!("bench.v")).unwrap();
    quietly(
        folder.path(),
        "verilator --binary -j 2 -o bench --top-module bench bench.v analyser.v",
    );

    // Text on a serial line at 9600 baud, beside a slow clock and a pin that stays high.
    let frames = prose(1, 60)
        .into_iter()
        .flat_map(|byte| (0..10).map(move |bit| (0x200 | u16::from(byte) << 1) >> bit & 1));
    let line = frames.flat_map(|bit| [bit as u8; 104]);
    let signals: Vec<u8> =
        line.enumerate().map(|(at, bit)| 0x80 | (at / 500 % 2 * 2) as u8 | bit).collect();
    let (samples, said) = capture(folder.path(), &signals);
    assert!(samples.starts_with(&signals) && said.starts_with("leds 1"), "{said}");
    assert!(
        fs::metadata(folder.path().join("capture.Z")).unwrap().len() < samples.len() as u64 / 20
    );

    let too_busy = [vec![1], noise(1, 10_000, u8::MAX)].concat();
    let (samples, said) = capture(folder.path(), &too_busy);
    assert!(
        samples.len() > 2000 && too_busy.starts_with(&samples) && said.starts_with("leds 3"),
        "{said}"
    );
}

#[test]
#[ignore = "slow"]
fn the_readme_builds_it_for_the_hx8k_with_20_rams_to_spare() {
    let folder = exported();
    let steps = ["yosys ", "nextpnr-ice40 ", "icepack "];
    for step in steps {
        let line =
            include_str!("../README.md").lines().find(|line| line.starts_with(step)).unwrap();
        let output = attempt_in(folder.path(), line);
        assert!(output.status.success(), "{}", printed(&output));
    }
    let report = fs::read(folder.path().join("report.json")).unwrap();
    let report: serde_json::Value = serde_json::from_slice(&report).unwrap();
    let count = |key: &str| report["utilization"]["ICESTORM_RAM"][key].as_u64().unwrap();
    assert_eq!(count("available") - count("used"), 20);
}

/// A user's design may use all that this one does. To change the example, first keep a copy that still builds.
#[test]
fn its_source_is_that_of_release_c87cf13() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let files =
        ["analyser.rs", "main.rs", "sampler.rs"].map(|it| fs::read(source.join(it)).unwrap());
    assert!(format!("{:x}", Sha256::digest(files.concat())).starts_with("94948f79a609532f"));
    exported();
}
