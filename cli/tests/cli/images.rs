//! `wrap` and `unwrap`, against libtiff and giflib.

use crate::Desk;
use lzwcam_model::{Config, Format, compress};
use lzwcam_testkit::inputs::{damage, noise};
use lzwcam_testkit::{containers, peers, printed, quietly};

/// The pixels of an image of one strip with no compression, which libtiff puts after the header.
fn by_libtiff(desk: &Desk, name: &str, order: &str, length: usize) -> Vec<u8> {
    quietly(&desk.path(""), &format!("tiffcp -c none {order} -s -r 9999 {name} plain.tif"));
    desk.read("plain.tif")[8..][..length].to_vec()
}

#[test]
fn libtiff_and_giflib_show_what_wrap_makes() {
    let pixels = noise(1, 60 * 40, 15);
    let desk = Desk::with(&[("pixels", &pixels)]);
    let wrap = |stream: &str, image: &str| {
        desk.ok(&format!(
            "lzwcam compress -c pixels {stream} | lzwcam wrap - {stream} --height 40 -f {image}"
        ))
    };
    for (stage, image, order) in [
        ("", "--width 60", "-L"),
        ("--bits 10", "--width 30 --pixels grey16", "-L"),
        ("", "--width 20 --pixels rgb8", "-L"),
        ("--delta 1 --row 60", "--width 60", "-L"),
        ("--delta 3 --row 60", "--width 20", "-L"),
        ("--samples u16le --row 60", "--width 30", "-L"),
        ("--samples u16be --row 60", "--width 30 --pixels grey16", "-B"),
    ] {
        wrap(&format!("--format tiff {stage}"), &format!("{image} -o a.TIF"));
        assert!(by_libtiff(&desk, "a.TIF", order, pixels.len()) == pixels, "{stage} {image}");
    }
    for size in [4, 8] {
        wrap(&format!("--format gif --min-code-size {size}"), "--width 60 -o a.gif");
        assert!(peers::giflib_decode(&desk.read("a.gif")) == pixels);
    }
}

#[test]
fn wrap_refuses_what_would_not_be_that_picture() {
    let stream = compress(Config::new(Format::Tiff), &noise(1, 600, 255)).unwrap();
    let desk =
        Desk::with(&[("a", &stream), ("cut", &stream[..stream.len() - 1]), ("old.tif", b"")]);
    for (arguments, status, complaint) in [
        ("a --width 30 --height 21 -o b.tif", 1, "are 630 bytes, and the stream gives 600"),
        ("a --width 30 --height 19 -o b.tif", 1, "gives more than that"),
        (
            "a --width 4294967295 --height 4294967295 --pixels rgb8 -o b.tif",
            1,
            "the stream gives 600",
        ),
        ("cut --width 30 --height 20 -o b.tif", 1, "no end code"),
        ("a --width 30 --height 20 -o b.gif", 1, "impossible code"),
        ("a --width 30 --height 20 -o old.tif", 1, "use -f"),
        ("a --width 30 --height 20 -o b.png", 2, "end in .gif"),
        ("a --width 30 --height 20 -o b.tif --format z", 2, "compress with --format tiff"),
        ("a --width 30 --height 20 -o b.tif --delta 1", 2, "--delta 1 --row 30"),
        ("a --width 10 --height 20 -o b.gif --pixels rgb8", 2, "use --format tiff"),
    ] {
        desk.fails(&format!("lzwcam wrap {arguments}"), status, complaint);
    }
}

/// The bytes of all of a file's streams, in order.
fn unwrapped(desk: &Desk, name: &str, engine: &str) -> Vec<u8> {
    desk.ok(&format!(
        "rm -rf parts && lzwcam unwrap {name} -o parts && for part in $(ls parts/*.lzw | sort -V); do
             lzwcam decompress -c $part --config ${{part%lzw}}toml --engine {engine} || exit
         done > all"
    ));
    desk.read("all")
}

#[test]
fn the_hardware_reads_libtiffs_strips_and_tiles_in_each_order_with_each_predictor() {
    const ROW: usize = 96;
    let pixels = noise(2, ROW * 32, 255);
    let desk = Desk::with(&[("pixels", &pixels)]);
    for (kind, bytes) in [("grey8", 1), ("grey16", 2), ("rgb8", 3)] {
        let size = format!("--width {} --height 32 --pixels {kind}", ROW / bytes);
        desk.ok(&format!(
            "lzwcam compress -c pixels --format tiff | lzwcam wrap - {size} -f -o a.tif"
        ));
        for (order, predictor) in [("-L", 1), ("-L", 2), ("-B", 2), ("-8 -B -f lsb2msb", 1)] {
            let plain = by_libtiff(
                &desk,
                "a.tif",
                if order.contains('B') { "-B" } else { "-L" },
                pixels.len(),
            );
            let convert = |layout| {
                desk.ok(&format!("tiffcp -c lzw:{predictor} {order} {layout} a.tif b.tif"))
            };
            convert("-s -r 13");
            assert!(unwrapped(&desk, "b.tif", "rtl") == plain, "{kind} {order} {predictor}");
            convert("-t -w 16 -l 32");
            let column =
                |at| plain.chunks(ROW).flat_map(move |row| &row[at..at + 16 * bytes]).copied();
            let tiles: Vec<_> = (0..ROW).step_by(16 * bytes).flat_map(column).collect();
            assert!(
                unwrapped(&desk, "b.tif", "rtl") == tiles,
                "tiles of {kind} {order} {predictor}"
            );
        }
    }
    desk.ok("tiffcp -c lzw:2 -p separate -r 13 a.tif a.tif b.tif");
    let planes: Vec<_> = (0..3).flat_map(|at| pixels.iter().skip(at).step_by(3)).copied().collect();
    assert!(unwrapped(&desk, "b.tif", "model") == planes.repeat(2));
}

