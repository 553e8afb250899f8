//! The cores in lockstep with the model. A bench fails at the first difference, so each `unwrap` of
//! a run asserts every event of every clock.

mod board;
mod corpus;
mod data_sheet;
mod faults;
mod lanes;
mod peers;
mod properties;
mod rates;
mod recorder;
mod recycle;
mod samples;
mod segments;
mod signal;
mod uart;

use lzwcam_hdl::{Core, Design, Spec};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format};
use lzwcam_protocol::Direction;
use lzwcam_sim::{Bench, Outcome, Packet, Simulator, Stalls, Waveform};
use lzwcam_testkit::inputs::dictionaries;
use std::fs::File;
use std::path::Path;

const ENGINES: [Simulator; 2] = [Simulator::Rtl, Simulator::Verilator];

/// Both directions: two cores, or one codec.
struct Rig {
    benches: Vec<Bench>,
    cam: Cam,
    bits: u8,
}

fn design(core: Core, cam: Cam, bits: u8) -> Design {
    Spec { cam, bits, ..Spec::new(core) }.check().unwrap()
}

/// With `LZWCAM_WAVES` set, it leaves a waveform in that folder.
fn bench(engine: Simulator, design: &Design) -> Bench {
    let mut bench = engine.bench(design).unwrap();
    if let Some(folder) = std::env::var_os("LZWCAM_WAVES") {
        let name =
            format!("{engine:?}-{}-{}-{}.vcd", design.core.name(), design.cam.name(), design.bits);
        let file = File::create(Path::new(&folder).join(name.to_lowercase())).unwrap();
        bench.record(Waveform::new(file, &[design]).unwrap());
    }
    bench
}

impl Rig {
    fn new(engine: Simulator) -> Self {
        Self::of(engine, PAIR, Cam::Banked, 12)
    }

    fn of(engine: Simulator, cores: &[Core], cam: Cam, bits: u8) -> Self {
        Self {
            benches: cores.iter().map(|&core| bench(engine, &design(core, cam, bits))).collect(),
            cam,
            bits,
        }
    }

    fn z(&self) -> Config {
        lzwcam_testkit::inputs::sized(Format::Z, self.bits)
    }

    fn stall(&mut self, stalls: Stalls) {
        self.benches.iter_mut().for_each(|bench| bench.stall(stalls));
    }

    fn bench(&mut self, direction: Direction) -> &mut Bench {
        let last = self.benches.len() - 1;
        &mut self.benches[if direction == Direction::Compress { 0 } else { last }]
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

const PAIR: &[Core] = &[Core::Compressor, Core::Decompressor];

/// The two cores with each CAM at each size, under Verilator.
fn pairs() -> impl Iterator<Item = Rig> {
    dictionaries().into_iter().map(|(cam, bits)| Rig::of(Simulator::Verilator, PAIR, cam, bits))
}

/// Those, and the codec likewise.
fn all_rigs() -> impl Iterator<Item = Rig> {
    pairs().chain(
        dictionaries()
            .into_iter()
            .map(|(cam, bits)| Rig::of(Simulator::Verilator, &[Core::Codec], cam, bits)),
    )
}
