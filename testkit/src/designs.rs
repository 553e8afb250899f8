//! The designs that the tests and the benchmark both build.

use lzwcam_constraints::{Board, Part};
use lzwcam_export::Flow;
use lzwcam_hdl::{Core, Design, Lanes, Recorder, Spec};
use lzwcam_model::{Config, Format, Samples, WhenFull, cam::Cam};
use sha2::{Digest, Sha256};
use std::collections::HashMap;

/// A design that has figures.
#[derive(Clone, Debug)]
pub struct Published {
    /// The design, on its part.
    pub design: Design,
    /// Its flows. Its cells are those of the last.
    pub flows: Vec<Flow>,
    /// It is measured beside other logic too.
    pub is_crowded: bool,
    /// The slow tests build it even if its Verilog is unchanged, since the flow may not be.
    pub is_rebuilt: bool,
}

/// The designs that have figures.
pub fn published() -> Vec<Published> {
    use Cam::{Banked, Split};
    use Core::{Codec, Compressor, Decompressor};
    let (z, any_format) = (Some(Config::default()), None);
    let (recycle, delta) =
        (Some(Config::new(Format::Recycle)), Config::default().with_delta(2).ok());
    let sampled =
        |format, samples, channels| Config::new(format).with_samples(samples, channels).ok();
    let resetting = Config::default().with_when_full(WhenFull::Reset).ok();
    let core = |core, tied, cam, bits| Spec { tied, cam, bits, ..Spec::new(core) };
    let (split, reader) =
        (|bits| core(Compressor, z, Split, bits), |bits| core(Decompressor, z, Banked, bits));
    let on = |part, spec| Spec { part, ..spec };
    let lanes =
        |part, count| Spec { part, lanes: Lanes::new(count, Lanes::BLOCK).ok(), ..split(12) };
    let board =
        |board, cam, bits| Spec { board, on_board: true, ..core(Codec, any_format, cam, bits) };
    let aboard = |board, spec| Spec { board, on_board: true, ..spec };
    let signal = |(number, channels, weights), per_clock| {
        let tied = Some(crate::signal::config(number, channels, 0, weights));
        Spec { per_clock, ..core(Compressor, tied, Split, 11) }
    };
    let recording = |spec, frames: &str, link, megahertz: u64| {
        let plain = Recorder::new(frames.parse().expect("it is a rate"), link);
        Spec { recorder: Some(Recorder { clock_hz: Some(megahertz * 1_000_000), ..plain }), ..spec }
    };
    let (seismometer, ecg) = (("s16le", 1, [-1, -5, 0, 0]), ("s16le", 12, [2, -1, 2, 3]));
    let (eeg, meg) = (("s24le", 72, [5, -2, 0, 2]), ("s16le", 192, [0, -2, -2, 1]));
    let music = |number| (number, 2, [-5, -3, 0, 0]);
    let sampler = |cam| core(Compressor, sampled(Format::Recycle, Samples::Le16, 1), cam, 12);
    // Each has the flows before its usual one, and whether it is crowded and is rebuilt.
    let (all, bare, usual) = (&[Flow::Bare, Flow::Plain][..], &[Flow::Bare][..], &[][..]);
    let rows = [
        (split(12), all, true, true),
        (reader(12), all, true, true),
        (core(Compressor, z, Banked, 12), all, true, true),
        (core(Compressor, recycle, Split, 12), all, true, true),
        (core(Compressor, recycle, Split, 11), bare, false, false),
        (core(Compressor, recycle, Split, 10), bare, false, false),
        (core(Compressor, recycle, Banked, 12), all, false, false),
        (core(Decompressor, recycle, Banked, 12), all, false, false),
        (core(Compressor, recycle, Banked, 11), usual, false, false),
        (core(Compressor, recycle, Banked, 10), usual, false, false),
        (split(11), usual, false, false),
        (split(10), usual, false, false),
        (core(Compressor, z, Banked, 11), usual, false, false),
        (core(Compressor, z, Banked, 10), usual, false, false),
        (reader(11), usual, false, false),
        (reader(10), usual, false, false),
        (core(Compressor, any_format, Banked, 12), bare, false, false),
        (core(Decompressor, any_format, Banked, 12), bare, false, false),
        (Spec { flush: true, ..core(Compressor, delta, Split, 12) }, usual, false, false),
        (core(Decompressor, delta, Banked, 12), usual, false, false),
        (core(Compressor, sampled(Format::Z, Samples::Le16, 1), Split, 12), bare, false, false),
        (core(Compressor, sampled(Format::Z, Samples::Le16, 12), Split, 12), bare, false, false),
        (
            core(Compressor, sampled(Format::Recycle, Samples::Le16, 12), Split, 12),
            bare,
            false,
            false,
        ),
        (core(Codec, any_format, Split, 12), usual, false, true),
        (core(Codec, any_format, Banked, 12), bare, false, false),
        (board(Board::CU, Split, 12), usual, false, false),
        (board(Board::CU, Banked, 12), usual, false, false),
        (aboard(Board::CU, split(12)), usual, false, false),
        (aboard(Board::CU, sampler(Split)), usual, false, false),
        (aboard(Board::CU, reader(12)), usual, false, false),
        (on(Part::HX1K, core(Compressor, resetting, Split, 10)), usual, false, true),
        (on(Part::HX1K, reader(10)), usual, false, true),
        (on(Part::UP5K, split(11)), usual, false, true),
        (on(Part::UP5K, core(Compressor, z, Banked, 11)), usual, false, false),
        (on(Part::UP5K, reader(11)), usual, false, true),
        (board(Board::ICEBREAKER, Banked, 11), usual, false, false),
        (aboard(Board::ICEBREAKER, sampler(Split)), usual, false, false),
        (on(Part::ECP5_25K, split(12)), usual, false, true),
        (on(Part::ECP5_25K, core(Compressor, recycle, Split, 12)), bare, false, false),
        (on(Part::ECP5_25K, reader(12)), usual, false, false),
        (lanes(Part::ECP5_25K, 2), usual, false, false),
        (lanes(Part::ECP5_45K, 4), usual, false, false),
        (lanes(Part::ECP5_85K, 8), usual, false, false),
    ];
    // These are large, so the cores are measured only as a user's own flow builds them.
    let signals = [
        (signal(seismometer, 4), bare),
        (signal(seismometer, 1), bare),
        (signal(ecg, 2), bare),
        (signal(ecg, 4), bare),
        (signal(eeg, 1), bare),
        (signal(meg, 1), bare),
        (on(Part::UP5K, signal(seismometer, 1)), bare),
        (on(Part::ECP5_25K, signal(music("s24le"), 4)), bare),
        (on(Part::ECP5_25K, signal(music("s32le"), 4)), bare),
        (recording(signal(seismometer, 1), "30M", 50_000_000, 96), bare),
        (aboard(Board::CU, signal(seismometer, 1)), &[Flow::Refined]),
    ];
    let publish = |(spec, more, is_crowded, is_rebuilt): (Spec, &[Flow], _, _)| {
        let design = spec.check().expect("it can be built");
        let flows = [more, &[Flow::usual(design.part)]].concat();
        Published { design, flows, is_crowded, is_rebuilt }
    };
    let of_signal = |(spec, flows): (Spec, &[Flow])| Published {
        flows: flows.into(),
        ..publish((spec, usual, false, false))
    };
    rows.map(publish).into_iter().chain(signals.map(of_signal)).collect()
}

