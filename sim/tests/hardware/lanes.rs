//! Cores with lanes.

use crate::bench;
use crate::properties::any_stalls;
use lzwcam_hdl::{Core, Design, Lanes, Spec};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format};
use lzwcam_protocol::Direction::Compress;
use lzwcam_sim::{Bench, Outcome, Packet, Simulator, Stalls};
use lzwcam_testkit::inputs::{any_plain, noise, prose, segments, sized};
use lzwcam_testkit::{data, peers, property};
use proptest::collection::vec;
use proptest::prelude::*;
use std::io::Write;

pub fn design(config: Config, cam: Cam, count: usize, block: u64) -> Design {
    let (tied, lanes) = (Some(config), Lanes::new(count, block).ok());
    Spec { tied, lanes, cam, bits: config.bits(), ..Spec::new(Core::Compressor) }.check().unwrap()
}

pub fn usual() -> Design {
    design(Config::default(), Cam::Split, 4, Lanes::BLOCK)
}

/// The model's stream for the same blocks.
fn expected(design: &Design, plain: &[u8]) -> Vec<u8> {
    let blocks = plain.chunks_exact(design.lanes.unwrap().block() as usize);
    let pieces: Vec<_> = blocks.clone().chain([blocks.remainder()]).map(<[u8]>::to_vec).collect();
    segments(design.tied.unwrap(), design.cam, &pieces).concat()
}

fn compress(core: &mut Bench, design: &Design, plain: &[u8]) -> (Vec<u8>, Outcome) {
    let (stream, outcome) =
        core.exchange(Packet::new(Compress, design.tied.unwrap(), plain)).unwrap();
    assert!(stream == expected(design, plain));
    (stream, outcome)
}

#[test]
fn four_lanes_lose_nothing_on_noise_or_under_back_pressure_and_gzip_restores_it() {
    let design = usual();
    let (mut core, random) = (bench(Simulator::Verilator, &design), noise(1, 1_500_000, u8::MAX));
    let (stream, outcome) = compress(&mut core, &design, &random);
    peers::assert_restored(Config::default(), &stream, &random);
    // Each block fills a dictionary twice over, so its lane sweeps more often, but waits for no other.
    assert!(outcome.cycles * 34 <= random.len() as u64 * 10, "{}", outcome.cycles);

    let mixed = [&random[..100_000], &[0; 50_000], &prose(1, 100_000), &random[..60_000]].concat();
    for (input, output) in [(0, 95), (30, 70), (90, 0)] {
        core.stall(Stalls { input, output, seed: 1 });
        peers::assert_restored(Config::default(), &compress(&mut core, &design, &mixed).0, &mixed);
    }
}

mod slow {
    use super::*;

    #[test]
    #[ignore = "slow"]
    fn lanes_give_the_models_blocks_under_any_stalls_and_resets() {
        let designs = [
            design(sized(Format::Tiff, 10), Cam::Banked, 2, 18),
            design(sized(Format::Gif, 11).with_delta(3).unwrap(), Cam::Split, 4, 100),
            design(sized(Format::Z, 10).with_delta(9).unwrap(), Cam::Banked, 8, 16),
        ];
        for (engine, cases, most) in [(Simulator::Rtl, 1, 100), (Simulator::Verilator, 40, 2500)] {
            for design in &designs {
                let (mut core, config) = (bench(engine, design), design.tied.unwrap());
                let packets =
                    vec((prop_oneof![any_plain(6), any_plain(most)], any::<bool>()), 1..4);
                property(cases, (packets, any_stalls(), 0..900u64), |(packets, stalls, clocks)| {
                    core.stall(stalls);
                    let mut streams = vec![Vec::new(); packets.len()];
                    let sent = packets.iter().map(|(plain, empty_last)| {
                        Packet::new(Compress, config, &plain[..]).with_empty_last_beat(*empty_last)
                    });
                    core.run(sent.collect(), |at, byte| streams[at].write_all(&[byte])).unwrap();
                    assert!(packets.iter().map(|(plain, _)| expected(design, plain)).eq(streams));
                    core.interrupt(Packet::new(Compress, config, &prose(1, 2000)[..]), clocks)
                        .unwrap();
                });
                // It ends at each place in a beat, before, on and after the end of each lane's block.
                let turn = design.engines() * design.lanes.unwrap().block() as usize;
                for length in (0..turn + 20).rev().step_by(if cases == 1 { usize::MAX } else { 1 })
                {
                    compress(&mut core, design, &noise(1, length, 15));
                }
            }
        }
    }
}

mod with_data {
    use super::*;

    #[test]
    #[ignore = "needs corpus/ of the test data: see docs/verification.md"]
    fn four_lanes_take_canterbury_at_3_6_bytes_a_clock() {
        let (design, files) = (usual(), data::corpus("canterbury"));
        let plain: Vec<_> = files.into_iter().flat_map(|(_, plain)| plain).collect();
        let (stream, outcome) =
            compress(&mut bench(Simulator::Verilator, &design), &design, &plain);
        peers::assert_restored(Config::default(), &stream, &plain);
        assert!(outcome.cycles * 36 <= plain.len() as u64 * 10, "{}", outcome.cycles);
    }
}
