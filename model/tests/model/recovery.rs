//! Captures that have lost, gained or changed bytes.

use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, Gap, Recovery, Samples, compress, recover};
use lzwcam_testkit::inputs::{any_plain, noise, prose, segments, sized};
use lzwcam_testkit::recycle::{CDecoder, configs};
use lzwcam_testkit::samples::stream_of;
use lzwcam_testkit::{attempt, property};
use proptest::collection::vec;
use proptest::prelude::*;
use std::io::{self, Read};

/// Gives so many bytes at most for each read.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(self.1);
        self.0.read(&mut buffer[..most])
    }
}

fn recovered(capture: &[u8], read: usize) -> (Vec<u8>, Vec<Gap>) {
    let (mut plain, mut gaps) = (Vec::new(), Vec::new());
    recover(Trickle(capture, read), &mut plain, |gap| gaps.push(gap)).unwrap();
    (plain, gaps)
}

fn stream(plain: &[u8]) -> Vec<u8> {
    compress(Config::new(Format::Recycle), plain).unwrap()
}

#[test]
fn every_untouched_stream_comes_back_and_all_else_is_a_gap() {
    let sampled = [(Samples::Logic8, 1), (Samples::Le16, 3)]
        .map(|(it, n)| configs()[0].with_samples(it, n).unwrap());
    let config = proptest::sample::select([&configs()[..], &sampled].concat());
    let piece =
        (config, prop_oneof![any_plain(20), any_plain(20_000)], 0..10u8, any::<(usize, u8)>());
    property(
        600,
        (vec(piece, 1..8), prop_oneof![1..9usize, Just(usize::MAX)]),
        |(pieces, read)| {
            let (mut capture, mut sent) = (Vec::new(), Vec::new());
            for (config, plain, harm, (place, byte)) in pieces {
                let mut stream = compress(config, &plain).unwrap();
                let at = 1 + place % (stream.len() - 1);
                match harm {
                    0 => drop(stream.remove(at)),
                    1 => stream[at] ^= 1 << (byte % 8),
                    2 => stream.insert(at, byte),
                    // A late start, and a reset.
                    3 => drop(stream.drain(..at)),
                    4 => stream.truncate(at),
                    _ => {}
                }
                sent.push((
                    capture.len() as u64..(capture.len() + stream.len()) as u64,
                    plain,
                    harm > 4,
                ));
                capture.extend(stream);
            }
            let (plain, gaps) = recovered(&capture, read);
            // Harm need not show: a flip may change no byte.
            let (mut rest, mut gaps) = (&plain[..], gaps.iter().peekable());
            let mut checked = 0;
            for (bytes, own, is_untouched) in sent {
                while gaps.next_if(|gap| gap.input.end <= bytes.start).is_some() {}
                let is_padding = capture[bytes.start as usize..bytes.end as usize]
                    .iter()
                    .all(|it| [0, 255].contains(it));
                match gaps.peek().filter(|gap| {
                    gap.input.start + 2 < bytes.end
                        || gap.input.start <= bytes.start + 2 && gap.input.start < bytes.end
                }) {
                    Some(gap) => assert!(!is_untouched && gap.output.start == checked, "{gap:?}"),
                    None if is_padding => {}
                    None => {
                        rest = rest.strip_prefix(&own[..]).expect("a checked byte is right");
                        checked += own.len() as u64;
                    }
                }
            }
            let unchecked =
                gaps.filter(|gap| gap.is_unchecked).map(|gap| gap.output.end - gap.output.start);
            assert_eq!(rest.len() as u64, unchecked.sum::<u64>());
        },
    );
}

#[test]
fn padding_after_a_stream_is_no_gap() {
    let capture = [stream(b"ab"), vec![0xff; 200_000], stream(b"c"), vec![0; 9]].concat();
    assert_eq!(recovered(&capture, usize::MAX), (b"abc".into(), vec![]));
}

#[test]
fn a_cut_stream_is_written_up_to_its_last_flush_only_if_it_is_the_last() {
    let pieces = [prose(1, 500), prose(2, 500), prose(3, 500)];
    let parts = segments(sized(Format::Recycle, 12), Cam::Split, &pieces);
    let (first, cut) = (stream(b"a"), &parts.concat()[..parts[0].len() + parts[1].len() + 100]);
    let (plain, gaps) = recovered(&[&first, cut].concat(), 7);
    assert!(plain == [&b"a"[..], &pieces[0], &pieces[1]].concat());
    let end = (first.len() + cut.len()) as u64;
    let gap = |it: &Gap| (it.input.clone(), it.output.clone(), it.is_unchecked);
    assert_eq!(
        gaps.iter().map(gap).collect::<Vec<_>>(),
        [(first.len() as u64..end, 1..1001, true)]
    );

    let (plain, gaps) = recovered(&[cut, &first].concat(), 7);
    assert_eq!((plain, gap(&gaps[0])), (b"a".into(), (0..cut.len() as u64, 0..0, false)));
}

#[test]
fn streams_too_long_for_memory_come_back_after_one_that_is_damaged() {
    let plain = noise(1, 2_500_000, u8::MAX);
    let whole = stream(&plain);
    let (restored, gaps) =
        recovered(&[&whole[..whole.len() - 1], &whole, &whole].concat(), usize::MAX);
    assert!(restored == plain.repeat(2) && gaps.len() == 1);
}