/// A hash of the Verilog that yosys reads, less its comments and its choice of names. While that stays the same, so do the
/// design's cells and RAMs. A name moves the placement only as a seed does.
pub fn fingerprint(design: &Design) -> String {
    let (verilog, mut conditions) = (lzwcam_export::verilog(design), Vec::new());
    let (mut names, mut hash) = (HashMap::new(), Sha256::new());
    for line in verilog.lines().flat_map(|line| line.split("//").next()).map(str::trim) {
        let is_other = |letter: char| !letter.is_ascii_alphanumeric() && !"_'".contains(letter);
        match line.split_once(' ').unwrap_or((line, "")) {
            ("`ifdef", name) => conditions.push(name == "YOSYS"),
            ("`else", _) => conditions.last_mut().into_iter().for_each(|it| *it = !*it),
            ("`endif", _) => drop(conditions.pop()),
            _ if conditions.contains(&false) => {}
            _ => {
                for token in line.split_inclusive(is_other) {
                    let word = token.trim_end_matches(is_other);
                    if word.starts_with(char::is_alphabetic) {
                        let count = names.len();
                        hash.update(format!("${}", names.entry(word).or_insert(count)));
                    } else {
                        hash.update(word);
                    }
                    hash.update(token[word.len()..].trim());
                }
            }
        }
    }
    format!("{:x}", hash.finalize())[..12].into()
}

/// The seeds with which the tests run the testbench of each [`audited`] core.
pub const AUDIT_SEEDS: std::ops::RangeInclusive<u32> = 1..=6;

/// The cores whose tests are measured with mutants. Between them they have each family, direction, stage and CAM with RAMs.
pub fn audited() -> Vec<Design> {
    use {Cam::*, Core::*};
    let (z, recycle) = (Config::default(), Config::new(Format::Recycle));
    let cores = [
        (Compressor, None, Banked, false),
        (Compressor, Some(z), Split, false),
        (Decompressor, None, Banked, false),
        (Compressor, recycle.with_samples(Samples::Le16, 2).ok(), Split, true),
        (Compressor, recycle.with_delta(2).ok(), Banked, false),
        (Decompressor, recycle.with_samples(Samples::Logic16, 1).ok(), Banked, false),
    ];
    let spec = |(core, tied, cam, flush)| Spec { tied, cam, flush, ..Spec::new(core) };
    cores.map(|it| spec(it).check().expect("it can be built")).into()
}
