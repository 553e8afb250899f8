//! The `signal` format.

use crate::read;
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, ConfigError, Decoder, Encoder, Error, Fault, Format, Number};
use lzwcam_model::{SampleRate, Samples, compress, decompress, recover};
use lzwcam_testkit::inputs::{damage, segments};
use lzwcam_testkit::recycle::{CDecoder, STRICT};
use lzwcam_testkit::signal::{any_config, any_pieces, captures, config, spells, worst};
use lzwcam_testkit::{property, quietly};
use proptest::prelude::*;

fn reader() -> Config {
    Config::new(Format::Signal).with_bits(12).unwrap()
}

fn any_stream(most: usize) -> impl Strategy<Value = (Config, Vec<Vec<u8>>)> {
    any_config().prop_flat_map(move |config| (Just(config), any_pieces(config, most)))
}

fn decode(mut decoder: Decoder, stream: &[u8], piece: usize) -> (Vec<u8>, Option<Error>) {
    let mut plain = Vec::new();
    stream.chunks(piece).try_for_each(|piece| decoder.decode_all(piece, &mut plain)).ok();
    (plain, decoder.finish().err())
}

#[test]
fn the_tuned_coders_are_the_reference_in_pieces_of_any_size() {
    let piece = prop_oneof![1..9usize, 1..30_000usize];
    property(300, (any_stream(12_000), piece, any::<u64>()), |((config, pieces), piece, seed)| {
        let stream = segments(config, Cam::Banked, &pieces).concat();
        let tuned = Encoder::new(config);
        let (mut plainly, mut again) =
            (Encoder::with(config, Cam::Banked.dictionary(), ()), Vec::new());
        let (mut tuned, mut in_pieces) = (tuned, Vec::new());
        for (at, segment) in pieces.iter().enumerate() {
            (at > 0).then(|| {
                plainly.end_segment(&mut again).and(tuned.end_segment(&mut in_pieces)).unwrap()
            });
            plainly.encode(segment, &mut again).unwrap();
            segment.chunks(piece).for_each(|it| tuned.encode(it, &mut in_pieces).unwrap());
        }
        plainly.finish(&mut again);
        tuned.finish(&mut in_pieces);
        assert!(stream == again && stream == in_pieces && stream.len().is_multiple_of(4));
        assert!(decode(Decoder::new(reader()), &stream, piece) == (pieces.concat(), None));
        let damaged = damage(stream, seed);
        let plainly = decode(Decoder::with(reader(), ()), &damaged, usize::MAX);
        assert!(decode(Decoder::new(reader()), &damaged, piece) == plainly);
        assert!(pieces.concat().starts_with(&plainly.0));
    });
}

#[test]
fn the_decoder_in_c_gives_the_models_bytes_and_errors() {
    let peer = CDecoder::of_signal();
    property(200, (any_stream(9000), any::<u64>()), |((config, pieces), seed)| {
        let stream =
            [segments(config, Cam::Banked, &pieces).concat(), vec![0, 0xff]].concat().repeat(2);
        assert!(peer.read(&stream) == (pieces.concat().repeat(2), None));
        let damaged = damage(stream, seed);
        let ((plain, error), (peers_plain, fault)) =
            (read(reader(), &damaged[..]), peer.read(&damaged));
        assert_eq!((fault.is_some(), peers_plain.len()), (error.is_some(), plain.len()));
        assert!(peers_plain == plain);
    });
    let own_headers =
        String::from_utf8(quietly(peer.folder(), "gcc -print-file-name=include")).unwrap();
    let bare =
        format!("-ffreestanding -nostdinc -isystem {own_headers} -DLZS_CHANNELS=2 -DLZR_BITS=11");
    quietly(peer.folder(), &format!("gcc -std=c99 {STRICT} {bare} -Os -r -o both.o lzs.c lzr.c"));
    assert!(quietly(peer.folder(), "nm -u both.o").is_empty(), "it calls nothing");
}

