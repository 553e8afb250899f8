use lzwcam_model::cam::{BankedCam, Dictionary, FastCam, ParallelCam};
use lzwcam_model::{Config, Encoder};
use lzwcam_testkit::inputs::{any_job, cam_overflow};
use lzwcam_testkit::{peers, property};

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
