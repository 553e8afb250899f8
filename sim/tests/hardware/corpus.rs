use crate::{Rig, all_rigs, pairs};
use lzwcam_hdl::Core;
use lzwcam_model::Config;
use lzwcam_model::cam::Cam;
use lzwcam_sim::Simulator;
use lzwcam_testkit::{data, peers};

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn every_file_passes_lockstep_and_gzip_at_a_byte_per_clock() {
        let (mut rig, config) = (Rig::new(Simulator::Verilator), Config::default());
        for name in ["canterbury", "calgary", "artificial"] {
            let (mut bytes, mut clocks) = (0, [0; 2]);
            for (_, plain) in data::corpus(name) {
                let (stream, cycles) = rig.round_trip(config, &plain);
                peers::assert_restored(config, &stream, &plain);
                assert!(rig.decompress(config, &peers::ncompress(12, &plain)).0 == plain);
                (bytes, clocks) =
                    (bytes + plain.len() as u64, [0, 1].map(|way| clocks[way] + cycles[way]));
            }
            let percent = if name == "artificial" { 115 } else { 103 };
            assert!(
                clocks.iter().all(|clocks| clocks * 100 <= bytes * percent),
                "{name}: {clocks:?} for {bytes}"
            );
        }
    }

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn every_file_passes_lockstep_on_every_core() {
        for mut rig in all_rigs().filter(|rig| rig.bits == 12).skip(1) {
            data::corpora()
                .iter()
                .for_each(|(_, plain)| drop(rig.round_trip(Config::default(), plain)));
        }
    }

    #[test]
    #[ignore = "needs streams/ of the test data: see docs/verification.md"]
    fn other_encoders_streams_decode_to_their_hashes() {
        let fast = [
            Rig::new(Simulator::Verilator),
            Rig::of(Simulator::Verilator, &[Core::Codec], Cam::Banked, 12),
        ]
        .into_iter()
        .map(|rig| (rig, usize::MAX));
        for (mut rig, most) in fast.chain([(Rig::new(Simulator::Rtl), 100_000)]) {
            for stream in data::streams().iter().filter(|stream| stream.decoded_len < most) {
                let (plain, outcome) = rig.decompress(stream.config, &stream.bytes);
                stream.check(&plain, outcome.fault);
            }
        }
    }

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn each_size_takes_canterbury_at_nearly_a_byte_a_clock() {
        for mut rig in pairs().filter(|rig| rig.cam != Cam::Parallel) {
            let (mut bytes, mut clocks, config) = (0, [0; 2], rig.z());
            for (_, plain) in data::corpus("canterbury") {
                let (stream, cycles) = rig.round_trip(config, &plain);
                peers::assert_restored(config, &stream, &plain);
                (bytes, clocks) =
                    (bytes + plain.len() as u64, [0, 1].map(|way| clocks[way] + cycles[way]));
            }
            // The smallest split CAM sweeps twice the rows that the smallest banked one does.
            let per_thousand =
                if (rig.cam, config.bits()) == (Cam::Split, 10) { 1043 } else { 1040 };
            assert!(
                clocks.iter().all(|clocks| clocks * 1000 <= bytes * per_thousand),
                "{config:?}: {clocks:?} for {bytes}"
            );
        }
    }
}
