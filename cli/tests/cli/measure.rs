//! A measurement fails on a core with a fault.

use lzwcam_engine::trials::measure;
use lzwcam_hdl::{Core, Spec};
use lzwcam_link::Host;
use lzwcam_model::{Config, cam::Cam};
use lzwcam_protocol::MAX_BAUD;
use lzwcam_sim::board::SimulatedBoard;
use lzwcam_testkit::line::ClockedLine;
use std::time::Duration;

mod slow {
    use super::*;

    #[test]
    #[ignore = "slow"]
    fn one_stuck_bit_in_the_cams_rams_fails_a_measurement() {
        let (tied, cam) = (Some(Config::default()), Cam::Split);
        let spec =
            Spec { tied, cam, on_board: true, baud: MAX_BAUD, ..Spec::new(Core::Compressor) };
        let design = spec.check().unwrap();
        let sound = lzwcam_export::internals::system(&design);
        let write = "words[write_at] <= port_write_data[23:0]";
        let faulty =
            sound.replace(write, &format!("{write} | (write_at == 9'd77 ? 24'd4096 : 24'd0)"));
        let try_on = |verilog: &str| {
            let pins = SimulatedBoard::from_verilog(verilog, &design).unwrap();
            let mut host = Host::new(ClockedLine::new(pins, Duration::ZERO));
            host.hello().map_err(Into::into).and_then(|board| measure(&mut host, &board))
        };
        let rate = try_on(&sound).unwrap().megabytes_a_second;
        assert!(rate > 0.98 * design.line().clock_hz() as f64 / 1e6, "{rate}");
        assert!(try_on(&faulty).unwrap_err().to_string().starts_with("FAIL"));
    }
}
