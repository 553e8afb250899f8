//! The compressor of `signal`.

use crate::bench;
use crate::properties::any_stalls;
use lzwcam_hdl::{Core, Design, PER_CLOCK, Spec};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Number, compress, decompress};
use lzwcam_protocol::Direction::Compress;
use lzwcam_sim::{Inputs, Packet, Pin, Simulator};
use lzwcam_testkit::inputs::segments;
use lzwcam_testkit::property;
use lzwcam_testkit::signal::{any_config, any_pieces, captures, config, spells, worst};
use proptest::prelude::*;

pub fn design(config: Config, per_clock: usize, flush: bool) -> Design {
    let (tied, bits) = (Some(config), config.bits());
    let cam = if bits == 10 { Cam::Banked } else { Cam::Split };
    Spec { tied, bits, cam, per_clock, flush, ..Spec::new(Core::Compressor) }.check().unwrap()
}

/// Those that Verilator builds for the quick tests: each width of input and of output, and each kind of history.
pub fn few() -> [Design; 5] {
    [
        design(config("s16le", 1, 0, [-1, -5, 0, 0]), 4, true),
        design(config("s24be", 3, 0, [16, -11, 0, -16]), 2, true),
        design(config("u8", 1024, 0, [0, 0, 1, 0]), 1, true),
        design(config("u32le", 71, 1, [13, 13, -13, 11]).with_bits(10).unwrap(), 4, true),
        design(config("s24le", 2, 0, [0; 4]), 1, false),
    ]
}

fn in_lockstep(engine: Simulator, design: &Design, cases: u32, most: usize) {
    let (config, mut bench) = (design.tied.unwrap(), bench(engine, design));
    let strategy = (any_pieces(config, most), any::<[bool; 2]>(), any_stalls(), 0..3000u64);
    property(cases, strategy, |(pieces, [waits, ends_apart], stalls, clocks)| {
        let pieces = if design.flush { pieces } else { vec![pieces.concat()] };
        let (plain, count) = (pieces.concat(), pieces.len());
        let packet = || {
            let ends = (1..count).map(|count| pieces[..count].concat().len() as u64);
            Packet::new(Compress, config, &plain[..]).with_flushes(ends, waits)
        };
        bench.stall(stalls);
        let (stream, _) = bench.exchange(packet().with_empty_last_beat(ends_apart)).unwrap();
        assert!(stream == segments(config, design.cam, &pieces).concat(), "{}", design.options());
        bench.interrupt(packet(), clocks % most as u64).unwrap();
    });
}

#[test]
fn it_gives_the_models_bytes_under_any_stalls_flushes_and_resets() {
    for design in few() {
        in_lockstep(Simulator::Verilator, &design, 80, 6000);
    }
}

#[test]
fn rust_hdl_gives_the_models_bytes_at_each_width() {
    few().iter().for_each(|design| in_lockstep(Simulator::Rtl, design, 1, 200));
}

fn flushes_and_tails_at_every_place(design: &Design) {
    let (config, mut bench) = (design.tied.unwrap(), bench(Simulator::Verilator, design));
    let width = config.sample_bytes();
    for (start, plain) in [(0, spells(config, 1, 20)), (4090, vec![0; 4110 * width])] {
        for (first, second) in (0..9).flat_map(|first| (0..5).map(move |second| (first, second))) {
            let flushes =
                [start + first, start + first + second].map(|count| (count * width) as u64);
            let plain = &plain[..flushes[1] as usize + (first * 5 + second) % (4 * width + 1)];
            let packet = Packet::new(Compress, config, plain)
                .with_flushes(flushes.into_iter(), first % 2 == 0);
            assert!(decompress(config, &bench.exchange(packet).unwrap().0).unwrap() == plain);
        }
    }
}

#[test]
fn a_flush_and_a_tail_may_fall_at_any_place_in_a_beat_or_a_segment() {
    few().iter().filter(|it| it.flush).for_each(flushes_and_tails_at_every_place);
}

/// Returns the most clocks that a beat took.
fn keeps_its_rate(design: &Design) -> f64 {
    let (config, mut bench) = (design.tied.unwrap(), bench(Simulator::Verilator, design));
    let (timing, beats, mut slowest) = (design.timing(Compress), 20_000, 0.0f64);
    let inputs = worst(config, beats * design.per_clock).into_iter();
    for plain in inputs.chain((0..4).map(|seed| spells(config, seed, beats * design.per_clock))) {
        let (_, outcome) = bench.exchange(Packet::new(Compress, config, &plain[..])).unwrap();
        let about = format!("{}: {outcome:?}", design.options());
        assert!(design.per_clock == 4 || outcome.refusals == 0 && timing.byte == 1.0, "{about}");
        assert!((beats as u64 + outcome.refusals) as f64 <= beats as f64 * timing.byte, "{about}");
        assert!(
            outcome.cycles - outcome.refusals - beats as u64 <= design.latencies()[0],
            "{about}"
        );
        slowest = slowest.max(1.0 + outcome.refusals as f64 / beats as f64);
    }
    assert!(slowest > 0.75 * timing.byte, "{}: {slowest} of {timing:?}", design.options());
    slowest
}

