//! `--samples` and `--channels`.

use crate::Desk;
use lzwcam_model::{Config, Samples};
use lzwcam_testkit::samples::{coded, signal};

fn desk() -> Desk {
    let config = Config::default().with_samples(Samples::Be24, 3).unwrap();
    let plain = [signal(config, 1, 400), vec![7]].concat();
    Desk::with(&[("a", &plain), ("coded", &coded(&plain, Samples::Be24, 3))])
}

#[test]
fn every_engine_writes_the_same_stream_and_gzip_gives_the_coded_bytes() {
    let (desk, options) = (desk(), "--samples U24BE --channels 3 --bits 10 --cam split");
    desk.ok(&format!("lzwcam compress a {options} --block 300 && gzip -dc a.Z | cmp - coded"));
    for engine in ["model", "rtl", "verilator"] {
        desk.ok(&format!(
            "lzwcam compress -c a {options} --block 300 --engine {engine} | cmp - a.Z &&
             lzwcam decompress -c a.Z {options} --engine {engine} | cmp - a"
        ));
    }
}

#[test]
fn a_recycle_stream_needs_no_option_to_be_read() {
    let desk = desk();
    desk.ok("head -c 40000 /dev/zero >> a; lzwcam compress a --format recycle --samples logic16 --bits 10");
    desk.ok("for e in model verilator; do lzwcam decompress -c a.lzr --engine $e | cmp - a || exit; done");
    let warning = desk.ok("lzwcam decompress -c a.lzr --samples s16le 2>&1 > b; cmp a b");
    assert!(warning.contains("another type of sample"));
}

#[test]
fn samples_of_a_byte_are_a_delta() {
    desk().ok("lzwcam compress -c a --samples u8 --channels 3 --row 9 | cmp - <(lzwcam compress -c a --delta 3 --row 9)");
}

#[test]
fn what_cannot_work_is_refused_with_a_remedy() {
    let desk = desk();
    for (arguments, message) in [
        ("compress a --samples s16le --channels 33", "1 to 32 channels"),
        ("compress a --samples logic8 --channels 2", "1 to 1 channels"),
        ("compress a --channels 2", "--samples"),
        ("compress a --samples s16le --delta 2", "cannot be used with"),
        ("compress a --samples s24le --block 1000", "a multiple of 3 bytes"),
        ("compress a --samples logic8 --row 8", "samples that are numbers"),
        ("compress a --samples s16le --lanes 2", "leave out --lanes"),
        ("verilog --core compressor --samples s16le -o v", "needs --format"),
        ("verilog --core codec --format z --samples s16le -o v", "use --core compressor"),
    ] {
        desk.fails(&format!("lzwcam {arguments}"), 2, message);
    }
    desk.fails(
        "printf '\\376' | lzwcam compress | lzwcam decompress --samples s16le -o b",
        1,
        "broken sample",
    );
}
