use lzwcam_model::textbook::{Replacement, Textbook};
use lzwcam_testkit::inputs::{RAIN, any_plain};
use lzwcam_testkit::property;
use proptest::prelude::*;

#[test]
fn the_default_numbers_codes_as_raw_does() {
    assert_eq!(Textbook::default().encode(RAIN.0.as_bytes()).unwrap(), RAIN.1);
}

#[test]
fn every_policy_round_trips_on_tiny_dictionaries_that_fill_all_the_time() {
    let policy = proptest::sample::select(Replacement::ALL);
    property(
        1000,
        (1..5u8, 1..40usize, policy, any_plain(3000)),
        |(alphabet, extra, policy, plain)| {
            let book =
                Textbook::new(alphabet.into(), usize::from(alphabet) + extra, policy).unwrap();
            let symbols: Vec<u8> = plain.iter().map(|byte| byte % alphabet).collect();
            assert_eq!(book.decode(&book.encode(&symbols).unwrap()).unwrap(), symbols);
        },
    );
}

#[test]
fn method_2_adds_nothing_when_every_other_entry_is_extended() {
    // Entries 1 and 2 are "00" and "000": one is extended, and the other is the new prefix.
    let book = Textbook::new(1, 3, Replacement::Method2).unwrap();
    assert_eq!(book.encode(&[0; 12]).unwrap(), [0, 1, 2, 2, 2]);
}

#[test]
fn method_1_keeps_the_prefix_of_a_flagged_entry() {
    // The second fill flags "000" alone. Without "00" the encoder could not reach it.
    let book = Textbook::new(1, 4, Replacement::Method1).unwrap();
    assert_eq!(book.encode(&[0; 12]).unwrap(), [0, 1, 2, 2, 2]);
}

#[test]
fn any_codes_decode_or_fail_without_a_panic() {
    let (policy, mut failures) = (proptest::sample::select(Replacement::ALL), 0);
    property(
        2000,
        (policy, proptest::collection::vec(0..6u16, 0..60), any::<bool>()),
        |(policy, codes, tame)| {
            let codes: Vec<_> =
                codes.iter().map(|&code| if tame { code % 3 } else { code }).collect();
            match Textbook::new(2, 6, policy).unwrap().decode(&codes) {
                Ok(symbols) => assert!(symbols.len() >= codes.len()),
                Err(_) => failures += 1,
            }
        },
    );
    assert!((1..2000).contains(&failures));
}
