//! Every method and every dictionary, there and back.

use lzwcam_lab::{METHODS, Method, dictionaries::TRIALS};
use lzwcam_testkit::inputs::{any_plain, cam_overflow, damage, noise, prose};
use lzwcam_testkit::{data, property};
use proptest::prelude::*;

fn method(name: &str) -> &'static Method {
    METHODS.iter().find(|method| method.name == name).unwrap()
}

fn round_trip(plain: &[u8]) {
    for method in METHODS {
        assert!(
            (method.decode)(&(method.encode)(plain), plain.len()).unwrap() == plain,
            "{}",
            method.name
        );
    }
}

#[test]
fn every_method_round_trips() {
    round_trip(b"");
    // Long enough to fill the 15-bit dictionaries, and for a second block of the BWT.
    round_trip(&[prose(1, 450_000), noise(1, 100_000, u8::MAX)].concat());
    property(150, any_plain(12_000), |plain| round_trip(&plain));
}

#[test]
fn no_decoder_panics_on_damage_or_passes_its_limit() {
    property(600, (any_plain(2000), any::<u64>()), |(plain, seed)| {
        for method in METHODS {
            let decoded = (method.decode)(&damage((method.encode)(&plain), seed), 5000);
            assert!(decoded.unwrap_or_default().len() <= 5000, "{}", method.name);
        }
    });
}

#[test]
fn olzw_sends_a_new_byte_as_a_literal_and_a_known_string_as_a_code() {
    // 0 a | 0 b | 1 01 (a) | 1 10 (b) | 1 011 (ab)
    let bits =
        u32::from_str_radix(&"0_01100001_0_01100010_1_01_1_10_1_011_0000".replace('_', ""), 2)
            .unwrap();
    assert_eq!((method("olzw").encode)(b"ababab"), bits.to_be_bytes());
}

#[test]
fn huffman_is_optimal_and_counts_its_table() {
    // These counts give codes of 1, 2, 3 and 3 bits.
    let plain = [&[b'a'; 40][..], &[b'b'; 20], &[b'c'; 10], &[b'd'; 10]].concat();
    let (length, table, codes) = (8usize, 256 + 4 * 6, 40 + 2 * 20 + 3 * 20);
    assert_eq!((method("huffman").encode)(&plain).len(), (length + table + codes).div_ceil(8));
}

#[test]
fn olzwh_uses_huffman_only_where_it_is_smaller() {
    let sizes = |plain: &[u8]| ["olzw", "olzwh"].map(|name| (method(name).encode)(plain).len());
    let [plain, with_huffman] = sizes(b"short");
    assert_eq!(with_huffman, plain + 1);
    let [plain, with_huffman] = sizes(&noise(1, 100_000, u8::MAX));
    assert!(with_huffman < plain);
}

fn assert_same_codes(plain: &[u8]) {
    let [first, rest @ ..] = TRIALS.map(|run| run(plain).unwrap());
    for (trial, codes) in rest {
        assert!(codes == first.1 || trial.hardware && codes.is_none(), "{}", trial.name);
    }
}

#[test]
fn all_dictionaries_give_the_same_codes() {
    assert_same_codes(&prose(2, 60_000));
    assert_same_codes(&cam_overflow());
    property(40, any_plain(12_000), |plain| assert_same_codes(&plain));
}

#[test]
fn comparisons_are_the_stored_keys_looked_at() {
    // Searches for ab, bc and cd meet 0, 1 and 2 entries.
    let trials = TRIALS.map(|run| run(b"abcd").unwrap().0);
    let count =
        |name| trials.iter().find(|trial| trial.name == name).unwrap().comparisons.unwrap()[0];
    assert_eq!((count("linear-array"), count("banked-cam")), (3, 3 * 13));
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn every_corpus_file_round_trips_with_every_method_and_dictionary() {
        for (_, plain) in data::corpora() {
            round_trip(&plain);
            assert_same_codes(&plain);
        }
    }

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn the_two_methods_beat_their_bounds_on_canterbury() {
        for (name, bound) in [("method-1", 935_000), ("method-2", 890_000)] {
            let size: usize = data::corpus("canterbury")
                .iter()
                .map(|(_, plain)| (method(name).encode)(plain).len())
                .sum();
            assert!(size <= bound, "{name}: {size}");
        }
    }
}
