//! Real builds, with the default seeds. The clocks hold for Debian 12's yosys and nextpnr.

use crate::Desk;
use lzwcam_hdl::Baud;
use lzwcam_link::message::Job;
use lzwcam_link::{Direction, Host};
use lzwcam_model::{Config, Format, compress};
use lzwcam_sim::board::{Board, ClockedLine};
use lzwcam_testkit::inputs::prose;
use std::time::Duration;

/// Cell counts are exact, and may pass their budget by 2%.
fn synth(desk: &Desk, options: &str, budget: u64, rams: u64, megahertz: f64) {
    desk.ok(&format!("lzwcam synth --core {options} -o out"));
    let report = desk.json("out/report.json");
    let fits = report["lcs"].as_u64().unwrap() <= budget + budget / 50 && report["brams"] == rams;
    assert!(fits && report["fmax_mhz"].as_f64().unwrap() >= megahertz, "{options}: {report}");
}

#[test]
#[ignore = "slow"]
fn each_core_keeps_its_size_and_its_clock() {
    let desk = Desk::with(&[]);
    synth(&desk, "compressor --format z", 2024, 30, 72.0);
    synth(&desk, "decompressor --format z", 821, 29, 75.0);
    synth(&desk, "compressor", 2182, 30, 65.0);
    synth(&desk, "decompressor", 1016, 29, 65.0);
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
    synth(&desk, "board", 4964, 32, 60.0);
    assert_eq!(desk.json("out/report.json")["clock_mhz"], 60.0);
    let netlist = desk.ok("iceunpack out/lzwcam_board.bin chip.asc && icebox_vlog -s -d cb132 -p out/lzwcam_board.pcf chip.asc");
    let cells = desk.ok(
        r#"cat "$(dirname "$(realpath "$(command -v yosys)")")/../share/yosys/ice40/cells_sim.v""#,
    );
    let netlist = with_plain_ports(&netlist).replace("SB_PLL40_CORE", "pll_stand_in");
    let verilog =
        ["`define NO_ICE40_DEFAULT_ASSIGNMENTS", &cells, &netlist, include_str!("bitstream.v")]
            .join("\n");
    let board = Board::from_verilog(&verilog, Baud::default()).unwrap();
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