#[test]
fn one_or_two_samples_a_clock_never_stall_and_four_keep_the_data_sheets_rate() {
    let slowest = few().map(|design| keeps_its_rate(&design));
    assert!(slowest[0] < 1.25, "{slowest:?}");
}

#[test]
fn a_beat_that_breaks_the_rules_is_error_7_and_ends_a_good_stream() {
    let design = &few()[1];
    let (config, mut core) = (design.tied.unwrap(), Simulator::Verilator.device(design).unwrap());
    core.clock(&Inputs { rst: 1, ..Inputs::default() });
    let (bytes, all) = ([1, 2, 3, 4, 5, 6], 63);
    for (keep, last, user) in (1..all).flat_map(|keep| [(keep, 0, 0), (keep, 0, 1), (keep, 1, 0)]) {
        let mut beats = vec![(all, 0, 0), (keep, last, user)];
        beats.extend([(all, 0, 0), (0, 1, 0)].iter().filter(|_| last == 0));
        let (mut sent, mut stream, mut status) = (0, Vec::new(), None);
        for _ in 0..800 {
            let mut inputs =
                Inputs { s_axis_tdata: 0x0605_0403_0201, m_axis_tready: 1, ..Inputs::default() };
            (inputs.s_axis_tkeep, inputs.s_axis_tlast, inputs.s_axis_tuser) =
                beats[sent % beats.len()];
            inputs.s_axis_tvalid = (sent < beats.len()).into();
            let out = core.clock(&inputs);
            sent += (inputs.s_axis_tvalid & out.s_axis_tready) as usize;
            stream.extend(
                &out.m_axis_tdata.to_le_bytes()
                    [..(out.m_axis_tvalid * out.m_axis_tkeep).count_ones() as usize],
            );
            status =
                status.or((out.m_axis_tvalid & out.m_axis_tlast == 1).then_some(out.error_code));
        }
        let is_good = last == 1 && Pin::is_power_of_two(keep + 1) || user == 1 && keep == 7;
        let more = if is_good {
            [&bytes[..keep.count_ones() as usize], &bytes[..6 * user as usize]].concat()
        } else {
            vec![]
        };
        assert_eq!((sent, status), (beats.len(), Some(if is_good { 0 } else { 7 })));
        assert_eq!(decompress(config, &stream).unwrap(), [&bytes[..], &more].concat());
    }
}

mod slow {
    use super::*;

    /// Every type with other options at random, and each width of sample at each rate.
    fn of_every_type(half: usize) {
        let mut numbers = Number::all().enumerate().filter(|(at, _)| at % 2 == half);
        property(7, any_config(), |config| {
            let ((at, number), signal) = (numbers.next().unwrap(), config.signal().unwrap());
            let zero_bits = if at % 4 == 3 {
                8 * number.width() as u8 - 2
            } else {
                signal.zero_bits % 7 * half as u8
            };
            let config = config
                .with_zero_bits(0)
                .and_then(|it| it.with_numbers(number, signal.channels)?.with_zero_bits(zero_bits));
            let design = design(config.unwrap(), PER_CLOCK[(at + 1) % 3], true);
            keeps_its_rate(&design);
            flushes_and_tails_at_every_place(&design);
            in_lockstep(Simulator::Verilator, &design, 30, 6000);
        });
    }

    #[test]
    #[ignore = "slow"]
    fn each_signed_type_gives_the_models_bytes() {
        of_every_type(0);
    }

    #[test]
    #[ignore = "slow"]
    fn each_unsigned_type_gives_the_models_bytes() {
        of_every_type(1);
    }
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs field/ and signals/ of the test data: see docs/verification.md"]
    fn real_captures_take_under_104_clocks_for_100_beats_of_four() {
        for capture in captures().iter().skip(1).step_by(2) {
            let (config, design) = (capture.config, design(capture.config, 4, true));
            let packet = Packet::new(Compress, config, &capture.plain[..]);
            let (stream, outcome) = bench(Simulator::Verilator, &design).exchange(packet).unwrap();
            assert!(stream == compress(config, &capture.plain).unwrap());
            let beats = (capture.plain.len() / design.beat_bytes()[0]) as u64;
            assert!(outcome.refusals * 100 < beats * 4, "{}: {outcome:?}", capture.name);
        }
    }
}
