//! Clock counts are exact. A budget here fails once it is passed by more than half a percent.

use crate::Rig;
use lzwcam_hdl::{Core, Design};
use lzwcam_link::Direction;
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, WhenFull, compress};
use lzwcam_sim::{Engine, Inputs, Packet, Pin};
use lzwcam_testkit::inputs::{noise, prose};

const MEGABYTE: usize = 1_000_000;

#[test]
fn a_megabyte_of_anything_takes_about_a_million_clocks() {
    let mut rig = Rig::new(Engine::Verilator);
    let cases = [
        ("prose", prose(1, MEGABYTE), [1_034_049, 1_000_312]),
        ("random bytes", noise(1, MEGABYTE, u8::MAX), [1_038_244, 1_000_395]),
        ("one byte", vec![7; MEGABYTE], [1_000_014, 1_001_433]),
        ("a short period", b"abcde".repeat(MEGABYTE / 5), [1_000_014, 1_000_652]),
    ];
    for (name, plain, budgets) in cases {
        let (_, clocks) = rig.round_trip(Config::default(), &plain);
        for (clocks, budget) in clocks.into_iter().zip(budgets) {
            assert!(clocks <= budget + budget / 200, "{name}: {clocks} clocks, against {budget}");
        }
    }
}

/// The figures that the data sheet gives.
#[test]
fn a_packet_costs_its_bytes_and_a_fixed_number_of_clocks() {
    let plain = noise(1, 200, u8::MAX);
    let cases = [
        (Core::Compressor, Cam::Banked, 530),
        (Core::Compressor, Cam::Split, 532),
        (Core::Compressor, Cam::Parallel, 17),
        (Core::Decompressor, Cam::Banked, 27),
    ];
    for ((core, cam, overhead), &format) in
        cases.into_iter().flat_map(|case| Format::LIVE.iter().map(move |it| (case, it)))
    {
        let config = Config::new(format);
        let (direction, input) = match core {
            Core::Compressor => (Direction::Compress, plain.clone()),
            _ => (Direction::Decompress, compress(config, &plain).unwrap()),
        };
        let packets = (0..2).map(|_| Packet::new(direction, config, &input[..])).collect();
        let outcomes = Engine::Verilator
            .bench(&crate::design(core, cam, 12))
            .unwrap()
            .run(packets, |_, _| Ok(()))
            .unwrap();
        let (latency, period) =
            (outcomes[0].cycles - 200, outcomes[1].started - outcomes[0].started - 200);
        assert!(
            latency <= 25 && period <= overhead,
            "{core:?}, {cam:?}, {format}: {latency}, {period}"
        );
    }
}

/// Codes of the given widths, lowest bit first.
fn packed(fields: impl Iterator<Item = (u32, u32)>) -> Vec<u8> {
    let bits: Vec<_> =
        fields.flat_map(|(code, width)| (0..width).map(move |bit| code >> bit & 1)).collect();
    bits.chunks(8)
        .map(|bits| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | bit as u8))
        .collect()
}

#[test]
fn decompressing_takes_two_clocks_a_byte_at_worst_and_a_few_for_each_clear() {
    let mut rig = Rig::new(Engine::Verilator);
    let raw = Config::new(Format::Raw);
    // Ever longer runs fill the table, and then the longest comes between bursts of literals.
    let fill = || [0].into_iter().chain(256..4096u32);
    for burst in [0, 200, 1000, 4000] {
        let codes = fill()
            .chain((0..300).flat_map(|_| [4095].into_iter().chain((0..burst).map(|at| at % 256))));
        let stream = packed(codes.map(|code| (code.reverse_bits() >> 20, 12)));
        let stream: Vec<u8> = stream.iter().map(|byte| byte.reverse_bits()).collect();
        let (plain, outcome) = rig.decompress(raw, &stream);
        assert!(outcome.fault.is_none() && outcome.cycles <= 2 * plain.len() as u64, "{burst}");
    }
    let gif = [(256, 9), (7, 9)].repeat(1000);
    let z = [
        [(0x8c9d1f, 24)].into(),
        [[(7, 9), (256, 9)].into(), vec![(0, 9); 6]].concat().repeat(1000),
    ]
    .concat();
    for (format, fields, clear) in [(Format::Gif, gif, 3), (Format::Z, z, 10)] {
        let (plain, outcome) = rig.decompress(Config::new(format), &packed(fields.into_iter()));
        assert!(plain == [7; 1000] && outcome.cycles <= 1000 * (1 + clear) + 30, "{outcome:?}");
    }
}

/// Each pair of bytes once, so that every search misses.
fn no_pair_twice() -> Vec<u8> {
    (0..=255).flat_map(|a| [a].into_iter().chain((a..255).flat_map(move |b| [a, b + 1]))).collect()
}

#[test]
fn no_input_grows_by_more_than_the_data_sheet_says() {
    let plain = no_pair_twice().repeat(4);
    for config in Config::all().into_iter().filter(|config| config.min_code_size() == 8) {
        for length in [0, 1, 4200, plain.len()] {
            let size = compress(config, &plain[..length]).unwrap().len();
            assert!(size * 100 < length * 151 + 800, "{config:?}: {size} for {length}");
        }
    }
}

#[test]
fn a_source_that_cannot_pause_needs_the_fifo_that_the_data_sheet_gives() {
    let (mut core, plain) =
        (Engine::Verilator.device(&Design::new(Core::Compressor)).unwrap(), no_pair_twice());
    core.clock(&Inputs { rst: 1, ..Inputs::default() });
    let (mut taken, mut deepest) = (0, 0);
    for arrived in (0..).map(|clock| clock * 87 / 100).take_while(|&arrived| arrived < plain.len())
    {
        let inputs = Inputs {
            cfg_when_full: WhenFull::Reset as Pin,
            s_axis_tdata: plain[taken].into(),
            s_axis_tkeep: 1,
            s_axis_tvalid: (taken < arrived).into(),
            m_axis_tready: 1,
            ..Inputs::default()
        };
        deepest = deepest.max(arrived - taken);
        taken += (core.clock(&inputs).s_axis_tready & inputs.s_axis_tvalid) as usize;
    }
    assert!((440..=540 * 87 / 100).contains(&deepest), "{deepest}");
}
