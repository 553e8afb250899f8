use lzwcam_model::cam::{BankedCam, Dictionary, FastCam, ParallelCam};
use lzwcam_model::{Config, Encoder};
use lzwcam_testkit::inputs::{any_job, cam_overflow, noise, prose, top_byte};
use lzwcam_testkit::{peers, property};

fn encode(config: Config, dictionary: impl Dictionary, plain: &[u8]) -> (Vec<u8>, u64) {
    let (mut encoder, mut stream) = (Encoder::with(config, dictionary, ()), Vec::new());
    encoder.encode(plain, &mut stream).unwrap();
    encoder.finish(&mut stream);
    (stream, encoder.dropped())
}

#[test]
fn the_cams_agree_unless_a_string_is_dropped() {
    property(200, any_job(40_000), |(config, plain)| {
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

/// A long input takes the tuned loop, which must start, stop and back out where the plain one would.
#[test]
fn the_tuned_loop_writes_the_plain_loops_bytes() {
    let long = [prose(1, 700_000), noise(1, 200_000, u8::MAX), vec![0; 300_000], prose(2, 100_000)]
        .concat();
    for config in Config::all() {
        let plain: Vec<u8> = long.iter().map(|byte| byte & top_byte(config)).collect();
        assert!(
            encode(config, FastCam::default(), &plain)
                == encode(config, BankedCam::default(), &plain)
        );
    }
    let (config, plain) = (Config::default(), [cam_overflow(), long].concat());
    let expected = encode(config, BankedCam::default(), &plain);
    assert!(expected.1 >= 5 && encode(config, FastCam::default(), &plain) == expected);
}
