//! `--format recycle`.

use crate::Desk;
use lzwcam_testkit::data;
use lzwcam_testkit::inputs::prose;
use lzwcam_testkit::recycle::CDecoder;

const ENGINES: [&str; 3] = ["model", "rtl", "verilator"];

#[test]
fn every_engine_writes_the_same_and_reads_joined_files_by_their_headers() {
    let desk = Desk::with(&[("a", &prose(1, 1500)), ("b", &prose(2, 700)), ("empty", b"")]);
    let blocks = "--format recycle --bits 10 --delta 3 --row 30 --block 500";
    desk.ok(&format!(
        "lzwcam compress --format recycle a empty && lzwcam compress b {blocks} &&
         cat a.lzr empty.lzr b.lzr > both.lzr && cat a b > plain &&
         lzwcam decompress both.lzr && cmp both plain &&
         lzwcam compress -c --format recycle a b | lzwcam decompress | cmp - plain"
    ));
    for engine in ENGINES {
        desk.ok(&format!(
            "lzwcam compress -c b {blocks} --engine {engine} | cmp - b.lzr &&
             lzwcam compress -c b {blocks} --engine {engine} --cam split | cmp - b.lzr &&
             lzwcam decompress --engine {engine} --report run.json < both.lzr | cmp - plain"
        ));
        assert_eq!(desk.json("run.json")["bytes_in"], desk.read("both.lzr").len());
    }
    assert!(desk.ok(&format!("lzwcam sim b {blocks} --stall 30")).contains("PASS"));
    assert!(desk.ok("lzwcam decompress -t b.lzr --delta 2 2>&1").contains("another delta"));
}

#[test]
fn damage_is_the_same_error_on_every_engine_and_leaves_no_file() {
    let desk = Desk::with(&[("a", &prose(1, 600))]);
    desk.ok("lzwcam compress --format recycle -o good a && rm a");
    let good = desk.read("good");
    let last = good.len() - 1;
    let cases = [
        (good[..last].to_vec(), "cut short"),
        (good[..3].to_vec(), "cut short"),
        ([&good[..last], &[!good[last]]].concat(), "fails its check"),
        ([&good[..], b"junk"].concat(), "bad header"),
        ([&good[..4], &[0xfe, 0x3e], &good[6..]].concat(), "impossible code"),
    ];
    for (stream, cause) in cases {
        std::fs::write(desk.path("a.lzr"), stream).unwrap();
        for engine in ENGINES {
            desk.fails(&format!("lzwcam decompress a.lzr --engine {engine}"), 1, cause);
        }
    }
    for engine in ENGINES {
        desk.fails(&format!("lzwcam decompress good -o a -b 10 --engine {engine}"), 1, "--bits 12");
    }
}

#[test]
fn padding_after_and_between_streams_is_skipped_on_every_engine() {
    let desk = Desk::with(&[("a", &prose(1, 300)), ("zeros", &[0; 70_000]), ("ones", &[0xff; 9])]);
    desk.ok("lzwcam compress --format recycle a && cat a.lzr zeros ones a.lzr ones > both.lzr");
    for engine in ENGINES {
        desk.ok(&format!(
            "lzwcam decompress -f both.lzr --engine {engine} --report run.json 2>&1 | cmp - /dev/null &&
             cat a a | cmp - both"
        ));
        assert_eq!(desk.json("run.json")["bytes_in"], desk.read("both.lzr").len());
        let junk = format!("cat both.lzr a | lzwcam decompress -t --engine {engine}");
        desk.fails(&junk, 1, "bad header");
    }
}

#[test]
fn what_cannot_have_it_says_what_can() {
    let desk = Desk::with(&[("a", b"abab")]);
    for command in ["verilog --core codec", "synth --core board"] {
        desk.fails(&format!("lzwcam {command} --format recycle -o out"), 2, "--core compressor");
    }
    for command in ["compress a", "sim a", "verilog --core compressor -o out"] {
        desk.fails(&format!("lzwcam {command} --format recycle --cam parallel"), 2, "--cam split");
    }
    desk.fails("lzwcam compress a --format recycle --when-full reset", 2, "replace");
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs faults/ of the test data: see docs/verification.md"]
    fn a_stream_from_a_flash_page_is_read() {
        let read = |name: &str| std::fs::read(data::folder().join("faults").join(name)).unwrap();
        let (stream, plain) = (read("padded_ff.lzr"), read("readings.expected"));
        let desk = Desk::with(&[("page.lzr", &stream)]);
        for engine in ENGINES {
            desk.ok(&format!("lzwcam decompress -f page.lzr --engine {engine}"));
            assert!(desk.read("page") == plain);
        }
        assert!(CDecoder::build().read(&stream) == (plain, None));
    }

    #[test]
    #[ignore = "needs faults/ of the test data: see docs/verification.md"]
    fn a_code_on_a_cycle_is_refused() {
        let stream = std::fs::read(data::folder().join("faults/cycle.lzr")).unwrap();
        let desk = Desk::with(&[("cycle.lzr", &stream)]);
        for engine in ENGINES {
            desk.fails(
                &format!("lzwcam decompress cycle.lzr --engine {engine}"),
                1,
                "impossible code",
            );
        }
    }
}
