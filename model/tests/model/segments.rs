//! Segments and delta.

use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Decoder, Encoder, Format, Writer, compress, decompress};
use lzwcam_testkit::inputs::{any_plain, cam_overflow, dictionaries, prose, segments, sized};
use lzwcam_testkit::{peers, property};
use proptest::collection::vec;
use proptest::sample::select;
use std::io::{self, Write};

const FORMATS: &[Format] = &[Format::Z, Format::Gif, Format::Tiff, Format::Pdf];

#[test]
fn both_coders_write_the_same_segments_and_each_is_read_whole_at_once() {
    for (cam, bits) in dictionaries() {
        property(
            30,
            (select(FORMATS), 0..=3u8, vec(any_plain(6000), 1..5)),
            |(format, delta, pieces)| {
                let config = sized(format, bits).with_delta(delta).unwrap_or(sized(format, bits));
                let mut reference = Encoder::with(config, cam.dictionary_for(config), ());
                let mut decoders = (Decoder::new(config), Decoder::with(config, ()));
                let with_empty_end = [&pieces[..], &[Vec::new()]].concat();
                for (piece, segment) in pieces.iter().zip(segments(config, cam, &with_empty_end)) {
                    let [mut expected, mut fast, mut slow] = Default::default();
                    reference.encode(piece, &mut expected).unwrap();
                    reference.end_segment(&mut expected).unwrap();
                    decoders.0.decode_all(&segment, &mut fast).unwrap();
                    decoders.1.decode_all(&segment, &mut slow).unwrap();
                    assert!(segment == expected && fast == *piece && slow == *piece, "{config:?}");
                }
            },
        );
    }
}

#[test]
fn the_writer_ends_a_segment_once_and_others_read_on() {
    for &format in FORMATS {
        let (config, plain) = (Config::new(format), prose(1, 9000));
        let pieces = [plain[..1000].to_vec(), plain[1000..].to_vec()];
        let mut writer = Writer::new(Vec::new(), config);
        writer.write_all(&pieces[0]).unwrap();
        writer.end_segment().and_then(|()| writer.end_segment()).unwrap();
        writer.write_all(&pieces[1]).unwrap();
        let stream = writer.finish().unwrap();
        assert_eq!(stream, segments(config, Cam::Banked, &pieces).concat());
        peers::assert_restored(config, &stream, &plain);
    }
    for config in
        [Config::new(Format::Raw), Config::new(Format::Gif).with_min_code_size(7).unwrap()]
    {
        let error = Writer::new(Vec::new(), config).end_segment().unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::Unsupported);
    }
}

#[test]
fn gzip_gives_back_the_differences_and_we_the_samples() {
    let (config, plain) = (Config::default().with_delta(2).unwrap(), [10, 200, 13, 100, 9, 100, 9]);
    let stream = compress(config, &plain).unwrap();
    peers::assert_restored(Config::default(), &stream, &[10, 200, 3, 156, 252, 0, 0]);
    assert_eq!(decompress(config, &stream).unwrap(), plain);
}

#[test]
fn blocks_on_several_threads_are_the_segments_even_where_one_drops_a_string() {
    const BLOCK: usize = 6000;
    let mut overflowing = cam_overflow();
    overflowing.resize(BLOCK, 0);
    let text = prose(1, 20 * BLOCK);
    let plain = [&text[..], &overflowing, &text, b"tail"].concat();
    let pieces: Vec<_> = plain.chunks(BLOCK).map(<[u8]>::to_vec).collect();
    for (cam, bits) in dictionaries() {
        let config = sized(Format::Tiff, bits);
        let (mut encoder, mut stream) = (Encoder::for_cam(config, cam), Vec::new());
        for part in plain.chunks(13 * BLOCK + 1) {
            encoder.encode_blocks(part, (BLOCK as u64).try_into().unwrap(), &mut stream).unwrap();
        }
        encoder.finish(&mut stream);
        assert!(stream == segments(config, cam, &pieces).concat(), "{cam:?}, {bits}");
        assert_eq!(encoder.dropped() > 0, cam != Cam::Parallel);
    }
}
