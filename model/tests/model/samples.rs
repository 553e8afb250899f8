//! The samples stage.

use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, ConfigError, Decoder, Encoder, Fault, Format, Reader, Samples};
use lzwcam_model::{compress, decompress};
use lzwcam_model::{family::read_header, recycle::header};
use lzwcam_testkit::inputs::{damage, segments};
use lzwcam_testkit::recycle::CDecoder;
use lzwcam_testkit::samples::{any_pieces, broken, coded, signal, stream_of};
use lzwcam_testkit::{data, peers, property};
use std::io::Read;

/// Each type, with one channel and with all that it may have.
fn configs(format: Format) -> impl Iterator<Item = Config> {
    let both = move |&it: &Samples| {
        [1, it.most_channels()].map(|channels| Config::new(format).with_samples(it, channels))
    };
    Samples::ALL.iter().flat_map(both).flatten()
}

#[test]
fn the_coded_bytes_are_the_specifications_however_the_input_comes() {
    for config in configs(Format::Z) {
        let (samples, channels) = config.samples().unwrap();
        property(30, (any_pieces(config, 2000), 1..40usize), |(pieces, size)| {
            let (plain, mut stream, mut encoder) =
                (pieces.concat(), Vec::new(), Encoder::new(config));
            plain.chunks(size).for_each(|piece| encoder.encode(piece, &mut stream).unwrap());
            encoder.finish(&mut stream);
            assert!(
                decompress(Config::default(), &stream)
                    == Ok(coded(&plain, samples, channels.into()))
            );
            let (mut decoder, mut restored) = (Decoder::new(config), Vec::new());
            stream.chunks(size).for_each(|piece| decoder.decode_all(piece, &mut restored).unwrap());
            assert!(decoder.finish_into(&mut restored) == Ok(None) && restored == plain);
        });
    }
}

#[test]
fn the_examples_in_the_docs_hold() {
    let coded = |samples, plain: &[u8]| {
        let stream = compress(Config::default().with_samples(samples, 1).unwrap(), plain).unwrap();
        decompress(Config::default(), &stream).unwrap()
    };
    assert_eq!(
        coded(Samples::Le16, &[5, 0, 3, 0, 3, 1, 3, 0x41, 9]),
        [10, 3, 242, 0, 254, 0, 128, 253, 9]
    );
    assert_eq!(coded(Samples::Logic8, &[&[6; 3][..], &[4; 200]].concat()), [6, 2, 2, 199, 1]);
}

#[test]
fn every_format_gives_each_segment_whole() {
    let rows = configs(Format::Tiff).flat_map(|config| config.with_row(60));
    for config in
        [Format::Z, Format::Gif, Format::Recycle].into_iter().flat_map(configs).chain(rows)
    {
        property(10, any_pieces(config, 300), |pieces| {
            let (mut decoder, mut restored) = (Decoder::new(config), Vec::new());
            for (count, stream) in (1..).zip(segments(config, Cam::Split, &pieces)) {
                decoder.decode_all(&stream, &mut restored).unwrap();
                if count == pieces.len() {
                    assert_eq!(decoder.finish_into(&mut restored), Ok(None));
                }
                assert!(restored == pieces[..count].concat());
            }
        });
    }
}

#[test]
fn long_runs_are_cut_and_come_back_in_steps_of_bounded_size() {
    let config = Config::default().with_samples(Samples::Logic16, 1).unwrap();
    let plain = [16_383, 16_384, 16_385, 3_000_000].map(|run| [run as u8, 1].repeat(run)).concat();
    let stream = compress(config, &plain).unwrap();
    assert!(decompress(Config::default(), &stream) == Ok(coded(&plain, Samples::Logic16, 1)));
    let (mut decoder, mut rest, mut restored) = (Decoder::new(config), &stream[..], Vec::new());
    while !rest.is_empty() {
        let before = restored.len();
        rest = &rest[decoder.decode(rest, &mut restored).unwrap()..];
        assert!(restored.len() - before < 100_000);
    }
    assert!(restored == plain);
}

#[test]
fn broken_coded_bytes_are_refused() {
    let peer = CDecoder::build();
    for config in configs(Format::Z).chain(configs(Format::Tiff)).chain(configs(Format::Recycle)) {
        for bytes in broken(config.samples().unwrap().0) {
            let stream = stream_of(config, &bytes);
            if config.format() == Format::Recycle {
                assert_eq!(peer.read(&stream).1, Some(Fault::BadSample));
            }
            assert_eq!(
                decompress(config, &stream).unwrap_err().fault,
                Fault::BadSample,
                "{bytes:?}"
            );
        }
    }
}

