//! The `board` engine and `flash`, against `virtual-board`.

use crate::{Desk, eventually};
use lzwcam_testkit::inputs::{noise, prose};
use lzwcam_testkit::{data, printed};
use serialport::SerialPort;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

pub struct VirtualBoard {
    process: Child,
    pub port: String,
}

impl VirtualBoard {
    pub fn start(desk: &Desk) -> Self {
        Self::with(desk, "")
    }

    pub fn with(desk: &Desk, options: &str) -> Self {
        let mut command = desk.command(&format!("exec lzwcam virtual-board {options}"));
        let mut process = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let port = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next()
            .expect("a device")
            .unwrap();
        Self { process, port }
    }

    fn round_trip(&self, desk: &Desk, name: &str) {
        let engine = format!("--engine board --port {}", self.port);
        desk.ok(&format!(
            "lzwcam compress -f {name} {engine} --report report.json && lzwcam compress -c {name} | cmp - {name}.Z &&
             lzwcam decompress -c {name}.Z {engine} | cmp - {name}"
        ));
        let report = desk.json("report.json");
        assert_eq!(
            [&report["bytes_in"], &report["bytes_out"]],
            [desk.read(name).len(), desk.read(format!("{name}.Z")).len()]
        );
        assert!(report["cycles"].as_u64() > report["bytes_in"].as_u64());
    }

    /// Starts a job that has no end, and waits until it has written something.
    fn endless_job(&self, desk: &Desk) -> Child {
        let script = format!(
            "exec lzwcam compress --engine board --port {} < /dev/urandom > endless",
            self.port
        );
        let job = desk.command(&script).stderr(Stdio::piped()).spawn().unwrap();
        eventually(|| desk.path("endless").metadata().is_ok_and(|file| file.len() > 1000));
        job
    }
}

impl Drop for VirtualBoard {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}

#[test]
fn files_go_through_the_virtual_board_and_come_back() {
    let files: [(&str, &[u8]); 4] = [
        ("text", &prose(1, 20_000)),
        ("empty", b""),
        ("random", &noise(1, 8000, 255)),
        ("zeros", &[0; 60_000]),
    ];
    let desk = Desk::with(&files);
    let board = VirtualBoard::start(&desk);
    files.iter().for_each(|(name, _)| board.round_trip(&desk, name));
    assert!(desk.read("zeros.Z").len() * 100 < 60_000);
    desk.fails(
        &format!("lzwcam decompress text -o out --engine board --port {}", board.port),
        1,
        "bad header",
    );
}

#[test]
#[ignore = "needs LZWCAM_TEST_DATA"]
fn a_150_kb_corpus_file_goes_through_the_virtual_board() {
    let desk = Desk::with(&[(
        "alice",
        &std::fs::read(data::folder().join("corpus/canterbury/alice29.txt")).unwrap(),
    )]);
    VirtualBoard::start(&desk).round_trip(&desk, "alice");
}

#[test]
fn a_host_that_is_killed_in_mid_job_spoils_nothing() {
    let desk = Desk::with(&[("text", &prose(1, 2000))]);
    let board = VirtualBoard::start(&desk);
    let mut job = board.endless_job(&desk);
    job.kill().unwrap();
    job.wait().unwrap();
    board.round_trip(&desk, "text");
}

#[test]
fn a_board_that_vanishes_or_freezes_is_reported() {
    for (signal, message) in [("KILL", "the board has gone"), ("STOP", "fell silent in mid-job")] {
        let desk = Desk::with(&[]);
        let board = VirtualBoard::start(&desk);
        let job = board.endless_job(&desk);
        desk.ok(&format!("kill -{signal} {}", board.process.id()));
        let output = job.wait_with_output().unwrap();
        assert!(
            output.status.code() == Some(1) && printed(&output).contains(message),
            "{}",
            printed(&output)
        );
    }
}

/// As long as an HX8K's, and with its preamble.
pub fn bitstream() -> Vec<u8> {
    [&[0xff, 0, 0, 0xff, 0x7e, 0xaa, 0x99, 0x7e][..], &[0; 135_092]].concat()
}

fn flash(arguments: &str) -> String {
    format!("PATH=$PWD/bin LZWCAM_CACHE=cache $LZWCAM flash {arguments}")
}

#[test]
fn flash_calls_a_programmer_that_suits_the_board_and_then_tries_the_board() {
    let desk = Desk::with(&[("a.bin", &bitstream())]);
    let board = VirtualBoard::start(&desk);
    let verified = "-b ice40_generic --verify flash.bin\n";
    let cases = [
        ("cu", "openFPGALoader", verified),
        ("cu", "iceprog", "flash.bin\n"),
        ("cu-v2", "openFPGALoader", verified),
    ];
    for (kind, programmer, arguments) in cases {
        desk.fake(programmer, r#"echo "$@""#);
        let verdict = desk.ok(&format!(
            "rm -rf cache; {}",
            flash(&format!("a.bin --board {kind} --port {}", board.port))
        ));
        assert!(verdict.starts_with("PASS") && verdict.contains("60 MHz"));
        assert_eq!(desk.read(format!("cache/{programmer}.log")), arguments.as_bytes());
        assert_eq!(desk.read("cache/flash.bin"), bitstream());
    }
    // The board behind the port still works, so only the programmer's words can tell.
    for complaint in
        ["Verification failed at 1a00", "Wait for CDONE FAIL", "Error: block protection is set"]
    {
        desk.fake("openFPGALoader", &format!("echo '{complaint}'"));
        desk.fails(
            &flash(&format!("a.bin --board cu-v2 --port {}", board.port)),
            1,
            "openFPGALoader failed; its log is",
        );
    }
}

#[test]
fn no_programmer_no_permission_no_port_and_no_board_each_get_their_own_advice() {
    let desk = Desk::with(&[("a.bin", &bitstream()), ("notes", b"text")]);
    desk.ok("mkdir cache");
    let (_ours, theirs) = serialport::TTYPort::pair().unwrap();
    let flash_at = |arguments| flash(&format!("{arguments} --port {}", theirs.name().unwrap()));
    desk.fails(&flash_at("a.bin"), 1, "no programmer is installed");
    desk.fake("iceprog", "echo \"Can't find iCE FTDI USB device (vendor_id 0x0403, device_id 0x6010 or 0x6014).\"; exit 2");
    desk.fails(&flash_at("a.bin --board cu-v2"), 1, "install openfpgaloader");
    desk.fails(&flash_at("notes"), 1, "not an iCE40 bitstream");
    desk.fails(&flash_at("a.bin"), 1, "finds no board on USB");
    desk.fake("openFPGALoader", "echo 'unable to open ftdi device: -4 (usb_open() failed)'");
    desk.fails(&flash_at("a.bin --board cu-v2"), 1, "udev rule");
    for arguments in ["--port missing", "a.bin --port missing"] {
        desk.fails(&flash(arguments), 1, "missing: cannot open the serial port: No such file");
    }
    if lzwcam_link::usb::bridges().is_empty() {
        desk.fails(&flash("a.bin"), 1, "no Alchitry Cu found");
        desk.fails("lzwcam compress notes --engine board", 1, "no Alchitry Cu found");
    }
}

#[test]
fn virtual_board_says_that_it_is_building_before_it_does() {
    let desk = Desk::with(&[]);
    desk.fails("PATH=/none LZWCAM_CACHE=cache $LZWCAM virtual-board", 1, "building the board");
}
