use crate::{Rig, all_rigs};
use lzwcam_model::Config;
use lzwcam_sim::Engine;
use lzwcam_testkit::{data, peers};

#[test]
#[ignore = "needs LZWCAM_TEST_DATA"]
fn every_file_passes_lockstep_and_gzip_at_a_byte_per_clock() {
    let (mut rig, config) = (Rig::new(Engine::Verilator), Config::default());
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
#[ignore = "needs LZWCAM_TEST_DATA"]
fn every_file_passes_lockstep_on_the_codec_and_the_parallel_cam() {
    for mut rig in all_rigs().into_iter().skip(1).take(2) {
        data::corpora()
            .iter()
            .for_each(|(_, plain)| drop(rig.round_trip(Config::default(), plain)));
    }
}

#[test]
#[ignore = "needs LZWCAM_TEST_DATA"]
fn other_encoders_streams_decode_to_their_hashes() {
    let fast = all_rigs().into_iter().take(2).map(|rig| (rig, usize::MAX));
    for (mut rig, most) in fast.chain([(Rig::new(Engine::Rtl), 100_000)]) {
        for stream in data::streams().iter().filter(|stream| stream.decoded_len < most) {
            let (plain, outcome) = rig.decompress(stream.config, &stream.bytes);
            stream.check(&plain, outcome.fault);
        }
    }
}
