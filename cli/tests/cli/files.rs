//! `compress` and `decompress` on the model.

use crate::{Desk, eventually};
use lzwcam_model::{Config, Format, compress};
use lzwcam_testkit::inputs::{noise, prose};
use lzwcam_testkit::{data, peers, printed};
use serde_json::json;
use serialport::SerialPort;
use std::io::Write;
use std::process::Stdio;

fn desk() -> Desk {
    let plain = prose(1, 200_000);
    Desk::with(&[("a", &plain), ("b.Z", &compress(Config::default(), &plain).unwrap())])
}

#[test]
fn compress_names_its_output_keeps_its_input_and_is_a_filter() {
    let desk = desk();
    desk.ok("lzwcam compress a --report r.json && gzip -dc a.Z | cmp - a && lzwcam decompress b.Z && cmp a b");
    assert_eq!(
        desk.json("r.json"),
        json!({ "bytes_in": 200_000, "bytes_out": desk.read("a.Z").len() })
    );
    desk.ok("lzwcam compress a --format pdf --early-change 0 && mv a.lzw c.lzw && mv a.Z d.z");
    desk.ok("lzwcam decompress c.lzw --format pdf --early-change 0 && lzwcam decompress d.z && cmp a c && cmp a d");
    assert_eq!(desk.names(), ["a", "b", "b.Z", "c", "c.lzw", "d", "d.z", "r.json"]);
    desk.ok("cat a | lzwcam compress | lzwcam decompress - -o - | cmp - a && lzwcam compress a -o /dev/null");
}

