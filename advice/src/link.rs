//! Whether a link carries a capture through a recorder.

use lzwcam_hdl::{Design, PER_CLOCK, Plan, Recorder, Spec};
use lzwcam_model::{Encoder, Mark};

/// The capture is looked at in steps of about so many bytes.
const STEP: usize = 64;

/// The bytes a second that a capture needs of a link.
#[derive(Clone, Copy, Debug)]
pub struct Need {
    /// On average.
    pub mean: f64,
    /// So that its busiest stretch does not fill the FIFOs.
    pub least: f64,
}

/// The recorders round this compressor that keep up, the smallest first. Each one's output is wide enough for `bytes_a_second`.
pub fn recorders(
    core: &Design,
    asked: Recorder,
    bytes_a_second: f64,
) -> impl Iterator<Item = Design> {
    PER_CLOCK.into_iter().filter_map(move |per_clock| {
        let with = |it| Spec { per_clock, recorder: Some(it), ..(**core).clone() }.check().ok();
        let wanted =
            bytes_a_second.min(asked.link_rate as f64) / with(asked)?.plan()?.clock_hz as f64;
        with(Recorder {
            out_bytes: asked.out_bytes.max((wanted.ceil() as usize).next_power_of_two()),
            ..asked
        })
    })
}

impl Need {
    pub(crate) fn of(plain: &[u8], design: &Design, plan: &Plan) -> Self {
        let (config, step) = (design.configs()[0], STEP.next_multiple_of(plan.beat_bytes));
        let block = plan.block_beats.map(|beats| beats as usize * plan.beat_bytes);
        let timed = plan
            .latency_clocks
            .map(|it| (it as f64 / plan.clock_hz as f64 * plan.sensor_rate) as usize);
        let block = block
            .into_iter()
            .chain(timed)
            .min()
            .map(|it| it.max(1).next_multiple_of(plan.beat_bytes));
        // For each step: its seconds, the bytes that come out at its end, and those that can wait then.
        let (mut steps, mut out) = (Vec::new(), Vec::new());
        let in_stream = plan.output_bytes() + plan.burst_bytes;
        for piece in plain.chunks(plan.restart().try_into().unwrap_or(usize::MAX)) {
            let mut encoder = Encoder::for_cam(config, design.cam);
            for segment in piece.chunks(block.unwrap_or(usize::MAX)) {
                for part in segment.chunks(step) {
                    encoder.encode(part, &mut out).expect("it takes every byte");
                    steps.push((
                        part.len() as f64 / plan.sensor_rate,
                        out.drain(..).len(),
                        in_stream,
                    ));
                }
                block.map(|_| encoder.end_segment(&mut out));
            }
            encoder.finish(&mut out);
            steps.push((0.0, out.drain(..).len() + Mark::BYTES, plan.output_bytes()));
        }
        let bytes_out = steps.iter().map(|step| step.1).sum::<usize>() + Mark::BYTES;
        let mean = bytes_out as f64 * plan.sensor_rate / plain.len().max(1) as f64;
        let overflows = |rate: f64| {
            let mut level = 0.0;
            steps.iter().any(|&(seconds, bytes, room)| {
                level = f64::max(level - seconds * rate, 0.0) + bytes as f64;
                level > room as f64 + plan.slack_seconds() * rate
            })
        };
        // A link that carries noise always does.
        let (mut low, mut least) =
            (mean, if overflows(mean) { plan.noise_rate.max(mean) } else { mean });
        while least - low > least / 1000.0 {
            let middle = low.midpoint(least);
            *if overflows(middle) { &mut low } else { &mut least } = middle;
        }
        Self { mean, least }
    }
}
