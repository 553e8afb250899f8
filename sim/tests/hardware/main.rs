//! The cores in lockstep with the model. A bench fails at the first difference, so each `unwrap` of
//! a run asserts every event of every clock.

mod board;
mod corpus;
mod faults;
mod peers;
mod properties;
mod rates;
mod uart;

use lzwcam_link::Direction;
use lzwcam_model::Config;
use lzwcam_model::cam::Cam;
use lzwcam_sim::{Bench, Engine, Outcome, Packet, Stalls};
use lzwcam_synth::Core;

const ENGINES: [Engine; 2] = [Engine::Rtl, Engine::Verilator];

/// Both directions: two cores, or one codec.
struct Rig(Vec<Bench>);

impl Rig {
    fn new(engine: Engine) -> Self {
        Self::of(engine, &[Core::Compressor, Core::Decompressor], Cam::Banked)
    }

    fn of(engine: Engine, cores: &[Core], cam: Cam) -> Self {
        Self(cores.iter().map(|&core| engine.bench(core, cam).unwrap()).collect())
    }

    fn stall(&mut self, stalls: Stalls) {
        self.0.iter_mut().for_each(|bench| bench.stall(stalls));
    }

    fn bench(&mut self, direction: Direction) -> &mut Bench {
        let last = self.0.len() - 1;
        &mut self.0[if direction == Direction::Compress { 0 } else { last }]
    }

    fn compress(&mut self, config: Config, plain: &[u8]) -> (Vec<u8>, Outcome) {
        self.bench(Direction::Compress)
            .exchange(Packet::new(Direction::Compress, config, plain))
            .unwrap()
    }

    fn decompress(&mut self, config: Config, stream: &[u8]) -> (Vec<u8>, Outcome) {
        self.bench(Direction::Decompress)
            .exchange(Packet::new(Direction::Decompress, config, stream))
            .unwrap()
    }

    /// Returns the stream, and the clocks of each direction.
    fn round_trip(&mut self, config: Config, plain: &[u8]) -> (Vec<u8>, [u64; 2]) {
        let (stream, packing) = self.compress(config, plain);
        let (restored, unpacking) = self.decompress(config, &stream);
        assert!(restored == plain && packing.fault.is_none() && unpacking.fault.is_none());
        (stream, [packing.cycles, unpacking.cycles])
    }
}

/// Every core with each CAM, under Verilator.
fn all_rigs() -> Vec<Rig> {
    let designs: [&[Core]; 2] = [&[Core::Compressor, Core::Decompressor], &[Core::Codec]];
    Cam::ALL
        .iter()
        .flat_map(|&cam| designs.map(|cores| Rig::of(Engine::Verilator, cores, cam)))
        .collect()
}