#[test]
fn odd_names_work() {
    desk().ok(r#"for name in 'two words' -dash $'not\xffutf8'; do
        cp a "./$name" && lzwcam compress -- "$name" && rm "./$name" && lzwcam decompress -- "$name.Z" && cmp a "./$name" || exit 1
    done"#);
}

#[test]
fn a_private_files_copy_is_private() {
    assert_eq!(desk().ok("chmod 600 a && lzwcam compress a && stat -c %a a.Z"), "600\n");
}

#[test]
fn compress_overwrites_only_with_force_and_never_its_input() {
    let desk = desk();
    desk.ok("echo old > a.Z && ln a hard && ln -s a soft");
    desk.fails("lzwcam compress a", 1, "a.Z: already exists; use -f");
    assert_eq!(desk.read("a.Z"), b"old\n");
    for onto in ["-o a", "-o ./hard", "-o soft", "-c >> a", "--report a"] {
        desk.fails(&format!("lzwcam compress -f a {onto}"), 1, "the input file too");
    }
    desk.fails("lzwcam compress -f -o a < a", 1, "the input file too");
    desk.ok("ln -s . here");
    for both in [
        "compress a -o x --report ./x",
        "compress a -f --report here/a.Z",
        "compress a -c --report b.Z >> b.Z",
        "sim a --vcd x --report here/x",
    ] {
        desk.fails(&format!("lzwcam {both}"), 2, "the same file");
    }
    assert_eq!(desk.read("a"), prose(1, 200_000));
    desk.ok("lzwcam compress -f a && cmp a.Z b.Z");
}

#[test]
fn a_failure_or_a_full_disk_leaves_nothing() {
    let desk = desk();
    desk.ok("echo old > kept");
    desk.fails("ulimit -f 20; lzwcam compress a -f -o kept", 1, "kept: File too large");
    assert_eq!(desk.read("kept"), b"old\n");
    desk.fails("lzwcam compress a -c > /dev/full", 1, "standard output: No space left");
    desk.fails("lzwcam compress missing", 1, "missing: No such file");
    desk.fails("lzwcam compress .", 1, "a directory");
    desk.fails("lzwcam compress a -o nowhere/a.Z", 1, "nowhere/a.Z: No such file");
    desk.fails("lzwcam decompress a", 1, "does not end in .Z or .lzw");
}

#[test]
fn a_signal_leaves_nothing() {
    let desk = desk();
    // A shell that runs tests in the background has them ignore Ctrl-C.
    let mut command = desk.command("exec env --default-signal lzwcam compress -o out");
    for signal in ["INT", "TERM"] {
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(&noise(1, 300_000, u8::MAX)).unwrap();
        eventually(|| desk.names().len() == 3);
        desk.ok(&format!("kill -{signal} {}", child.id()));
        assert!(!child.wait().unwrap().success());
        assert_eq!(desk.names(), ["a", "b.Z"]);
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for script in [
        "lzwcam decompress -c b.Z",
        "lzwcam decompress -c b.Z --engine rtl",
        "lzwcam trace $(seq -s. 3000)",
    ] {
        let output = desk().run(&format!("{script} | head -c 1 > /dev/null"));
        assert!(
            output.status.success() && output.stderr.is_empty(),
            "{script}: {}",
            printed(&output)
        );
    }
}

#[test]
fn a_terminal_gets_text_but_no_binary() {
    let packed = |plain| compress(Config::default(), plain).unwrap();
    let desk = Desk::with(&[("text.Z", &packed(b"hello\n")), ("binary.Z", &packed(b"a\0\x1bb"))]);
    let (_ours, theirs) = serialport::TTYPort::pair().unwrap();
    let terminal = theirs.name().unwrap();
    desk.fails(&format!("lzwcam compress -c text.Z > {terminal}"), 1, "not written to a terminal");
    desk.fails(
        &format!("lzwcam decompress -c binary.Z > {terminal}"),
        1,
        "not written to a terminal",
    );
    desk.fails(&format!("lzwcam decompress < {terminal}"), 1, "not read from a terminal");
    desk.ok(&format!(
        "lzwcam decompress -c text.Z > {terminal} && lzwcam compress -cf text.Z > {terminal}"
    ));
}

#[test]
fn max_output_is_the_most_that_is_written() {
    let desk = desk();
    desk.fails(
        "lzwcam decompress b.Z --max-output 199999",
        1,
        "b.Z: the output passes --max-output",
    );
    desk.fails("lzwcam decompress b.Z --max-output 100 --engine rtl", 1, "passes --max-output");
    assert_eq!(desk.run("lzwcam decompress -c b.Z --max-output 1000").stdout.len(), 1000);
    desk.ok("lzwcam decompress b.Z --max-output 200000 && cmp a b");
}

#[test]
fn bad_data_gets_the_file_the_place_and_the_cause() {
    let wide = peers::ncompress(16, &noise(1, 6000, u8::MAX));
    let desk = Desk::with(&[
        ("code.Z", b"\x1f\x9d\x8c\x61\xfe\xff"),
        ("wide.Z", &wide),
        ("pixels", &[1, 2, 9]),
        ("empty.Z", b""),
    ]);
    desk.fails("lzwcam decompress code.Z", 1, "code.Z: byte 4: impossible code");
    desk.fails(
        "lzwcam decompress code.Z --engine rtl",
        1,
        "code.Z: after 1 output bytes: impossible code",
    );
    assert_eq!(desk.run("lzwcam decompress -c code.Z").stdout, b"a");
    desk.fails("lzwcam decompress empty.Z", 1, "empty.Z: byte 0: bad header");
    desk.fails(
        "lzwcam decompress wide.Z --engine verilator",
        1,
        "this stream needs more than 4096 entries; use --engine model",
    );
    desk.fails(
        "lzwcam compress pixels --format gif --min-code-size 3",
        1,
        "pixels: byte 2: this byte is too large",
    );
}

#[test]
fn a_missing_eoi_is_only_a_warning() {
    let desk = Desk::with(&[("a.lzw", &compress(Config::new(Format::Tiff), b"abc").unwrap()[..5])]);
    let output = desk.run("lzwcam decompress a.lzw --format tiff");
    assert!(output.status.success() && printed(&output).contains("warning: a.lzw: byte 5"));
    assert_eq!(desk.read("a"), b"abc");
}

#[test]
fn a_whole_archive_is_named() {
    let desk = Desk::with(&[("a.zip", b"PK\x03\x04rest")]);
    desk.fails("lzwcam decompress a.zip", 1, "a ZIP archive");
    desk.fails(
        "echo a | gzip | lzwcam decompress",
        1,
        "a gzip file, which is not LZW; use gzip -d",
    );
}

#[test]
fn options_that_do_not_go_together_are_bad_usage() {
    let cases = [
        ("compress a --min-code-size 4", "is for gif"),
        ("compress a --format gif --min-code-size 9", "2 to 8"),
        ("compress a --format gif --min-code-size 1", "only for reading"),
        ("compress a --format tiff --early-change 0", "an option of pdf"),
        ("compress a --format pdf --when-full freeze", "can only reset"),
        ("compress a -c -o b", "cannot be used with"),
        ("compress a --port x", "for --engine board"),
        ("compress a --engine board --cam parallel", "use --cam split or banked"),
        ("compress a -b 9", "10..=12"),
        ("compress a -b 11 --format gif --when-full freeze", "can only reset"),
        ("synth --core compressor --cam parallel -o v", "does not fit"),
        ("flash a --bits 10", "has its dictionary already"),
        ("sim a --stall 100", "0..100"),
        ("verilog --core codec -o v --when-full reset", "without --format"),
        ("verilog --core codec -o v --prefix 'a;b'", "a prefix is"),
        ("synth --core board -o v --baud 11000000", "a baud rate is"),
        ("synth --core board -o v --baud 10000000", "FT2232H"),
        ("compress a b.Z -c", "joined"),
        ("compress a b.Z -o c", "one FILE"),
        ("decompress b.Z --size 1X", "a size is"),
        ("decompress b.Z --size 99999999999T", "a size is"),
        ("trace a --entries 256", "more entries than its alphabet"),
    ];
    let desk = desk();
    cases
        .iter()
        .for_each(|(options, message)| desk.fails(&format!("lzwcam {options}"), 2, message));
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs containers/ of the test data: see docs/verification.md"]
    fn a_whole_image_or_document_is_named() {
        for (file, format) in
            [("hopper.gif", "gif"), ("hopper_lzw.tif", "tiff"), ("imagemagick-lzw.pdf", "pdf")]
        {
            let path = data::folder().join("containers").join(file);
            let advice = format!("a whole {} file", format.to_uppercase());
            Desk::with(&[]).fails(
                &format!("lzwcam decompress '{}' --format {format} -o a", path.display()),
                1,
                &advice,
            );
        }
    }
}
