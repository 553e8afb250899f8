//! The analyser at its pins, and on the part.

use lzwcam_model::{Gap, GapKind, Recovery};
use lzwcam_testkit::inputs::prose;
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

/// The samples of a stream, and its clocks.
const STREAM: u64 = 1 << 21;
const STREAM_CLOCKS: u64 = STREAM * 100 / 45;

/// What the analyser sends in so many clocks, and its LEDs at the end.
fn capture(folder: &Path, text: &[u8], clocks: u64, noise: u64) -> (Vec<u8>, String) {
    fs::write(folder.join("bench.v"), include_str!("bench.v")).unwrap();
    fs::write(folder.join("text"), text).unwrap();
    lzwcam_testkit::slow_down_rams(&folder.join("analyser.v"));
    quietly(
        folder,
        "verilator --binary -Wno-WIDTH -j 2 -o bench --top-module bench bench.v analyser.v",
    );
    let bench = folder.join("obj_dir/bench");
    let said = quietly(folder, &format!("{} +clocks={clocks} +noise={noise}", bench.display()));
    (fs::read(folder.join("capture.lzr")).unwrap(), String::from_utf8(said).unwrap())
}

fn recovered(capture: &[u8]) -> (Vec<u8>, Vec<Gap>) {
    let (mut samples, mut gaps) = (Vec::new(), Vec::new());
    Recovery::default().with_fill(true).run(capture, &mut samples, |gap| gaps.push(gap)).unwrap();
    (samples, gaps)
}

#[test]
fn after_dropping_samples_it_marks_the_gap_and_goes_on() {
    let (sent, said) = capture(exported().path(), b"", 3_200_000, 20_000);
    let (samples, gaps) = recovered(&sent);
    let [dropped, cut] = &gaps[..] else { panic!("{gaps:?}") };
    assert!(said.starts_with("leds 3") && dropped.kind == GapKind::Dropped && cut.is_unchecked);
    assert!(dropped.output.start > 1000 && dropped.output.end == cut.output.start);
    assert!(samples[cut.output.start as usize..] == vec![0x81; STREAM as usize / 2]);
}

/// Cargo has built it by now, as an example.
#[test]
fn the_released_analyser_is_still_that_of_release_c87cf13() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released");
    let files =
        ["analyser.rs", "main.rs", "sampler.rs"].map(|it| fs::read(source.join(it)).unwrap());
    assert!(format!("{:x}", Sha256::digest(files.concat())).starts_with("94948f79a609532f"));
}

mod slow {
    use super::*;

    #[test]
    #[ignore = "slow"]
    fn sigrok_reads_the_text_from_a_capture_that_starts_late_and_loses_a_byte() {
        let (folder, text) = (exported(), prose(1, 1400));
        let (sent, said) = capture(folder.path(), &text, 4 * STREAM_CLOCKS + 100_000, 0);
        assert!(said.starts_with("leds 1"), "{said}");
        let quarter = sent.len() / 4;
        let (samples, gaps) = recovered(
            &[&sent[quarter / 2..quarter * 5 / 2], &sent[quarter * 5 / 2 + 1..]].concat(),
        );
        let lost: Vec<_> = gaps.iter().map(|gap| (gap.output.start, gap.lost_bytes)).collect();
        assert_eq!(
            (samples.len() as u64, &lost[..2]),
            (3 * STREAM, &[(0, None), (STREAM, Some(STREAM))][..])
        );

        fs::write(folder.path().join("capture.bin"), samples).unwrap();
        let decode = include_str!("../README.md")
            .lines()
            .find(|line| line.starts_with("sigrok-cli "))
            .unwrap();
        let read = quietly(folder.path(), decode.split('#').next().unwrap());
        // Streams 1 and 3 are whole. A character has 20 bits of 868 clocks, and the first and the last may be cut.
        for stream in [1, 3] {
            let [from, to] =
                [stream, stream + 1].map(|it| (it * STREAM_CLOCKS / (20 * 868)) as usize);
            assert!(read.windows(to - from - 4).any(|it| *it == text[from + 2..to - 2]));
        }
    }

    #[test]
    #[ignore = "slow"]
    fn the_readme_builds_it_for_the_hx8k_with_14_rams_to_spare() {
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
        assert_eq!(count("available") - count("used"), 14);
    }
}
