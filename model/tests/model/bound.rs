//! `Config::compress_bound`, against the worst inputs that we can build.

use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, Samples, rules};
use lzwcam_testkit::inputs::{no_pair_twice, noise, segments, sized, top_byte};

/// Noise, with an echo often enough to keep its flag on all of the literals.
fn literals_with_both_flags(bits: u8) -> Vec<u8> {
    let mut plain = noise(2, 1 << 16, u8::MAX);
    (2..plain.len()).step_by(usize::from(bits) - 2).for_each(|at| plain[at] = plain[at - 2]);
    plain
}

fn configs() -> Vec<Config> {
    let mut all: Vec<_> = rules::BITS.flat_map(Config::all_with).collect();
    for bits in rules::BITS {
        let [recycle, z] = [Format::Recycle, Format::Z].map(|format| sized(format, bits));
        all.extend([recycle, recycle.with_delta(2).and_then(|it| it.with_row(9)).unwrap()]);
        all.extend(
            Samples::ALL
                .iter()
                .flat_map(|&it| [recycle, z].map(|bare| bare.with_samples(it, 1).unwrap())),
        );
    }
    all
}

#[test]
fn no_stream_passes_it_however_it_is_flushed() {
    for config in configs() {
        let inputs =
            [no_pair_twice(), literals_with_both_flags(config.bits()), noise(1, 30_000, u8::MAX)];
        for (plain, cam) in inputs.iter().zip([Cam::Split, Cam::Banked, Cam::Split]) {
            let plain: Vec<_> = plain.iter().map(|byte| byte & top_byte(config)).collect();
            let full = (1 << config.bits()) - 256;
            let whole = (0..12)
                .chain(full - 3..full + 3)
                .chain([plain.len()])
                .map(|length| (length, usize::MAX));
            let flushed = [(60, 1), (600, 12), (3000, 258), (2 * full, full)]
                .into_iter()
                .filter(|_| config.check_segments().is_ok());
            for (length, block) in whole.chain(flushed) {
                let mut pieces: Vec<_> =
                    plain[..length].chunks(block).map(<[u8]>::to_vec).collect();
                pieces.extend((length == 0).then(Vec::new));
                let size = segments(config, cam, &pieces).concat().len() as u64;
                let bound = config.compress_bound(length as u64, pieces.len() as u64 - 1);
                assert!(size <= bound, "{config:?}: {size} for {length} in blocks of {block}");
            }
        }
    }
}

#[test]
fn the_worst_inputs_come_within_an_eighth_of_it() {
    for &format in Format::ALL {
        let inputs = [no_pair_twice(), literals_with_both_flags(12)];
        let config = Config::new(format);
        let worst = inputs
            .iter()
            .map(|it| lzwcam_model::compress(config, it).unwrap().len())
            .max()
            .unwrap();
        assert!(config.compress_bound(1 << 16, 0) * 7 < worst as u64 * 8, "{format}: {worst}");
    }
    assert_eq!(Config::default().compress_bound(u64::MAX, u64::MAX), u64::MAX);
}
