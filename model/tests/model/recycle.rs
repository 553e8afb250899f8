//! The `recycle` format.

use crate::read;
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Decoder, Encoder, Error, Event, Fault, Format, compress, decompress};
use lzwcam_testkit::inputs::{any_plain, damage, noise, prose, segments, sized};
use lzwcam_testkit::recycle::{CDecoder, STRICT, configs, cycle, cycle_codes, pack, spell};
use lzwcam_testkit::{data, property, quietly};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::HashMap;

fn size(plain: &[u8]) -> usize {
    compress(Config::new(Format::Recycle), plain).unwrap().len()
}

fn decode(mut decoder: Decoder, stream: &[u8], piece: usize) -> (Vec<u8>, Option<Error>) {
    let mut plain = Vec::new();
    stream.chunks(piece).try_for_each(|piece| decoder.decode_all(piece, &mut plain)).ok();
    (plain, decoder.finish().err())
}

fn fault(stream: &[u8]) -> Option<Fault> {
    read(Config::new(Format::Recycle), stream).1.map(|error| error.fault)
}

#[test]
fn the_tuned_table_is_the_reference_in_pieces_of_any_size() {
    let pieces = vec(prop_oneof![any_plain(10), any_plain(30_000)], 1..4);
    let strategy = (select(configs().to_vec()), pieces, 1..3000usize, any::<u64>());
    property(150, strategy, |(config, pieces, piece, seed)| {
        let stream = segments(config, Cam::Banked, &pieces).concat();
        let mut reference = Encoder::with(config, Cam::Banked.dictionary(), ());
        let mut again = Vec::new();
        for (at, segment) in pieces.iter().enumerate() {
            (at > 0).then(|| reference.end_segment(&mut again).unwrap());
            segment.chunks(piece).for_each(|it| reference.encode(it, &mut again).unwrap());
        }
        reference.finish(&mut again);
        assert!(stream == again);
        assert!(decode(Decoder::new(config), &stream, piece) == (pieces.concat(), None));
        let damaged = damage(stream, seed);
        let plainly = decode(Decoder::with(config, ()), &damaged, usize::MAX);
        assert!(decode(Decoder::new(config), &damaged, piece) == plainly);
    });
}

#[test]
fn the_decoder_in_c_gives_the_models_bytes_and_errors() {
    let peer = CDecoder::build();
    let pieces = vec(prop_oneof![any_plain(10), any_plain(30_000)], 1..4);
    property(100, (select(configs().to_vec()), pieces, any::<u64>()), |(config, pieces, seed)| {
        let stream = segments(config, Cam::Banked, &pieces).concat().repeat(2);
        assert!(peer.read(&stream) == (pieces.concat().repeat(2), None));
        let damaged = damage(stream, seed);
        let (plain, error) = read(Config::new(Format::Recycle), &damaged[..]);
        let (peers_plain, fault) = peer.read(&damaged);
        assert_eq!((fault, peers_plain.len()), (error.map(|error| error.fault), plain.len()));
        assert!(peers_plain == plain);
    });
    assert_eq!(peer.read(&cycle()).1, Some(Fault::BadCode));
}

#[test]
fn the_specifications_vectors_are_right() {
    let page = include_str!("../../../docs/recycle.md").split_once("## Test vectors").unwrap().1;
    let (peer, mut vectors) = (CDecoder::build(), 0);
    for line in page.lines().filter(|line| line.starts_with('|') && line.contains("`1f 52")) {
        let cells: Vec<_> = line.split('|').map(|cell| cell.trim().trim_matches('`')).collect();
        let hex = cells[2].split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap());
        let stream: Vec<_> = hex.collect();
        let pieces: Vec<_> = cells[1].split('/').map(|piece| piece.as_bytes().to_vec()).collect();
        let config = lzwcam_model::family::read_header(&stream).unwrap().unwrap();
        assert_eq!(segments(config, Cam::Banked, &pieces).concat(), stream, "{line}");
        assert_eq!(peer.read(&stream), (pieces.concat(), None));
        vectors += 1;
    }
    assert_eq!(vectors, 6);

    let mut state = 1u32;
    let mut next = || {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        (state >> 29) as u8
    };
    let plain: Vec<_> = std::iter::repeat_with(&mut next).take(100_000).collect();
    for bits in 10..=12 {
        let stream = compress(sized(Format::Recycle, bits), &plain).unwrap();
        let row = format!("| {bits} | {} | `{:08x}` |", stream.len(), crc32fast::hash(&stream));
        assert!(page.contains(&row), "{row}");
    }
}

