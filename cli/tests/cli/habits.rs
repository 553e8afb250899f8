//! What a user of gzip expects.

use crate::Desk;
use lzwcam_testkit::inputs::prose;
use lzwcam_testkit::printed;

fn desk() -> Desk {
    Desk::with(&[("a", &prose(1, 30_000)), ("b", b"bbbbbbbb")])
}

#[test]
fn tar_uses_it_both_ways() {
    desk().ok("tar -I 'lzwcam compress' -cf all.TAZ a b && mkdir out && tar -I 'lzwcam compress' -xf all.TAZ -C out &&
        cmp a out/a && lzwcam decompress all.TAZ && gzip -dc < all.TAZ | cmp - all.tar");
}

#[test]
fn each_of_several_files_is_on_its_own() {
    let desk = desk();
    let output = desk.run("lzwcam compress -k a missing b");
    assert!(output.status.code() == Some(1) && printed(&output).contains("missing: No such file"));
    desk.ok("mv b.Z c.LZW && lzwcam compress -dc a.Z c.LZW | cmp - <(cat a b) && lzwcam decompress -k c.LZW && cmp b c");
}

#[test]
fn test_writes_nothing_and_verbose_and_quiet_say_more_and_less() {
    let desk = desk();
    assert_eq!(desk.ok("lzwcam compress -v b 2>&1"), "b: 8 to 8 bytes, 0.0% saved: wrote b.Z\n");
    desk.ok(r"printf '\x1f\x9d\x8c\x61\xfe\xff' > bad.Z; lzwcam compress -c b --format tiff | head -c 5 > cut");
    let before = desk.names();
    assert_eq!(
        desk.ok("lzwcam compress -t b.Z 2>&1 && lzwcam decompress -tv b.Z 2>&1"),
        "b.Z: 8 to 8 bytes, 0.0% saved: OK\n"
    );
    assert!(desk.ok("lzwcam decompress -t cut --format tiff 2>&1").contains("warning"));
    assert_eq!(desk.ok("lzwcam decompress -vtqq cut --format tiff 2>&1"), "");
    assert_eq!(desk.names(), before);
    desk.fails("lzwcam compress -tq bad.Z b.Z", 1, "bad.Z: byte 4: impossible code");
}

#[test]
fn the_output_has_the_inputs_time_and_where_allowed_its_owner() {
    let listing = desk()
        .ok("touch -d '2001-02-03 04:05:06.7' a; chown 12:34 a 2> /dev/null; chmod 640 a
        lzwcam compress a && lzwcam decompress a.Z -o c && stat -c '%y %u %g %a' a a.Z c | uniq");
    assert!(
        listing.lines().count() == 1 && listing.starts_with("2001-02-03 04:05:06.7"),
        "{listing}"
    );
}

#[test]
fn force_replaces_a_link_at_a_derived_name_and_follows_one_that_is_given() {
    let desk = desk();
    desk.ok("ln -s b a.Z && lzwcam compress -f a && test ! -L a.Z && mv a c && ln -s b a &&
        lzwcam decompress -f a.Z && test ! -L a && cmp a c");
    assert_eq!(desk.read("b"), b"bbbbbbbb");
    desk.ok("ln -s b given && lzwcam compress -f a -o given && test -L given && cmp b a.Z");
}

#[test]
fn sizes_take_the_suffixes_of_head() {
    let desk = desk();
    for (size, bytes) in [("2K", 2048), ("2k", 2048), ("2KiB", 2048), ("2kB", 2000), ("0", 0)] {
        assert_eq!(desk.ok(&format!("lzwcam compress -c a > a.Z && lzwcam decompress -c a.Z --size {size} --max-output 1M")).len(), bytes);
    }
}

#[test]
fn every_named_value_is_taken_in_any_letter_case() {
    let (desk, mut tried) = (desk(), 0);
    for command in desk.subcommands() {
        // In the short help, an option's entry starts with its name and lists its values.
        let help = desk.ok(&format!("lzwcam {command} -h")).replace("\n  <", "\n  -- <");
        let words: Vec<_> = help.split_whitespace().collect();
        for at in (1..words.len()).filter(|&at| words[at] == "values:") {
            let names = |pair: &&[&str]| pair[0].starts_with("--") && pair[1].starts_with('<');
            let option = words[..at].windows(2).rfind(names).unwrap()[0].trim_end_matches('-');
            let list = words[at + 1..].join(" ");
            for value in list.split_once(']').unwrap().0.to_uppercase().split(", ") {
                desk.ok(&format!("lzwcam {command} {option} {value} --help"));
                tried += 1;
            }
        }
    }
    assert!(tried > 100, "{tried}");
    desk.ok("lzwcam compress -c b --format Z --cam Split --engine RTL --when-full ReSet |
        cmp - <(lzwcam compress -c b --format z --cam split --when-full reset)");
    desk.fails("lzwcam compress --cam Splat --help", 2, "invalid value");
}

#[test]
fn a_huge_file_is_streamed_by_sim() {
    let desk = Desk::with(&[]);
    desk.ok("truncate -s 100G huge");
    // The waveform grows as the core takes bytes, so this ends only if it has begun to.
    let begun =
        desk.ok("ulimit -v 2000000; lzwcam sim huge --vcd /dev/stdout | grep -cm 2000 '^#'; true");
    assert_eq!(begun, "2000\n");
}
