//! The tuned coder, from `new`, against the reference, from `with`.

use crate::{encode, short_periods};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Decoder, Encoder, Error, PIECE, WhenFull, compress};
use lzwcam_testkit::inputs::{any_job, cam_overflow, damage, dictionaries, noise, prose, top_byte};
use lzwcam_testkit::{peers, property};
use proptest::prelude::*;

/// Pieces of up to `most` bytes, some of them empty.
fn cut(mut bytes: &[u8], most: usize, seed: u64) -> Vec<&[u8]> {
    let mut random = fastrand::Rng::with_seed(seed);
    std::iter::from_fn(|| {
        (!bytes.is_empty()).then(|| bytes.split_off(..random.usize(..=most).min(bytes.len())))?
    })
    .collect()
}

fn assert_same_stream(config: Config, cam: Cam, plain: &[u8], most: usize, seed: u64) -> u64 {
    let expected = encode(Encoder::with(config, cam.dictionary_for(config), ()), [plain]);
    assert!(
        encode(Encoder::for_cam(config, cam), cut(plain, most, seed)) == expected,
        "{config:?}, {cam:?}"
    );
    expected.1
}

fn any_piece() -> impl Strategy<Value = usize> {
    proptest::sample::select(vec![1, 7, 300, 100_000])
}

#[test]
fn the_encoder_writes_the_references_bytes_however_its_input_is_cut() {
    for (cam, bits) in dictionaries() {
        property(
            150,
            (any_job(bits, 30_000), any_piece(), any::<u64>()),
            |((config, plain), most, seed)| {
                assert_same_stream(config, cam, &plain, most, seed);
            },
        );
    }
}

/// Short periods bring a string back while its insert is on the way, and on a full dictionary they
/// keep a match that starts from a guess out of step with the true one.
#[test]
fn the_encoder_writes_the_references_bytes_on_short_periods() {
    for (cam, bits) in dictionaries() {
        let config = Config::default().with_bits(bits).unwrap();
        property(20, (short_periods(400), 0..9000usize), |(runs, fill)| {
            let plain = [noise(1, fill, 15), runs].concat();
            for when_full in [WhenFull::Adaptive, WhenFull::Freeze] {
                let config = config.with_when_full(when_full).unwrap();
                assert_same_stream(config, cam, &plain, 100_000, 1);
            }
        });
    }
}

/// A piece of 64 KiB or more takes two threads, which must start, stop and back out as one would.
#[test]
fn the_encoder_writes_the_references_bytes_on_two_threads() {
    let long = [prose(1, 300_000), noise(1, 100_000, u8::MAX), vec![0; 100_000], prose(2, 100_000)]
        .concat();
    property(40, (any_job(12, 100_000), any::<u64>()), |((config, start), seed)| {
        let plain: Vec<u8> =
            start.iter().chain(&long).map(|byte| byte & top_byte(config)).collect();
        assert_same_stream(config, Cam::Banked, &plain, 250_000, seed);
    });
    let plain = [cam_overflow(), long.repeat(PIECE / long.len() + 2)].concat();
    for (cam, bits) in dictionaries() {
        let config = Config::default().with_bits(bits).unwrap();
        let dropped = assert_same_stream(config, cam, &plain, usize::MAX / 2, 1);
        assert!(dropped >= 5 || (cam, bits) != (Cam::Banked, 12));
    }
}

/// The bytes, the error or the warning, and where EOI was.
fn decode(
    mut decoder: Decoder,
    pieces: Vec<&[u8]>,
) -> (Vec<u8>, Result<Option<Error>, Error>, Option<u64>) {
    let mut plain = Vec::new();
    pieces.iter().try_for_each(|piece| decoder.decode_all(piece, &mut plain)).ok();
    (plain, decoder.finish(), decoder.stream_len())
}

#[test]
fn the_decoder_gives_the_references_bytes_and_errors_on_good_bad_and_too_wide_streams() {
    let jobs = (10..=12u8).prop_flat_map(|bits| any_job(bits, 12_000));
    property(
        1000,
        (jobs, 10..=12u8, any_piece(), any::<u64>()),
        |((config, plain), bits, most, seed)| {
            let (stream, reading) =
                (compress(config, &plain).unwrap(), config.with_bits(bits).unwrap_or(config));
            for stream in [stream.clone(), damage(stream.clone(), seed), stream.repeat(2)] {
                assert_eq!(
                    decode(Decoder::new(reading), cut(&stream, most, seed)),
                    decode(Decoder::with(reading, ()), vec![&stream])
                );
            }
        },
    );
    let plain = prose(1, 400_000);
    let wide = peers::ncompress(16, &plain);
    assert!(decode(Decoder::with(Config::default(), ()).with_any_z(), vec![&wide]).0 == plain);
}