#[test]
fn the_specifications_vectors_are_right() {
    let page = include_str!("../../../docs/signal.md").split_once("## Test vectors").unwrap().1;
    let hex = |text: &str| -> Vec<u8> {
        text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
    };
    let (peer, mut vectors) = (CDecoder::of_signal(), 0);
    for line in page.lines().filter(|line| line.starts_with("| `--") && line.contains("`1f 4c")) {
        let cells: Vec<_> = line.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
        let (pieces, stream): (Vec<_>, _) = (cells[2].split('/').map(hex).collect(), hex(cells[3]));
        let config = lzwcam_model::family::read_header(&stream).unwrap().unwrap();
        let options =
            config.options().into_iter().skip(1).map(|(name, it)| format!("--{name} {it}"));
        assert_eq!(options.collect::<Vec<_>>().join(" "), cells[1]);
        assert_eq!(segments(config, Cam::Banked, &pieces).concat(), stream, "{line}");
        assert_eq!(peer.read(&stream), (pieces.concat(), None));
        vectors += 1;
    }
    assert_eq!(vectors, 5);

    let (mut state, mut sum) = (1u32, 0u32);
    let next = |_| {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        sum = sum.wrapping_add(state >> 24).wrapping_sub(128);
        sum.to_le_bytes().into_iter().take(3)
    };
    let plain: Vec<_> = (0..30_000).flat_map(next).collect();
    for bits in 10..=12 {
        let config = config("s24le", 3, 0, [5, -3, 2, -7]).with_bits(bits).unwrap();
        let stream = compress(config, &plain).unwrap();
        let row = format!("| {bits} | {} | `{:08x}` |", stream.len(), crc32fast::hash(&stream));
        assert!(page.contains(&row), "{row}");
    }
}

type Pieces = Vec<Vec<u8>>;

/// Short streams with flushes inside groups, a tail, silence, and a segment that fills.
fn short_streams() -> Vec<(Pieces, Pieces)> {
    let rate = SampleRate::new(1000, 3).unwrap();
    let (stereo, wide) = (config("s16le", 2, 0, [3, 0, 0, 1]), config("u32be", 3, 1, [0; 4]));
    let all = [
        (
            stereo.with_sample_rate(rate).unwrap(),
            vec![spells(stereo, 1, 61), vec![0; 6], vec![7; 9]],
        ),
        (config("u8", 1, 0, [0; 4]), vec![vec![0; 301], vec![0; 4097], vec![]]),
        (wide, vec![worst(wide, 420).swap_remove(0), vec![0; 7]]),
    ];
    all.map(|(config, pieces)| (segments(config, Cam::Banked, &pieces), pieces)).into()
}

#[test]
fn no_flipped_bit_or_lost_byte_gives_a_wrong_byte_or_another_header() {
    for (streams, pieces) in short_streams() {
        let (stream, plain) = (streams.concat(), pieces.concat());
        let flipped = (0..8 * stream.len()).map(|bit| {
            let mut flipped = stream.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            (flipped, bit / 8)
        });
        let lost = (0..stream.len()).map(|at| ([&stream[..at], &stream[at + 1..]].concat(), at));
        for (damaged, at) in flipped.chain(lost) {
            let (given, error) = read(reader(), &damaged[..]);
            assert!(plain.starts_with(&given), "byte {at}");
            assert!(error.is_some() || given == plain && at >= 20, "byte {at}");
        }
    }
}

#[test]
fn a_cut_stream_gives_every_whole_segment_whatever_follows_it() {
    for (streams, pieces) in short_streams() {
        let (stream, plain) = (streams.concat(), pieces.concat());
        for length in 0..stream.len() {
            let whole =
                (0..streams.len()).rfind(|&count| streams[..count].concat().len() <= length);
            let least = pieces[..whole.unwrap()].concat().len();
            let (given, error) = read(reader(), &stream[..length]);
            assert!(plain.starts_with(&given) && given.len() >= least && error.is_some());
            for after in [&[][..], &[0xff; 3000], &[0; 3000], &stream[5..], &stream]
                .into_iter()
                .take(if length % 7 == 0 { 5 } else { 1 })
            {
                let (mut recovered, mut gaps) = (Vec::new(), Vec::new());
                recover(&[&stream[..length], after].concat()[..], &mut recovered, |it| {
                    gaps.push(it)
                })
                .unwrap();
                let own = recovered
                    .strip_suffix(&plain[..])
                    .filter(|_| after == stream)
                    .unwrap_or(&recovered);
                // Before another stream, a part of a frame would shift its channels.
                let frame =
                    lzwcam_model::family::read_header(&stream).unwrap().unwrap().frame_bytes();
                let least = given.len() - if after == stream { given.len() % frame } else { 0 };
                assert!(plain.starts_with(own) && own.len() >= least, "{length}");
                assert!(gaps.iter().all(|gap| !gap.is_unchecked));
                assert!(!gaps.is_empty() || length == 0 || recovered == plain, "{length}");
                assert!(after != stream || recovered.ends_with(&plain), "{length}");
            }
        }
    }
}

