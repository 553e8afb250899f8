//! The testbench's packets, and what the model makes of them.

use lzwcam_hdl::Design;
use lzwcam_link::{Direction, Job};
use lzwcam_model::{Config, Decoder, Encoder, Fault, Format, Samples};

/// A core with the port is flushed after so many beats of a packet.
const FLUSHES: [usize; 3] = [1, 300, 303];

/// A packet through the core, as the model sees it.
pub struct Exchange {
    pub job: Job,
    pub input: Vec<u8>,
    pub output: Vec<u8>,
    /// For each flush: the input before it, and the output.
    pub flushes: Vec<(usize, usize)>,
    /// Its last output beat has no byte, though others have.
    pub ends_apart: bool,
    pub fault: Option<Fault>,
    pub dropped: u64,
}

impl Exchange {
    fn compress(config: Config, design: &Design, input: Vec<u8>) -> Self {
        let (mut output, mut flushes, mut sent) = (Vec::new(), Vec::new(), 0);
        let mut encoder = Encoder::for_cam(config, design.cam);
        for end in FLUSHES
            .map(|beats| beats * design.samples().map_or(1, Samples::width))
            .into_iter()
            .filter(|&end| design.flush && end < input.len())
        {
            encoder.encode(&input[sent..end], &mut output).expect("it takes any byte");
            encoder.end_segment(&mut output).expect("the design has segments");
            flushes.push((end, output.len()));
            sent = end;
        }
        let block = design.lanes.map_or(usize::MAX, |lanes| lanes.block() as usize);
        for whole in input.chunks_exact(block) {
            encoder.encode(whole, &mut output).expect("it takes any byte");
            encoder.end_segment(&mut output).expect("the design has segments");
            sent += block;
        }
        let fault = encoder.encode(&input[sent..], &mut output).err().map(|error| error.fault);
        encoder.finish(&mut output);
        let job = Job { direction: Direction::Compress, config };
        Self { job, input, output, flushes, ends_apart: false, fault, dropped: encoder.dropped() }
    }

    fn decompress(config: Config, input: Vec<u8>) -> Self {
        let (mut decoder, mut output) = (Decoder::new(config).with_fixed_header(), Vec::new());
        // `finish` repeats an error.
        decoder.decode_all(&input, &mut output).ok();
        let fault = decoder.finish_into(&mut output).unwrap_or_else(Some).map(|error| error.fault);
        let job = Job { direction: Direction::Decompress, config };
        let ends_apart = decoder.has_ended_inside_a_sample() && !output.is_empty();
        Self { job, input, output, flushes: Vec::new(), ends_apart, fault, dropped: 0 }
    }
}

/// Short and empty packets, runs, bad input, and enough noise to fill the dictionary and clear it.
pub fn exchanges(design: &Design) -> Vec<Exchange> {
    let mut configs: Vec<_> = Format::LIVE.iter().map(|&format| Config::new(format)).collect();
    configs.extend(Config::new(Format::Gif).with_min_code_size(2));
    configs.extend(Config::new(Format::Pdf).with_early_change(false));
    let sized = configs.into_iter().flat_map(|config| config.with_bits(design.bits));
    let configs = design.tied.map_or_else(|| sized.collect(), |config| vec![config]);
    let mut random = fastrand::Rng::with_seed(1);
    let mut all = Vec::new();
    for (index, &config) in configs.iter().enumerate() {
        let top = u8::MAX >> (8 - config.min_code_size());
        let mut noise = |length, top| (0..length).map(|_| random.u8(..=top)).collect::<Vec<_>>();
        let mut plains =
            vec![[vec![1; 40], noise(600, 1), noise(300, top), vec![u8::MAX]].concat()];
        if index == 0 {
            plains.extend([vec![], vec![0], [noise(3000, top.min(7)), noise(4200, top)].concat()]);
            // A record with a long count, and one of each size of difference.
            let sizes = |width| {
                [
                    vec![9; 300 * width],
                    noise(200 * width, 255).iter().map(|it| it >> (it % 8)).collect(),
                ]
                .concat()
            };
            plains.extend(design.samples().map(Samples::width).map(sizes));
            // Each lane has a second turn, and the stream ends with a block.
            let turns = design.lanes.map(|lanes| (lanes.count() + 1) * lanes.block() as usize);
            plains.extend(turns.map(|length| noise(length, 3)));
        }
        for (at, plain) in plains.into_iter().enumerate() {
            let packed = Exchange::compress(config, design, plain);
            if design.core.decompresses() {
                all.push(Exchange::decompress(config, packed.output.clone()));
            }
            if design.core.decompresses() && at == 0 {
                let damaged = [&packed.output[..20], &[u8::MAX; 9]].concat();
                all.push(Exchange::decompress(config, damaged));
                all.push(Exchange::decompress(config, packed.output[..21].to_vec()));
            }
            if design.core.compresses() {
                all.push(packed);
            }
        }
    }
    all
}
