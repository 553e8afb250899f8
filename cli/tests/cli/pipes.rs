//! Standard streams that are non-blocking, or stay open.

use crate::{Desk, eventually};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, compress};
use lzwcam_testkit::inputs::{noise, prose, segments};
use lzwcam_testkit::recycle::{CDecoder, configs};
use std::fs::File;
use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::thread;
use std::time::Duration;

/// Runs a program whose input is empty at first, and whose output is full at first. Both are
/// non-blocking, and standard error joins the output. Returns its exit status and its output.
fn between_slow_pipes(mut command: Command, input: &[u8]) -> (Option<i32>, Vec<u8>) {
    let ((stdin, mut feed), (mut drain, mut stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
    rustix::io::ioctl_fionbio(&stdin, true).unwrap();
    rustix::io::ioctl_fionbio(&stdout, true).unwrap();
    let filler: usize = std::iter::from_fn(|| stdout.write(&[0; 4096]).ok()).sum();
    command.stdin(stdin).stderr(stdout.try_clone().unwrap()).stdout(stdout);
    let mut child = command.spawn().unwrap();
    drop(command);
    let (pause, mut output) = (|| thread::sleep(Duration::from_millis(200)), Vec::new());
    thread::scope(|scope| {
        pause();
        scope.spawn(move || feed.write_all(input));
        pause();
        drain.read_to_end(&mut output).unwrap();
    });
    (child.wait().unwrap().code(), output.split_off(filler))
}

#[test]
fn a_non_blocking_pipe_is_waited_for() {
    let (plain, short) = (noise(1, 300_000, u8::MAX), prose(1, 300));
    let stream = compress(Config::new(Format::Recycle), &plain).unwrap();
    let desk = Desk::with(&[]);
    let cases: [(&str, &[u8]); 8] = [
        ("compress", &plain),
        ("compress --block 1000", &plain),
        ("decompress", &stream),
        ("compress -v --engine rtl", &short),
        ("sim -", &short),
        ("completions bash", b""),
        ("compress --help", b""),
        ("compress --no-such-option", b""),
    ];
    for (arguments, input) in cases {
        std::fs::write(desk.path("input"), input).unwrap();
        let usual = desk.run(&format!("lzwcam {arguments} < input 2>&1"));
        let slow = between_slow_pipes(desk.command(&format!("lzwcam {arguments}")), input);
        assert!(slow == (usual.status.code(), usual.stdout), "{arguments}");
    }
    assert!(between_slow_pipes(CDecoder::build().command(), &stream) == (Some(0), plain));
}

#[test]
fn each_segment_of_a_live_pipe_comes_out_as_it_arrives() {
    let (desk, peer) = (Desk::with(&[]), CDecoder::build());
    // The first makes a stream that is shorter than some files' magic numbers.
    let pieces = [vec![1], prose(1, 700), vec![2], Vec::new()];
    let config = configs()[0].with_bits(10).unwrap();
    for mut command in [peer.command(), desk.command("lzwcam decompress")] {
        let seen = File::create(desk.path("seen")).unwrap();
        let mut child = command.stdin(Stdio::piped()).stdout(seen).spawn().unwrap();
        for (at, segment) in segments(config, Cam::Banked, &pieces).iter().enumerate() {
            child.stdin.as_ref().unwrap().write_all(segment).unwrap();
            eventually(|| desk.read("seen") == pieces[..=at].concat());
        }
        assert!(child.wait().unwrap().success());
    }
}
