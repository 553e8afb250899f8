//! Synthesis for each FPGA family.

use lzwcam_testkit::fpgas::{FPGAS, Usage, designs};

mod slow {
    use super::*;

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