#[test]
fn a_whole_stream_that_ends_in_many_zeros_is_recovered_with_no_gap() {
    let (config, mut recovered) = (config("s32le", 64, 0, [0; 4]), Vec::new());
    let stream = compress(config, &[0; 1200]).unwrap();
    assert!(stream.ends_with(&[0; 200]));
    recover(&stream[..], &mut recovered, |gap| panic!("{gap:?}")).unwrap();
    assert_eq!(recovered, [0; 1200]);
}

#[test]
fn streams_of_both_checked_formats_can_be_joined() {
    let (text, other) = (b"to be or not to be", Config::new(Format::Recycle));
    let joined = [reader(), other, reader()].map(|it| compress(it, text).unwrap()).concat();
    for config in [reader(), other] {
        assert_eq!(decompress(config, &joined).unwrap(), text.repeat(3));
    }
}

#[test]
fn no_stream_passes_its_bound_and_the_worst_come_near_it() {
    property(60, any_config(), |config| {
        let mut most = 0;
        for plain in worst(config, 30_000) {
            for samples in [30_000, 4093, 769, 5, 1] {
                let plain = &plain[..plain.len().min(200 * samples * config.sample_bytes()) - 1];
                let pieces: Vec<_> =
                    plain.chunks(samples * config.sample_bytes()).map(<[u8]>::to_vec).collect();
                let size = segments(config, Cam::Banked, &pieces).concat().len() as u64;
                assert!(size <= config.compress_bound(plain.len() as u64, pieces.len() as u64 - 1));
                most = most.max(if pieces.len() == 1 { size } else { 0 });
            }
        }
        let bound = config.compress_bound(30_000 * config.sample_bytes() as u64, 0);
        assert!(bound - most < 30_000 * 3 / 8, "{most} of {bound}");
    });
}

#[test]
fn silence_costs_far_under_a_bit_a_sample() {
    assert!(compress(reader(), &vec![0; 1_200_000]).unwrap().len() < 2400);
}

#[test]
fn a_set_zero_bit_is_refused_with_its_samples_offset() {
    for (number, zero_bits, bad) in
        [("s16le", 4, [8, 0]), ("u16be", 4, [0, 1]), ("s16le", 9, [0, 1])]
    {
        let (mut encoder, mut stream) =
            (Encoder::new(config(number, 1, zero_bits, [0; 4])), Vec::new());
        encoder.encode(&[0; 1001], &mut stream).unwrap();
        let error = encoder.encode(&[&[0; 401][..], &bad].concat(), &mut stream).unwrap_err();
        assert_eq!((error.fault, error.offset), (Fault::ZeroBitSet, 1402));
    }
}

#[test]
fn each_option_has_its_range() {
    let (signal, byte) = (reader(), Number::named("U8").unwrap());
    let refusals = [
        (signal.with_numbers(byte, 1025), ConfigError::SignalChannels(1025)),
        (signal.with_numbers(byte, 0), ConfigError::SignalChannels(0)),
        (signal.with_zero_bits(15), ConfigError::ZeroBits(Number::S16LE)),
        (signal.with_predictor([0, 0, -17, 0]), ConfigError::Weight),
        (signal.with_delta(1), ConfigError::OnlyNumbers),
        (signal.with_samples(Samples::Logic8, 1), ConfigError::OnlyNumbers),
        (Config::default().with_zero_bits(1), ConfigError::NotSignal("--zero-bits", Format::Z)),
        (Config::default().with_numbers(byte, 65), ConfigError::WideFrame(Format::Z, byte)),
    ];
    refusals.into_iter().for_each(|(result, error)| assert_eq!(result, Err(error)));
    let rates = ["48k", "2.5M", "44.1 kHz", "1000/3", "0.25", "0", "5G", "1/0", "-1", "k"];
    let read = rates.map(|it| it.parse::<SampleRate>().map_or("".into(), |it| it.to_string()));
    assert_eq!(read, ["48000", "2500000", "44100", "1000/3", "1/4", "", "", "", "", ""]);
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs field/ and signals/ of the test data: see docs/verification.md"]
    fn the_captures_have_their_sizes_and_are_3_percent_under_libaec() {
        let (all, peer) = (captures(), CDecoder::of_signal());
        let size = |it: &lzwcam_testkit::signal::Capture| {
            let stream = compress(it.config, &it.plain).unwrap();
            assert!(peer.read(&stream) == (it.plain.clone(), None));
            stream.len()
        };
        let sizes: Vec<_> = all.iter().map(size).collect();
        assert_eq!(sizes, [354_384, 460_300, 528_316, 681_088, 278_072, 164_676, 231_084]);
        let aec: usize = all.iter().map(|it| it.aec_size()).sum();
        assert!(sizes.iter().sum::<usize>() * 100 <= aec * 97, "{aec}");
    }
}
