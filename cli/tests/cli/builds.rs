//! Real builds, against the published figures. The clocks hold for Debian 12's yosys and nextpnr.

use crate::Desk;
use lzwcam_export::{Flow, figures};
use lzwcam_hdl::{Core, Design};
use lzwcam_link::message::Job;
use lzwcam_link::{Direction, Host};
use lzwcam_model::{Config, Format, compress};
use lzwcam_sim::board::{Board, ClockedLine};
use lzwcam_synth::build;
use lzwcam_testkit::inputs::prose;
use std::path::Path;
use std::time::Duration;

/// Builds each flow of a design with its median seed. Cells may pass their figure by 2%, and the
/// clock may fall 10% under its own.
fn assert_published(design: &Design, flows: &[Flow], folder: &Path) {
    let published = figures::nearest(design).filter(|it| it.options == design.options());
    let published = published.unwrap_or_else(|| panic!("{} has no figures", design.options()));
    for &flow in flows {
        let (seed, megahertz) = published.median(flow).unwrap();
        let report = build(design, folder, seed, flow).unwrap();
        let fits = flow == Flow::Bare || report.lcs <= published.cells + published.cells / 50;
        assert!(
            fits && report.brams == published.rams
                && report.flow == flow
                && report.fmax_mhz >= 0.9 * megahertz,
            "{report:?} against {published:?}"
        );
    }
}

/// Every second design, so that two threads share the work. The default board has a test of its own.
fn assert_half_published(half: usize) {
    let cores = figures::published().into_iter().filter(|(it, _)| *it != Design::new(Core::Board));
    for (design, flows) in cores.skip(half).step_by(2) {
        assert_published(&design, flows, tempfile::tempdir().unwrap().path());
    }
}

#[test]
#[ignore = "slow"]
fn half_of_the_cores_keep_their_published_sizes_and_clocks() {
    assert_half_published(0);
}

#[test]
#[ignore = "slow"]
fn the_other_half_do_too() {
    assert_half_published(1);
}

/// icebox_vlog declares each port in the module's header and again as a wire, which Verilog allows
/// only if the header has the bare names.
fn with_plain_ports(netlist: &str) -> String {
    let (ports, body) = netlist.split_once("module chip (").unwrap().1.split_once(");").unwrap();
    let names = ports.replace("input ", "").replace("output ", "");
    format!("module chip ({names});\n{};{body}", ports.replace(',', ";"))
}

#[test]
#[ignore = "slow"]
fn the_bitstream_itself_compresses_and_decompresses_at_its_pins() {
    let desk = Desk::with(&[]);
    assert_published(&Design::new(Core::Board), &[Flow::Refined], &desk.path("out"));
    assert_eq!(desk.json("out/report.json")["clock_mhz"], 60.0);
    let netlist = desk.ok("iceunpack out/lzwcam_board.bin chip.asc && icebox_vlog -s -d cb132 -p out/lzwcam_board.pcf chip.asc");
    let cells = desk.ok(
        r#"cat "$(dirname "$(realpath "$(command -v yosys)")")/../share/yosys/ice40/cells_sim.v""#,
    );
    let netlist = with_plain_ports(&netlist).replace("SB_PLL40_CORE", "pll_stand_in");
    let verilog =
        ["`define NO_ICE40_DEFAULT_ASSIGNMENTS", &cells, &netlist, include_str!("bitstream.v")]
            .join("\n");
    let board = Board::from_verilog(&verilog, &Design::new(Core::Board)).unwrap();
    let mut host = Host::new(ClockedLine::new(board, Duration::ZERO));
    for (format, length) in [
        (Format::Z, 3000),
        (Format::Gif, 100),
        (Format::Tiff, 100),
        (Format::Pdf, 100),
        (Format::Raw, 100),
    ] {
        let (config, plain) = (Config::new(format), prose(1, length));
        let (mut stream, mut restored) = (Vec::new(), Vec::new());
        host.run(Job { direction: Direction::Compress, config }, &mut &plain[..], &mut stream)
            .unwrap();
        assert_eq!(stream, compress(config, &plain).unwrap());
        host.run(Job { direction: Direction::Decompress, config }, &mut &stream[..], &mut restored)
            .unwrap();
        assert_eq!(restored, plain);
    }
}