#[test]
fn every_flipped_bit_and_every_cut_is_an_error() {
    let pieces = [prose(1, 500), [vec![0; 300], noise(1, 100, u8::MAX)].concat()];
    for config in configs() {
        let stream = segments(config, Cam::Banked, &pieces).concat();
        for bit in 0..8 * stream.len() {
            let mut flipped = stream.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            assert!(fault(&flipped).is_some(), "{config:?}: bit {bit}");
        }
        for length in 0..stream.len() {
            let (plain, error) = read(config, &stream[..length]);
            assert_eq!(
                error.map(|it| (it.fault, it.offset)),
                Some((Fault::BadCheck, length as u64))
            );
            assert!(pieces.concat().starts_with(&plain));
        }
    }
}

#[test]
fn each_refusal_has_its_cause() {
    let escape =
        |kind, padding| pack([(0x521f, 16), (12, 16), (0x3ffe, 14), (kind, 2), (padding, 32)]);
    let unpadded = pack([(0x521f, 16), (10, 16), (0xffe, 12), (1, 2), (2, 2), (0, 32)]);
    let cases = [
        (escape(1, 0), None),
        (escape(1, 1), Some(Fault::BadCheck)),
        (escape(2, 0), Some(Fault::BadCode)),
        (unpadded, Some(Fault::BadCode)),
        (spell(12, &[97, 98, 256]), Some(Fault::BadCode)),
        ([escape(1, 0), vec![0, 0xff, 1]].concat(), Some(Fault::BadHeader)),
        ([escape(1, 0), vec![0, 0x1f, 0]].concat(), Some(Fault::BadHeader)),
        ([escape(1, 0), vec![0xff, 0x1f]].concat(), Some(Fault::BadCheck)),
        (vec![0xff], Some(Fault::BadHeader)),
        (vec![0x1f, 0x52, 13, 0], Some(Fault::BadHeader)),
        (vec![0x1f, 0x52, 12, 67], Some(Fault::BadHeader)),
        (vec![0x1f, 0x52, 0x8c, 1, 0, 0, 0, 0], Some(Fault::BadHeader)),
    ];
    cases.iter().for_each(|(stream, cause)| assert_eq!(fault(stream), *cause, "{stream:02x?}"));
    let error = decompress(sized(Format::Recycle, 11), &escape(1, 0)).unwrap_err();
    assert_eq!((error.fault, error.offset), (Fault::TooManyEntries, 0));
}

#[test]
fn a_cycle_is_refused_at_the_code_that_names_it() {
    let mut decoder = Decoder::with(Config::new(Format::Recycle), Vec::new());
    assert_eq!(decoder.decode_all(&cycle(), &mut Vec::new()).unwrap_err().fault, Fault::BadCode);
    let (mut accepted, mut prefixes) = (Vec::new(), HashMap::new());
    for &event in decoder.observer().iter() {
        match event {
            Event::Insert { prefix, code, .. } => prefixes.extend([(code, prefix)]),
            Event::Code(code) => accepted.push(code),
            _ => {}
        }
    }
    let codes = cycle_codes();
    let (last, earlier) = codes.split_last().unwrap();
    assert_eq!((&accepted[..], &prefixes[&prefixes[last]]), (earlier, last));
}