/// The release takes byte 3 for a delta, and refuses any over 64.
#[test]
fn each_header_is_its_own_and_one_that_the_release_refuses() {
    let sampled =
        |&it| (0..=u8::MAX).flat_map(move |n| Config::new(Format::Recycle).with_samples(it, n));
    let all: Vec<_> = Samples::ALL.iter().flat_map(sampled).collect();
    assert!(all.iter().all(|&it| header(it)[3] > 64 && read_header(&header(it)) == Ok(Some(it))));
    let known = (65..=u8::MAX).filter(|&byte| read_header(&[0x1f, 0x52, 12, byte]).is_ok());
    assert_eq!([known.count(), all.len()], [141; 2]);
}

#[test]
fn joined_streams_each_have_their_own_type_here_and_in_c() {
    let rows = configs(Format::Recycle).flat_map(|config| config.with_row(120));
    let (mut plain, mut stream, peer) = (Vec::new(), Vec::new(), CDecoder::build());
    for (config, seed) in configs(Format::Recycle).chain(rows).zip(0..) {
        let piece = [signal(config, seed, 3000), vec![1; seed as usize % 4]].concat();
        let own = compress(config, &piece).unwrap();
        let damaged = damage(own.clone(), seed);
        let fault = decompress(Config::new(Format::Recycle), &damaged).err().map(|it| it.fault);
        assert_eq!(peer.read(&damaged).1, fault);
        plain.extend(piece);
        stream.extend(own);
    }
    let mut restored = Vec::new();
    Reader::new(&stream[..], Config::new(Format::Recycle)).read_to_end(&mut restored).unwrap();
    assert!(restored == plain && peer.read(&stream) == (plain, None));
}

#[test]
fn libtiff_and_we_restore_each_others_wide_rows() {
    for samples in [Samples::Le16, Samples::Be16] {
        let config =
            Config::new(Format::Tiff).with_samples(samples, 1).unwrap().with_row(200).unwrap();
        let plain = signal(config, 1, 5000);
        let [pixels, strip] = peers::libtiff_wide(config, &compress(config, &plain).unwrap(), 50);
        assert!(pixels == plain && decompress(config, &strip) == Ok(plain));
    }
}

#[test]
fn options_that_cannot_go_together_are_refused() {
    let (z, wide) = (Config::default(), Config::default().with_samples(Samples::Le24, 21).unwrap());
    assert_eq!(z.with_samples(Samples::Le24, 22), Err(ConfigError::Channels(Samples::Le24, 22)));
    assert_eq!(wide.with_delta(1), Err(ConfigError::DeltaAndSamples));
    assert_eq!(wide.with_row(4), Err(ConfigError::PartOfSample(Samples::Le24)));
    assert_eq!(z.with_samples(Samples::Logic8, 1).unwrap().with_row(4), Err(ConfigError::Row));
    let narrow = Config::new(Format::Gif).with_min_code_size(4).unwrap();
    assert_eq!(narrow.with_samples(Samples::Le16, 1), Err(ConfigError::NarrowDelta));
}

#[test]
fn the_check_covers_the_type_and_the_channels() {
    for config in configs(Format::Recycle) {
        let mut stream = compress(config, &signal(config, 1, 100)).unwrap();
        for byte in (0..=u8::MAX).filter(|&byte| byte != header(config)[3]) {
            stream[3] = byte;
            assert!(decompress(config, &stream).is_err());
        }
    }
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs field/ and faults/ of the test data: see docs/verification.md"]
    fn the_field_data_has_the_sizes_that_were_planned() {
        let planned = [404_200, 40_327, 15_331, 52_810, 16_859, 506_088];
        let sizes = data::field().into_iter().filter_map(|(name, plain)| {
            let (samples, channels) = data::samples_of(&name)?;
            Some(
                compress(
                    Config::new(Format::Recycle).with_samples(samples, channels).unwrap(),
                    &plain,
                )
                .unwrap()
                .len(),
            )
        });
        assert_eq!(sizes.collect::<Vec<_>>(), planned);
        let strip = std::fs::read(data::folder().join("faults/predictor_16.lzw")).unwrap();
        let config = Config::new(Format::Tiff).with_samples(Samples::Le16, 1).unwrap();
        assert_eq!(decompress(config.with_row(4).unwrap(), &strip).unwrap(), [255, 0, 0, 1]);
    }
}
