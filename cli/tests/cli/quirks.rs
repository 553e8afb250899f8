//! Streams as other programs leave them.

use crate::Desk;
use crate::board::VirtualBoard;
use lzwcam_model::{Config, Format, compress};
use lzwcam_testkit::inputs::{noise, prose};
use lzwcam_testkit::{containers, data, peers, printed};

fn engines(board: &VirtualBoard) -> [String; 4] {
    ["model", "rtl", "verilator", &format!("board --port {}", board.port)]
        .map(|it| format!("--engine {it}"))
}

/// One code for each byte, 9 bits wide, after a CLEAR; and then `tail`, a string of bits.
fn strip(plain: &[u8], tail: &str) -> Vec<u8> {
    let codes: String = plain.iter().map(|byte| format!("{byte:09b}")).collect();
    let bits = format!("100000000{codes}{tail}");
    let byte =
        |bits: &[u8]| (0..8).fold(0, |byte, at| byte << 1 | bits.get(at).map_or(0, |bit| bit & 1));
    bits.as_bytes().chunks(8).map(byte).collect()
}

#[test]
fn size_reads_the_strips_that_libtiff_reads() {
    // The 254th code is the last of 9 bits, so EOI needs 10.
    let plain = noise(1, 254, u8::MAX);
    let board = VirtualBoard::start(&Desk::with(&[]));
    for tail in ["1".repeat(40), "0".repeat(40), "1000000010000000".into(), String::new()] {
        let stream = strip(&plain, &tail);
        assert_eq!(peers::libtiff_decode(&containers::tiff(254, 1, &stream)), plain);
        let desk = Desk::with(&[("a.lzw", &stream), ("plain", &plain)]);
        for engine in engines(&board) {
            let read = format!("lzwcam decompress a.lzw --format tiff {engine}");
            assert_eq!(desk.ok(&format!("{read} --size 254 -f 2>&1 && cmp a plain && rm a")), "");
            desk.fails(&format!("{read} --size 300"), 1, "a.lzw: ");
        }
    }
    let desk = Desk::with(&[("a.lzw", &compress(Config::new(Format::Gif), &plain).unwrap())]);
    desk.fails(
        "lzwcam decompress a.lzw --format gif --size 255",
        1,
        "after 254 bytes, short of --size, 255",
    );
    desk.ok("cat a.lzw /dev/zero | lzwcam decompress --format gif --size 254 > a; test $(wc -c < a) = 254");
}

#[test]
fn bytes_after_eoi_draw_a_warning_unless_they_are_padding() {
    let stream = compress(Config::new(Format::Tiff), &prose(1, 300)).unwrap();
    let board = VirtualBoard::start(&Desk::with(&[]));
    let tails: [(&[u8], bool); 6] = [
        (b"", false),
        (b"\r\n", false),
        (&[0; 16], false),
        (&[0; 17], true),
        (&stream, true),
        (&[7; 3000], true),
    ];
    for (tail, warns) in tails {
        let desk = Desk::with(&[("a.lzw", &[&stream, tail].concat())]);
        for engine in engines(&board) {
            let said = desk.ok(&format!("lzwcam decompress -f a.lzw --format tiff {engine} 2>&1"));
            let warning = format!(
                "warning: a.lzw: byte {}: {} bytes after the end",
                stream.len(),
                tail.len()
            );
            assert!(
                if warns { said.contains(&warning) } else { said.is_empty() },
                "{engine}: {said}"
            );
            assert_eq!(desk.read("a"), prose(1, 300));
        }
    }
}

#[test]
fn the_software_engine_reads_what_compress_writes_by_default_and_pads_for_tape() {
    let desk = Desk::with(&[("a", &prose(1, 300_000))]);
    desk.ok("compress -c a | lzwcam decompress | cmp - a");
    desk.ok(
        "head -c 3000 a | compress -c | dd of=b.Z bs=10240 conv=sync iflag=fullblock status=none &&
        lzwcam decompress b.Z && gzip -dc b.Z | cmp - b",
    );
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs faults/ of the test data: see docs/verification.md"]
    fn the_collected_faults_give_the_right_bytes() {
        let cases = [
            ("sixteen_bits.Z", "0ce90b96"),
            ("padded.tar.Z", "24d29aba"),
            ("bursts.raw --format raw --engine verilator", "c52c62d0"),
            ("clear_every_2.lzw --format gif --min-code-size 2 --engine verilator", "04600ed1"),
        ];
        let run = |script: &str| {
            let output = Desk::with(&[])
                .run(&format!("cd '{}/faults' && {script}", data::folder().display()));
            assert!(output.status.success() && output.stderr.is_empty(), "{}", printed(&output));
            printed(&output)
        };
        for (arguments, hash) in cases {
            assert!(
                run(&format!("lzwcam decompress -c {arguments} | sha256sum")).starts_with(hash)
            );
        }
        for strip in ["junk_no_eoi", "zeros_no_eoi"] {
            run(&format!(
                "lzwcam decompress -c {strip}.lzw --format tiff --size 1024 | cmp - strip.expected"
            ));
        }
    }
}
