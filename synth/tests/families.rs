//! Synthesis for each FPGA family. These take minutes, so `.ci/run` has them.

use lzwcam_hdl::{Core, Design};
use lzwcam_synth::families::{FAMILIES, Usage};

#[test]
#[ignore = "slow"]
fn each_of_the_families_maps_the_dictionary_to_block_ram_and_infers_no_latch() {
    for (family, &core) in
        FAMILIES.iter().flat_map(|family| Core::PORTABLE.iter().map(move |core| (family, core)))
    {
        let folder = tempfile::tempdir().unwrap();
        let Usage { registers, block_rams, lut_rams, latches, .. } =
            family.synthesise(&Design::new(core), folder.path()).unwrap();
        // The dictionary has over 80,000 bits, so it is in neither registers nor LUTs.
        let what = format!(
            "{}, {core:?}: {registers} registers, {block_rams} RAMs, {lut_rams} LUT RAMs",
            family.name
        );
        assert!(
            (100..2500).contains(&registers) && block_rams >= 4 && lut_rams < 300 && latches == 0,
            "{what}"
        );
    }
}
