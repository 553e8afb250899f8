//! Holds the command to release 0.1.0, whose own output is in `recorded/`.
//!
//! Neither these tests nor those files may change: a failure here is a break for a user. So they
//! reach the project only through the command, and make their own inputs.

mod serial;

use crate::Desk;
use serde_json::Value;
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};

fn recorded(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/release/recorded").join(name)
}

/// Each line of a recorded table: options, a colon, and what they gave.
fn table(name: &str) -> Vec<(String, String)> {
    let text = std::fs::read_to_string(recorded(name)).unwrap();
    let row = |line: &str| line.split_once(": ").map(|(left, right)| (left.into(), right.into()));
    let rows: Vec<_> = text.lines().map(|line| row(line).unwrap()).collect();
    assert!(!rows.is_empty());
    rows
}

/// Words of bytes below `2^bits`, from a vocabulary of so many.
fn words(bits: u32, vocabulary: u32, length: usize) -> Vec<u8> {
    let next = |state: &u32| Some(state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223));
    let letters = |seed: u32| {
        let states = std::iter::successors(Some(seed.wrapping_mul(0x9e37_79b9)), next);
        states.skip(1).take(3 + seed as usize % 5).map(move |state| (state >> (32 - bits)) as u8)
    };
    let choices = std::iter::successors(Some(1), next).map(|state| (state >> 8) % vocabulary);
    choices.flat_map(letters).take(length).collect()
}

#[test]
fn its_streams_open_on_every_engine() {
    let desk = Desk::with(&[("plain", &words(8, 3000, 6000))]);
    for format in ["z", "gif", "tiff", "pdf", "raw"] {
        for engine in ["model", "rtl", "verilator"] {
            let stream = recorded(&format!("{format}.lzw"));
            desk.ok(&format!(
                "lzwcam decompress -c '{}' --format {format} --engine {engine} | cmp - plain",
                stream.display()
            ));
        }
    }
}

/// `words-N` has N bits in a byte, and fills the dictionary several times. Adaptive clearing has
/// changed for a dictionary that noise has filled, and for no other.
#[test]
fn each_set_of_options_gives_the_same_bytes() {
    let desk = Desk::with(&[("empty", b"")]);
    for bits in 2..=8 {
        let changing = [words(bits, 40, 60_000), words(bits, 90, 150_000)].concat();
        std::fs::write(desk.path(format!("words-{bits}")), changing).unwrap();
    }
    for (options, hash) in table("bytes.txt") {
        desk.ok(&format!("lzwcam compress {options} -f -o out"));
        assert_eq!(format!("{:x}", Sha256::digest(desk.read("out"))), hash, "{options}");
    }
}

#[test]
fn each_core_has_the_same_top_module_ports_and_files() {
    for (options, ports) in table("ports.txt") {
        let (desk, (top, ports)) = (Desk::with(&[]), ports.split_once(' ').unwrap());
        desk.ok(&format!(
            "lzwcam verilog {options} -o . &&
             yosys -q -p 'read_verilog -lib {top}.v; write_json all.json'"
        ));
        let found = desk.json("all.json")["modules"][top]["ports"].take();
        let port = |(name, port): (&String, &Value)| {
            let bits = port["bits"].as_array().unwrap().len();
            format!("{name}:{}:{bits}", port["direction"].as_str().unwrap())
        };
        let mut found: Vec<_> = found.as_object().unwrap().iter().map(port).collect();
        found.sort();
        assert_eq!(found.join(" "), ports, "{options}");
        let kit: &[_] = if top.ends_with("board") {
            &[".pcf"]
        } else {
            &[".core", ".md", ".sdc", "_in.hex", "_out.hex", "_tb.v"]
        };
        assert!(kit.iter().all(|suffix| desk.path(format!("{top}{suffix}")).is_file()));
    }
}

#[test]
fn each_report_has_its_keys() {
    let desk = Desk::with(&[("a", &words(8, 20, 500))]);
    let figures = r#"{"fmax":{"c":{"achieved":99.0}},"utilization":{"ICESTORM_LC":{"used":1},"ICESTORM_RAM":{"used":2}}}"#;
    desk.fake("yosys", "true");
    desk.fake("nextpnr-ice40", &format!("echo '{figures}' > nextpnr.json"));
    desk.fake("icepack", r#"touch "$2""#);
    desk.ok("lzwcam compress a");
    for (command, keys) in table("reports.txt") {
        desk.ok(&format!("rm -f report.json; PATH=$PWD/bin:$PATH lzwcam {command}"));
        let report = desk.json("report.json");
        for key in keys.split(' ') {
            let (pointer, kind) = key.split_once('=').unwrap_or((key, "number"));
            let found = match report.pointer(pointer) {
                Some(Value::Number(_)) => "number",
                Some(Value::String(_)) => "text",
                Some(Value::Bool(_)) => "flag",
                _ => "nothing",
            };
            assert_eq!(found, kind, "{command}: {pointer}");
        }
    }
}
