use crate::read;
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Encoder, Format, Reader, WhenFull, Writer, compress, decompress};
use lzwcam_testkit::inputs::{RAIN, any_job, damage, noise, prose, raw_codes, sized};
use lzwcam_testkit::{data, peers, property};
use proptest::prelude::*;
use proptest::sample::select;
use std::io::{self, Read, Write};
use weezl::BitOrder;

#[test]
fn z_starts_as_compress_does() {
    assert_eq!(compress(Config::default(), b"").unwrap(), [0x1f, 0x9d, 0x8c]);
    assert_eq!(compress(Config::default(), b"a").unwrap(), [0x1f, 0x9d, 0x8c, 0x61, 0]);
    // Until the table fills there is nothing to decide, so the bytes are the same.
    let plain = prose(1, 9000);
    assert_eq!(compress(Config::default(), &plain).unwrap(), peers::ncompress(12, &plain));
}

#[test]
fn raw_gives_the_reports_codes() {
    assert_eq!(raw_codes(&compress(Config::new(Format::Raw), RAIN.0.as_bytes()).unwrap()), RAIN.1);
}

#[test]
fn weezl_and_the_model_read_each_other() {
    property(300, (10..=12u8).prop_flat_map(|bits| any_job(bits, 30_000)), |(config, plain)| {
        let size = config.min_code_size();
        let (mut decoder, mut encoder) = match (config.format(), config.early_change()) {
            (Format::Gif, _) if size > 1 => (
                weezl::decode::Decoder::new(BitOrder::Lsb, size),
                weezl::encode::Encoder::new(BitOrder::Lsb, size),
            ),
            (Format::Tiff | Format::Pdf, true) => (
                weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, size),
                weezl::encode::Encoder::with_tiff_size_switch(BitOrder::Msb, size),
            ),
            _ => {
                return assert_eq!(
                    decompress(config, &compress(config, &plain).unwrap()).unwrap(),
                    plain
                );
            }
        };
        assert_eq!(decoder.decode(&compress(config, &plain).unwrap()).unwrap(), plain);
        assert_eq!(
            decompress(config.with_bits(12).unwrap(), &encoder.encode(&plain).unwrap()).unwrap(),
            plain
        );
    });
}

/// Passes a few bytes at a time, and is interrupted now and then.
struct Trickle<T>(T, fastrand::Rng);

impl<T> Trickle<T> {
    fn share(&mut self, wanted: usize) -> io::Result<usize> {
        Some(self.1.usize(..20))
            .filter(|&most| most > 0)
            .map(|most| most.min(wanted))
            .ok_or(io::ErrorKind::Interrupted.into())
    }
}

impl Read for Trickle<&[u8]> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let share = self.share(buffer.len())?;
        self.0.read(&mut buffer[..share])
    }
}

impl<W: Write> Write for Trickle<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let share = self.share(bytes.len())?;
        self.0.write(&bytes[..share])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[test]
fn neither_bytes_nor_errors_depend_on_how_the_data_is_cut() {
    property(300, (any_job(12, 20_000), any::<u64>()), |((config, plain), seed)| {
        let random = || fastrand::Rng::with_seed(seed);
        let mut writer = Trickle(Writer::new(Trickle(Vec::new(), random()), config), random());
        writer.write_all(&plain).unwrap();
        let stream = writer.0.finish().unwrap().0;
        assert_eq!(stream, compress(config, &plain).unwrap());
        assert_eq!(read(config, Trickle(&stream[..], random())), (plain, None));
        let broken = damage(stream, seed);
        assert_eq!(read(config, Trickle(&broken[..], random())), read(config, &broken[..]));
    });
}

/// Sizes are exact, so the margin is only there to let a policy trade one input against another.
#[test]
fn compressed_size_is_no_more_than_half_a_percent_worse() {
    for (plain, budget) in [(prose(1, 500_000), 210_300), (noise(1, 500_000, 3), 137_662)] {
        let size = compress(Config::default(), &plain).unwrap().len();
        assert!(size <= budget + budget / 200, "{size} bytes, against {budget}");
    }
}

#[test]
fn every_width_that_compress_writes_is_read_on_request() {
    let plain = [prose(1, 400_000), noise(1, 200_000, u8::MAX), vec![0; 3_000_000]].concat();
    for bits in 10..=16 {
        let (stream, mut restored) = (peers::ncompress(bits, &plain), Vec::new());
        Reader::new(&stream[..], Config::default())
            .with_any_z()
            .read_to_end(&mut restored)
            .unwrap();
        assert!(restored == plain, "{bits} bits");
        assert_eq!(decompress(Config::default(), &stream).is_ok(), bits <= 12);
    }
}

#[test]
fn on_any_mix_of_noise_and_text_adaptive_clearing_is_within_15_percent_of_reset() {
    let line = |at| {
        format!("12:{:02}:{:02} sensor {} reads {}\n", at / 60 % 60, at % 60, at % 4, at * at % 97)
    };
    let texts = [prose(1, 80_000), (0..4000).flat_map(|at| line(at).into_bytes()).collect()];
    let reset = Config::default().with_when_full(WhenFull::Reset).unwrap();
    let check = |plain: &[u8]| {
        let [adaptive, reset] =
            [Config::default(), reset].map(|it| compress(it, plain).unwrap().len());
        assert!(adaptive * 100 <= reset * 115, "{adaptive} against {reset}");
    };
    texts.iter().for_each(|text| check(&[&noise(1, 3000, u8::MAX), &text[..]].concat()));
    let noisy =
        (any::<u64>(), prop_oneof![0..6000usize, 0..60_000usize], select(vec![63, 127, 255]));
    let part = (noisy, 0..texts.len(), prop_oneof![0..6000usize, 0..80_000usize]);
    property(300, (proptest::collection::vec(part, 1..4), 1..8usize), |(parts, repeats)| {
        let part = |&((seed, noisy, top), text, length): &((u64, usize, u8), usize, usize)| {
            [&noise(seed, noisy, top), &texts[text][..length]].concat()
        };
        check(&parts.iter().flat_map(part).collect::<Vec<_>>().repeat(repeats));
    });
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn each_corpus_is_three_percent_smaller_than_with_compress() {
        for name in ["canterbury", "calgary"] {
            let files = data::corpus(name);
            let ours: usize = files
                .iter()
                .map(|(_, plain)| compress(Config::default(), plain).unwrap().len())
                .sum();
            let theirs: usize =
                files.iter().map(|(_, plain)| peers::ncompress(12, plain).len()).sum();
            assert!(ours * 100 <= theirs * 97, "{name}: {ours} against {theirs}");
        }
    }

    #[test]
    #[ignore = "needs streams/ of the test data: see docs/verification.md"]
    fn other_encoders_streams_decode_to_their_hashes() {
        for stream in data::streams() {
            let (plain, error) = read(stream.config, &stream.bytes[..]);
            stream.check(&plain, error.map(|error| error.fault));
        }
    }

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn canterbury_keeps_its_size_with_each_dictionary() {
        for (cam, bits, expected) in
            [(Cam::Banked, 12, 956_811), (Cam::Banked, 11, 1_013_442), (Cam::Banked, 10, 1_103_938)]
        {
            let size = |(_, plain): &(String, Vec<u8>)| {
                crate::encode(Encoder::for_cam(sized(Format::Z, bits), cam), [&plain[..]]).0.len()
            };
            assert_eq!(
                data::corpus("canterbury").iter().map(size).sum::<usize>(),
                expected,
                "{cam:?}, {bits}"
            );
        }
    }
}
