//! What the tests of several crates share: inputs, and programs that we did not write.
//!
//! A missing tool fails a test. Tests that read [`data`] are marked as ignored, and run with
//! `--include-ignored` once `LZWCAM_TEST_DATA` is set.

pub mod containers;
pub mod data;
#[cfg(feature = "hardware")]
pub mod designs;
#[cfg(feature = "hardware")]
pub mod fpgas;
pub mod inputs;
#[cfg(feature = "hardware")]
pub mod line;
pub mod peers;
pub mod recorder;
pub mod recycle;
pub mod samples;
pub mod signal;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use std::cell::RefCell;
use std::process::{Command, Output};

/// Checks a property on so many cases, the same ones on every run.
pub fn property<S: Strategy>(cases: u32, strategy: S, check: impl FnMut(S::Value)) {
    let config =
        Config { cases, max_shrink_iters: 200, failure_persistence: None, ..Config::default() };
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let check = RefCell::new(check);
    let outcome = runner.run(&strategy, |value| {
        check.borrow_mut()(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Runs a program to its end.
pub fn attempt(command: &mut Command) -> Output {
    command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}; scripts/test installs it"))
}

/// All that a program printed.
pub fn printed(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

/// Runs a command line, which has no quotes, in a folder.
pub fn attempt_in(folder: &std::path::Path, line: &str) -> Output {
    let mut words = line.split_whitespace();
    attempt(Command::new(words.next().expect("a program")).args(words).current_dir(folder))
}

/// The same, for one that must succeed with nothing on standard error. Returns its output.
pub fn quietly(folder: &std::path::Path, line: &str) -> Vec<u8> {
    let output = attempt_in(folder, line);
    let complaint = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && complaint.is_empty(),
        "{line}: {}: {complaint}",
        output.status
    );
    output.stdout
}

/// Gives the Verilog in a file the RAMs of an iCE40 that has just been configured, which do not work for 1000 clocks.
pub fn slow_down_rams(file: &std::path::Path) {
    let before = std::fs::read(file).unwrap();
    attempt(Command::new("sed").args(["-i", include_str!("slow_rams.sed")]).arg(file));
    assert!(std::fs::read(file).unwrap() != before, "it has no RAM");
}