#[test]
fn joined_streams_are_read_in_turn_each_by_its_own_header() {
    // Runs give more than one call's worth of output from a few bytes, wherever a stream ends.
    let plains: Vec<_> = (0..150).map(|at| vec![at as u8; 63_000 + 97 * at]).collect();
    let stream = |(plain, config): (&Vec<u8>, Config)| compress(config, plain).unwrap();
    let joined: Vec<_> =
        plains.iter().zip(configs().into_iter().cycle()).flat_map(stream).collect();
    assert!(decompress(Config::new(Format::Recycle), &joined).unwrap() == plains.concat());
}

#[test]
fn padding_after_and_between_streams_is_skipped() {
    let peer = CDecoder::build();
    let part = (select(configs().to_vec()), any_plain(300), vec(select(&[0, 0xff]), 0..20));
    property(60, (vec(part, 1..4), 1..50usize), |(parts, piece)| {
        let (mut stream, mut all) = (Vec::new(), Vec::new());
        for (config, plain, padding) in parts {
            stream.extend([compress(config, &plain).unwrap(), padding].concat());
            all.extend(plain);
        }
        let config = Config::new(Format::Recycle);
        assert!(read(config, &stream[..]) == (all.clone(), None));
        assert!(decode(Decoder::with(config, ()), &stream, piece) == (all.clone(), None));
        assert!(peer.read(&stream) == (all, None));
    });
}

#[test]
fn the_decoder_in_c_builds_freestanding_and_links_from_cpp() {
    let peer = CDecoder::build();
    let run = |line: &str| String::from_utf8(quietly(peer.folder(), line)).unwrap();
    let own_headers = run("gcc -print-file-name=include");
    for options in ["-O0 -DLZR_BITS=10", "-Os -DLZR_BITS=11", "-O3 -fanalyzer"] {
        let bare = format!("-ffreestanding -nostdinc -isystem {own_headers}");
        run(&format!("gcc -std=c99 {STRICT} {bare} {options} -c lzr.c"));
        assert_eq!(run("nm -u lzr.o"), "", "it calls nothing");
    }
    let program = r#"
        #include "lzr.h"
        #include <cstdio>
        int main() {
            static lzr state;
            lzr_start(&state, [](void *, const uint8_t *bytes, size_t) { std::putchar(*bytes); }, nullptr);
            for (char byte : "\x1f\x52\x0c\x00\x84\xf9\xff\x01\x43\xbe\xb7\xe8")
                lzr_feed(&state, static_cast<uint8_t>(byte));
            return lzr_finish(&state);
        }"#;
    std::fs::write(peer.folder().join("main.cpp"), program).unwrap();
    run(&format!("g++ -std=c++11 {STRICT} -o main main.cpp lzr.o"));
    assert_eq!(run(&peer.folder().join("main").to_string_lossy()), "a");
}

#[test]
fn noise_grows_by_an_eighth_at_most_and_a_period_is_learnt_after_text() {
    let (random, text) = (noise(1, 300_000, u8::MAX), prose(1, 100_000));
    for bits in 10..=12 {
        let stream = compress(sized(Format::Recycle, bits), &random).unwrap();
        assert!(stream.len() <= random.len() * 9 / 8, "{bits} bits: {}", stream.len());
    }
    for period in 1..=32 {
        let tail = noise(period as u64, period, u8::MAX).repeat(400_000 / period);
        let with = |length| size(&[&text, &tail[..length]].concat());
        let late = with(tail.len()) - with(tail.len() / 2);
        assert!(late < tail.len() / 2 / 20, "period {period}: {late}");
    }
    assert!(size(&[&text[..], &[0; 400_000]].concat()) < size(&text) + 4000);
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs corpus/ and field/ of the test data: see docs/verification.md"]
    fn the_corpora_have_their_sizes() {
        let total =
            |files: Vec<(String, Vec<u8>)>| files.iter().map(|it| size(&it.1)).sum::<usize>();
        let totals =
            [data::corpus("canterbury"), data::corpus("calgary"), data::field()].map(total);
        assert_eq!(totals, [831_223, 1_374_228, 3_879_444]);
    }
}
