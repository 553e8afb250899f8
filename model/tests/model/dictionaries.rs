use lzwcam_model::cam::{BankedCam, Cam, Dictionary, FastCam, ParallelCam};
use lzwcam_model::{Config, Encoder, decompress};
use lzwcam_testkit::inputs::{any_job, cam_overflow};
use lzwcam_testkit::{data, peers, property};

fn encode(config: Config, dictionary: impl Dictionary, plain: &[u8]) -> (Vec<u8>, u64) {
    crate::encode(Encoder::with(config, dictionary, ()), [plain])
}

#[test]
fn the_cams_agree_unless_a_string_is_dropped() {
    property(200, any_job(12, 40_000), |(config, plain)| {
        let banked = encode(config, BankedCam::default(), &plain);
        assert_eq!(encode(config, FastCam::default(), &plain), banked);
        assert!(banked.1 > 0 || encode(config, ParallelCam::default(), &plain) == banked);
    });
}

#[test]
fn an_overflow_changes_the_bytes_and_leaves_them_valid() {
    let (config, plain) = (Config::default(), cam_overflow());
    let (banked, parallel) = (
        encode(config, BankedCam::default(), &plain),
        encode(config, ParallelCam::default(), &plain),
    );
    assert!(banked.1 >= 5 && parallel.1 == 0 && banked.0 != parallel.0);
    assert_eq!(encode(config, FastCam::default(), &plain), banked);
    peers::assert_restored(config, &banked.0, &plain);
}

/// The model's search panics if two slots hit. Short periods of few letters bring a string back
/// while its insert is still on the way, which is how it could come to be stored twice.
#[test]
fn two_slots_of_the_split_cam_never_hit_at_once() {
    property(300, (10..=12u8, crate::short_periods(40)), |(bits, plain)| {
        let config = Config::default().with_bits(bits).unwrap();
        let (stream, _) = encode(config, Cam::Split.dictionary_for(config), &plain);
        assert!(decompress(config, &stream).unwrap() == plain);
    });
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn the_split_cam_costs_under_one_percent() {
        for name in ["canterbury", "calgary"] {
            let files = data::corpus(name);
            let [banked, split] = [Cam::Banked, Cam::Split].map(|cam| {
                let size = |plain| {
                    crate::encode(Encoder::for_cam(Config::default(), cam), [plain]).0.len()
                };
                files.iter().map(|(_, plain)| size(&plain[..])).sum::<usize>()
            });
            assert!(split * 100 <= banked * 101, "{name}: {split} against {banked}");
        }
    }
}
