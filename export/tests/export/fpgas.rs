//! Synthesis for each FPGA family.

use lzwcam_hdl::Core;
use lzwcam_model::cam::Cam;
use lzwcam_testkit::fpgas::{FPGAS, Usage, designs};

mod slow {
    use super::*;

    /// nextpnr's router may go on for ever over such a carry.
    #[test]
    #[ignore = "slow"]
    fn no_weights_give_a_carry_that_has_one_net_on_both_inputs() {
        for (channels, weights) in [(1, [-1, -5, 0, -1]), (2, [-11, 13, 5, 0])] {
            let config = lzwcam_testkit::signal::config("u8", channels, 0, weights);
            let folder =
                crate::exported(&crate::design(Core::Compressor, Some(config), Cam::Split, 10));
            let script = "read_verilog lzwcam_compressor.v; synth_ice40 -top lzwcam_compressor_predictor; write_blif";
            std::fs::write(folder.path().join("carries.ys"), format!("{script} netlist")).unwrap();
            lzwcam_testkit::quietly(folder.path(), "yosys -q carries.ys");
            let netlist = std::fs::read_to_string(folder.path().join("netlist")).unwrap();
            let inputs = |line: &str| {
                line.split_once(" SB_CARRY ")?
                    .1
                    .split_once(" I0=")?
                    .1
                    .split_once(" I1=")
                    .map(|(a, b)| a == b && !a.starts_with('$'))
            };
            let doubled: Vec<_> = netlist.lines().filter_map(inputs).collect();
            assert!(doubled.len() > 30 && !doubled.contains(&true), "{weights:?}");
        }
    }

    #[test]
    #[ignore = "slow"]
    fn each_of_the_families_maps_the_dictionary_to_block_ram_and_infers_no_latch() {
        for (family, design) in
            FPGAS.iter().flat_map(|family| designs().into_iter().map(move |it| (family, it)))
        {
            let folder = tempfile::tempdir().unwrap();
            let Usage { registers, block_rams, lut_rams, latches, .. } =
                family.map_rams(&design, folder.path()).unwrap();
            // The dictionary has over 40,000 bits, so it is in neither registers nor LUTs.
            let what = format!(
                "{}, {}: {registers} registers, {block_rams} RAMs, {lut_rams} LUT RAMs",
                family.name,
                design.options()
            );
            assert!(
                (100..2500).contains(&registers)
                    && block_rams >= 4
                    && lut_rams < 300
                    && latches == 0,
                "{what}"
            );
        }
    }
}