#[test]
fn a_stream_comes_back_from_among_false_headers() {
    for header in [[0x1f, 0x52, 10, 0], [0x1f, 0x52, 12, 65]] {
        let (plain, gaps) =
            recovered(&[header.repeat(20_000), stream(b"a"), header.repeat(9)].concat(), 999);
        assert!(plain == b"a" && gaps[0].input == (0..80_000));
    }
}

#[test]
fn broken_samples_with_a_right_check_are_reported() {
    let config = Config::new(Format::Recycle).with_samples(Samples::Le16, 1).unwrap();
    let (plain, gaps) = recovered(&stream_of(config, &[2, 254]), 1);
    assert!(plain == [1, 0] && gaps[0].is_unchecked);
}

#[test]
fn the_decoder_in_c_starts_again_at_the_next_header() {
    let peer = CDecoder::build();
    for config in configs() {
        let whole = compress(config, b"whole").unwrap();
        let capture = [&stream(&prose(1, 900))[99..], &[0x1f, 0x52], &whole, b"!", &whole].concat();
        std::fs::write(peer.folder().join("late"), capture).unwrap();
        let output = attempt(
            peer.command()
                .arg("-r")
                .stdin(std::fs::File::open(peer.folder().join("late")).unwrap()),
        );
        assert_eq!((&output.stdout[..], output.status.code()), (&b"wholewhole"[..], Some(1)));
    }
}

/// Streams with flushes: each configuration with its plain pieces, and their segments.
fn logs() -> impl Iterator<Item = (Vec<Vec<u8>>, Vec<Vec<u8>>)> {
    let sampled =
        [Samples::Logic8, Samples::Le24].map(|it| configs()[0].with_samples(it, 1).unwrap());
    let pieces = vec![
        prose(1, 90),
        vec![0; 3000],
        noise(1, 60, u8::MAX),
        vec![7; 3],
        vec![0xff; 90_000],
        prose(2, 30),
    ];
    configs()
        .into_iter()
        .chain(sampled)
        .map(move |config| (pieces.clone(), segments(config, Cam::Split, &pieces)))
}

/// The plain bytes of the segments that are whole in so many bytes of their stream.
fn flushed_within(pieces: &[Vec<u8>], segments: &[Vec<u8>], length: usize) -> usize {
    let count = (0..=segments.len()).rfind(|&count| segments[..count].concat().len() <= length);
    pieces[..count.unwrap()].concat().len()
}

#[test]
fn a_stream_cut_at_any_byte_in_erased_flash_gives_all_up_to_its_last_flush_and_no_wrong_byte() {
    for (pieces, segments) in logs() {
        let (plain, whole) = (pieces.concat(), segments.concat());
        for (cut, padding, length) in
            (0..whole.len()).flat_map(|cut| [(cut, 0, 5000), (cut, 0xff, 5000), (cut, 0xff, 2)])
        {
            let (given, _) =
                recovered(&[&whole[..cut], &vec![padding; length]].concat(), 1 + cut % 40 * 100);
            let about = format!("cut at {cut}, then {length} of {padding:02x}: {}", given.len());
            assert!(
                plain.starts_with(&given) && given.len() >= flushed_within(&pieces, &segments, cut),
                "{about}"
            );
        }
    }
}

#[test]
fn after_stale_bytes_salvage_gives_at_least_as_much_and_is_named() {
    let stale = stream(&prose(3, 2000));
    for (pieces, segments) in logs() {
        let (plain, whole) = (pieces.concat(), segments.concat());
        for cut in 0..whole.len() {
            let (capture, flushed) = (
                [&whole[..cut], &stale[cut % 1000 + 9..]].concat(),
                flushed_within(&pieces, &segments, cut),
            );
            let (mut given, mut gaps) = (Vec::new(), Vec::new());
            Recovery::default()
                .with_salvage(true)
                .run(&capture[..], &mut given, |gap| gaps.push(gap))
                .unwrap();
            assert!(given.starts_with(&plain[..flushed]), "cut at {cut}");
            assert_eq!(
                gaps.iter().map(|gap| gap.output.end - gap.output.start).sum::<u64>(),
                given.len() as u64
            );
            let (unsalvaged, gaps) = recovered(&capture, usize::MAX);
            assert!(unsalvaged.len() >= flushed || gaps[0].can_be_salvaged, "cut at {cut}");
        }
    }
}

#[test]
fn a_wrong_check_that_happens_to_end_like_padding_is_still_damage() {
    let mut whole = stream(&prose(1, 300));
    let last = whole.len() - 1;
    (whole[last - 2], whole[last]) = (!whole[last - 2], 0xff);
    assert!(recovered(&[&whole[..], &[0xff; 99]].concat(), usize::MAX).0.is_empty());
}

#[test]
fn a_limit_on_the_output_holds_for_a_bomb_and_overlooks_padding() {
    let limited = |capture: &mut dyn Read| {
        let mut plain = Vec::new();
        let outcome = Recovery::default().with_max_output(3000).run(capture, &mut plain, drop);
        (plain.len(), outcome.map_err(|error| error.kind()))
    };
    let cut = &segments(configs()[0], Cam::Split, &[vec![0; 3000], vec![0; 9000]]).concat()[..];
    for padding in [0, 0xff] {
        assert_eq!(
            limited(&mut cut[..cut.len() - 8].chain(io::repeat(padding).take(1 << 27))),
            (3000, Ok(()))
        );
    }
    for (zeros, written) in [(3001, 3000), (9_000_000, 0)] {
        assert_eq!(
            limited(&mut &stream(&vec![0; zeros])[..]),
            (written, Err(io::ErrorKind::QuotaExceeded))
        );
    }
}
