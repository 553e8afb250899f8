//! `demo`.

use crate::terminal::{self, ratio};
use anyhow::{Context, Result, ensure};
use lzwcam_engine::{Blocks, Task};
use lzwcam_export::{Flow, figures};
use lzwcam_model::{Config, Format, Number, cam::Cam};
use lzwcam_protocol::{Direction, Job};
use std::f64::consts::TAU;

const CHANNELS: u16 = 12;
const FRAMES: u32 = 4000;

/// Something like an electrocardiogram: in each channel a slow wave, a sharp peak on every beat, and some noise.
fn signal() -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let sample = |at: u32| {
        let (time, channel) =
            (f64::from(at / u32::from(CHANNELS)), f64::from(at % u32::from(CHANNELS)));
        let wave = 300.0 * (TAU * time / 700.0 + channel).sin();
        let peak = (2500.0 - 400.0 * channel) * (-((time % 700.0 - 200.0) / 15.0).powi(2)).exp();
        ((wave + peak) as i16 + random.i16(-6..=6)).to_le_bytes()
    };
    (0..FRAMES * u32::from(CHANNELS)).flat_map(sample).collect()
}

pub fn run() -> Result<()> {
    let config = Config::new(Format::Signal).with_numbers(Number::S16LE, CHANNELS)?;
    let (config, plain) = (config.with_predictor([2, -1, 2, 3])?, signal());
    let job = Job { direction: Direction::Compress, config };
    let task = Task::new(job, Cam::Split, Blocks::default())?.at(4)?;
    let mut bench = lzwcam_sim::Simulator::Rtl.bench(&task.design)?;
    let (size, mut stream) = (plain.len() as f64, Vec::new());
    let run =
        super::sim::pass((&mut bench, &task), (&mut &plain[..], Some(size as u64)), &mut stream)?;
    ensure!(
        lzwcam_model::decompress(config, &stream)? == plain,
        "the stream does not give the signal back"
    );

    let (cycles, design) = (run.cycles.unwrap_or_default(), &task.design);
    let published = figures::nearest(design).and_then(|it| it.median(Flow::Bare));
    let (_, megahertz) = published.context("this core has no published clock")?;
    terminal::print(format_args!(
        "signal  {size} bytes of a made-up ECG: {CHANNELS} channels of 16 bits\n\
         core    {}\n\
         saving  {}%, to {} bytes\n\
         rate    {} bytes a clock, which is {} MB/s at the {megahertz:.0} MHz that nextpnr gives it on an iCE40 HX8K\n\
         PASS: the simulated hardware and the software model agreed on every clock, all {cycles} of them, and the signal comes back whole",
        design.options(),
        ratio(100.0 * (size - stream.len() as f64), size, 1),
        stream.len(),
        ratio(size, cycles as f64, 2),
        ratio(size * megahertz, cycles as f64, 0),
    ))
}
