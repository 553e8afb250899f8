use crate::{as_z, design, designs, exported};
use lzwcam_export::{verilog, write_kit};
use lzwcam_hdl::{Core, Design, Prefix};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, Samples};
use lzwcam_testkit::quietly;
use std::collections::HashSet;

#[test]
fn verilators_strictest_lint_is_silent() {
    for design in designs().into_iter().chain([design(Core::Codec, None, Cam::Parallel, 12)]) {
        // Warnings go to standard error. From 5.024, standard output has a summary.
        quietly(
            exported(&design).path(),
            &format!("verilator --lint-only -Wall {}.v", design.top()),
        );
    }
}

#[test]
fn the_export_lints_before_or_after_a_file_with_a_timescale() {
    let folder = exported(&Design::new(Core::Codec));
    std::fs::write(folder.path().join("mine.v"), "`timescale 1ns / 1ps\nmodule mine;\nendmodule\n")
        .unwrap();
    for files in ["mine.v lzwcam_codec.v", "lzwcam_codec.v mine.v"] {
        quietly(folder.path(), &format!("verilator --lint-only -Wall -Wno-MULTITOP {files}"));
    }
}

#[test]
fn the_text_is_the_same_each_time_with_each_module_once_and_no_dollar_or_initial_value() {
    for design in designs() {
        let text = verilog(&design);
        assert_eq!(text, verilog(&design));
        assert!(!text.contains('$') && !text.contains("initial") && !text.contains("SB_"));
        assert!(!text.lines().any(|line| line.trim().starts_with("reg ") && line.contains('=')));
        let modules: Vec<_> =
            text.split("\nmodule ").skip(1).map(|module| module.split_once(' ').unwrap()).collect();
        assert!(modules.iter().all(|(name, _)| name.starts_with(&design.top())));
        let bodies: HashSet<_> =
            modules.iter().map(|(_, body)| body.split("endmodule").next()).collect();
        assert_eq!(bodies.len(), modules.len());
        assert!(text.contains(&design.command()) && text.contains("MIT OR Apache-2.0"));
    }
}

#[test]
fn the_ports_are_those_that_users_rely_on() {
    let ports = |design: Design| {
        let ports = design.ports().into_iter();
        ports.map(|port| format!("{}:{}", port.name, port.bits)).collect::<Vec<_>>().join(" ")
    };
    let streams = |input: usize, output: usize| {
        let side = |side, bytes| {
            let bits = 8 * bytes;
            format!(
                "{side}_tdata:{bits} {side}_tkeep:{bytes} {side}_tvalid:1 {side}_tready:1 {side}_tlast:1"
            )
        };
        format!("{} {} m_axis_tuser:1 error_code:3", side("s_axis", input), side("m_axis", output))
    };
    let (cfg, pdf) =
        ("cfg_format:3 cfg_min_code_size:4 cfg_early_change:1", Config::new(Format::Pdf));
    assert_eq!(
        ports(Design::new(Core::Compressor)),
        format!("clk:1 rst:1 {cfg} cfg_when_full:2 {} cam_dropped:16", streams(1, 2))
    );
    assert_eq!(
        ports(Design::new(Core::Decompressor)),
        format!("clk:1 rst:1 {cfg} {}", streams(2, 1))
    );
    assert_eq!(
        ports(design(Core::Codec, Some(pdf), Cam::Banked, 12)),
        format!("clk:1 rst:1 cfg_decompress:1 {} cam_dropped:16", streams(1, 1))
    );
    assert_eq!(
        ports(lzwcam_hdl::Spec::on_board(Core::Codec).check().unwrap()),
        "clk:1 rst_n:1 rx:1 tx:1 leds:8"
    );
}

#[test]
fn every_core_and_a_second_of_one_kind_live_in_one_project() {
    let second =
        as_z(Core::Compressor).with(|spec| spec.prefix = "camera".parse().unwrap()).unwrap();
    let (folder, mut compile) =
        (exported(&second), "iverilog -g2005 -Wall -o all camera_compressor.v".to_owned());
    for &core in Core::ALL {
        write_kit(&Design::new(core), &[], folder.path()).unwrap();
        compile += &format!(" lzwcam_{}.v", core.name());
    }
    assert_eq!(quietly(folder.path(), &compile), b"");
}

#[test]
fn a_prefix_is_an_identifier_and_nothing_else() {
    for bad in ["", "9a", "a b", "a;b", "../a", "a$", "a\nb", "é", "@TOP@"] {
        assert!(bad.parse::<Prefix>().is_err(), "{bad:?}");
    }
}

#[test]
fn each_module_has_its_doc_comment_and_each_top_level_port_its_meaning() {
    for design in
        designs().into_iter().chain([lzwcam_hdl::Spec::on_board(Core::Codec).check().unwrap()])
    {
        let text = verilog(&design);
        let lines: Vec<_> = text.lines().filter(|line| !line.starts_with("(* lzwcam")).collect();
        for pair in lines.windows(2).filter(|pair| pair[1].starts_with("module ")) {
            assert!(pair[0].starts_with("// "), "{}", pair[1]);
        }
        let top = text.rsplit("\nmodule ").next().unwrap();
        for port in design.ports() {
            let declares = |line: &&str| line.split([' ', ',']).any(|word| word == port.name);
            assert!(top.lines().find(declares).unwrap().ends_with(&format!("// {}", port.meaning)));
        }
        assert!(text.contains("// A FIFO of registers that shift towards the output."));
    }
}

#[test]
fn outside_yosys_no_ram_has_a_part_of_a_word_written() {
    let folder =
        exported(&design(Core::Compressor, Some(Config::new(Format::Recycle)), Cam::Split, 12));
    let parts = |options| {
        let text = quietly(folder.path(), &format!("verilator -E {options} lzwcam_compressor.v"));
        String::from_utf8(text).unwrap().matches("[write_address][").count()
    };
    assert_eq!([parts(""), parts("-DYOSYS")], [0, 15]);
}

#[test]
fn the_data_sheet_has_the_figures_of_its_own_core() {
    let config = Config::new(Format::Recycle).with_samples(Samples::Le24, 1).unwrap();
    let design = design(Core::Compressor, Some(config), Cam::Split, 12);
    let sheet =
        std::fs::read_to_string(exported(&design).path().join("lzwcam_compressor.md")).unwrap();
    let timing = design.timing(lzwcam_protocol::Direction::Compress);
    for fact in [
        "at most 1.667 n + 17 bytes. Noise changes its size by +27%".into(),
        format!("a restart, costs {} clocks", timing.packet),
        format!("a FIFO of {} beats", timing.backlog()),
        "| hx8k | at most ".into(),
        "hold `rst` for 15 µs".into(),
    ] {
        assert!(sheet.contains(&fact), "{fact}: {sheet}");
    }
    assert!((0..9000).all(|n| 1000 * config.compress_bound(n, 0) <= 1667 * n + 17_000));
}
