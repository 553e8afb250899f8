//! Clock counts are exact. A budget here fails once it is passed by more than half a percent.

use crate::Rig;
use lzwcam_link::Direction;
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, compress};
use lzwcam_sim::{Engine, Packet};
use lzwcam_synth::Core;
use lzwcam_testkit::inputs::{noise, prose};

const MEGABYTE: usize = 1_000_000;

#[test]
fn a_megabyte_of_anything_takes_about_a_million_clocks() {
    let mut rig = Rig::new(Engine::Verilator);
    let cases = [
        ("prose", prose(1, MEGABYTE), [1_034_049, 1_000_312]),
        ("random bytes", noise(1, MEGABYTE, u8::MAX), [1_018_343, 1_000_395]),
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
        (Core::Compressor, Cam::Parallel, 17),
        (Core::Decompressor, Cam::Banked, 25),
    ];
    for ((core, cam, overhead), &format) in
        cases.into_iter().flat_map(|case| Format::ALL.iter().map(move |it| (case, it)))
    {
        let config = Config::new(format);
        let (direction, input) = match core {
            Core::Compressor => (Direction::Compress, plain.clone()),
            _ => (Direction::Decompress, compress(config, &plain).unwrap()),
        };
        let packets = (0..2).map(|_| Packet::new(direction, config, &input[..])).collect();
        let outcomes =
            Engine::Verilator.bench(core, cam).unwrap().run(packets, |_, _| Ok(())).unwrap();
        let (latency, period) =
            (outcomes[0].cycles - 200, outcomes[1].started - outcomes[0].started - 200);
        assert!(
            latency <= 24 && period <= overhead,
            "{core:?}, {cam:?}, {format}: {latency}, {period}"
        );
    }
}