#[test]
fn unwrap_reads_each_frame_of_giflibs_animation_and_an_interlaced_one() {
    let frames = [noise(1, 20 * 9, 1), noise(2, 20 * 9, 1)];
    let image = |(pixels, interlaced): (&Vec<u8>, &str)| {
        let rows = pixels
            .chunks(20)
            .map(|row| row.iter().map(|&it| char::from(b'a' + it)).collect::<String>() + "\n");
        format!("image\n{interlaced}image bits 20 by 9\n{}", rows.collect::<String>())
    };
    let head = "screen width 20\nscreen height 9\nscreen colors 2\nscreen map\nrgb 0 0 0 is a\nrgb 255 255 255 is b\nend\n";
    let text = head.to_owned()
        + &frames.iter().zip(["", "image interlaced\n"]).map(image).collect::<String>();
    let desk = Desk::with(&[("plan", text.as_bytes())]);
    desk.ok("gifbuild < plan > a.gif");
    let interlaced = [0, 8, 4, 2, 6, 1, 3, 5, 7].map(|row| &frames[1][20 * row..][..20]).concat();
    assert_eq!(unwrapped(&desk, "a.gif", "rtl"), [&frames[0][..], &interlaced].concat());
    assert!(String::from_utf8(desk.read("parts/1.toml")).unwrap().contains("interlaced"));
    desk.fails("lzwcam unwrap a.gif -o parts", 1, "0.lzw: already exists");
    desk.fails("lzwcam decompress a.gif -o out", 1, "`lzwcam unwrap");
}

#[test]
fn a_cut_or_foreign_file_is_an_error_and_no_header_can_exhaust_memory() {
    let stream = |format| compress(Config::new(format), &noise(1, 600, 255)).unwrap();
    let files = [
        containers::gif(65535, 65535, 8, &stream(Format::Gif)),
        containers::tiff(65535, 65535, &stream(Format::Tiff)),
    ];
    let unwrap = "ulimit -v 200000; lzwcam unwrap a -o parts";
    for file in files {
        for length in [7, 20, 100, file.len() - 9] {
            Desk::with(&[("a", &file[..length])]).fails(unwrap, 1, "cut short");
        }
        let desk = Desk::with(&[("a", &file)]);
        desk.ok(unwrap);
        desk.fails(
            "lzwcam decompress parts/0.lzw --config parts/0.toml -o b",
            1,
            "short of --size, 4294836225",
        );
        // Each field of the header as large as it can be, and other damage.
        let huge = |at: usize| [&file[..at], &[0xff; 3], &file[at + 3..]].concat();
        for bad in
            (4..150).step_by(2).map(huge).chain((0..20).map(|seed| damage(file.clone(), seed)))
        {
            let output = Desk::with(&[("a", &bad)]).run(unwrap);
            assert!(matches!(output.status.code(), Some(0 | 1)), "{}", printed(&output));
        }
    }
    Desk::with(&[]).fails("lzwcam unwrap /dev/zero -o parts", 1, "neither a GIF nor a TIFF");
}

#[test]
fn wrap_writes_every_tag_of_a_baseline_tiff() {
    let desk = Desk::with(&[("a", b"abcd")]);
    let tags = desk.ok("lzwcam compress -c a --format tiff | lzwcam wrap - --width 2 --height 2 -o a.tif && tiffinfo a.tif 2>&1");
    assert!(tags.contains("Resolution: 1, 1 (unitless)") && !tags.contains("Warning"), "{tags}");
}

#[test]
fn unwrap_takes_a_cameras_raw_pixels_and_those_of_no_stated_kind() {
    let pixels = noise(1, 600, 255);
    let image = containers::tiff(30, 20, &compress(Config::new(Format::Tiff), &pixels).unwrap());
    for change in ["-s 262 32803", "-s 262 34892", "-u 262"] {
        let desk = Desk::with(&[("a.tif", &image)]);
        desk.ok(&format!("tiffset {change} a.tif"));
        assert!(unwrapped(&desk, "a.tif", "model") == pixels, "{change}");
    }
}

#[test]
fn unwrap_with_force_leaves_none_of_an_earlier_images_files() {
    let image = containers::tiff(3, 4, &compress(Config::new(Format::Tiff), &[7; 12]).unwrap());
    let listing = Desk::with(&[("a.tif", &image)])
        .ok("tiffcp -r 1 a.tif b.tif && lzwcam unwrap b.tif -o parts &&
        echo mine > parts/4.toml && lzwcam unwrap -f a.tif -o parts && ls parts");
    assert_eq!(listing, "0.lzw\n0.toml\n4.toml\n");
}
