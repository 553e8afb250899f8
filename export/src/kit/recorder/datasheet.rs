//! The recorder's data sheet. Every figure comes from its plan.

use crate::kit::{datasheet::common_blanks, fill};
use lzwcam_hdl::{Design, Plan};

/// Three digits of a time, rounded down.
fn time(seconds: f64) -> String {
    let (scale, unit) = [(1.0, "s"), (1e3, "ms")]
        .into_iter()
        .find(|it| seconds * it.0 >= 1.0)
        .unwrap_or((1e6, "µs"));
    format!("{} {unit}", (seconds * scale * 100.0).floor() / 100.0)
}

fn rates(design: &Design, plan: &Plan) -> String {
    let Plan { sensor_rate, link_rate, noise_rate, input_depth, output_depth, word_bytes, .. } =
        *plan;
    let (megahertz, saving) = (plan.clock_hz as f64 / 1e6, 100.0 * (1.0 - link_rate / sensor_rate));
    let need = match plan.noise_seconds() {
        None => "That carries any data, even noise.".into(),
        Some(seconds) if saving > 0.0 => format!(
            "So the data must shrink by **{:.1}%**. Noise gives up to {noise_rate:.0} bytes a second, and it rides out **{}** of that.",
            (saving * 10.0).ceil() / 10.0,
            time(seconds)
        ),
        Some(seconds) => format!(
            "That carries any data that does not grow. Noise gives up to {noise_rate:.0} bytes a second, and it rides out **{}** of that.",
            time(seconds)
        ),
    };
    let is_narrow = design.recorder.is_some_and(|it| it.link_rate as f64 > link_rate);
    let block = plan.block_beats.map(|beats| beats * plan.beat_bytes as u64);
    let notes = [
        Some(format!(
            "The sensor gives up to {sensor_rate:.0} bytes a second. With `clk` at {megahertz} MHz the compressor keeps up with any data, through every \
             restart and flush. The input FIFO has {input_depth} entries for that."
        )),
        Some(format!(
            "The link takes {link_rate:.0} bytes a second or more{}. {need}",
            if is_narrow { ", which is all that `--out-bytes` gives at this clock" } else { "" }
        )),
        Some(format!(
            "The output FIFO has {output_depth} words of {word_bytes} bytes. Once the link has caught up, it may stop for {} under any data.",
            time(plan.pause_seconds())
        )),
        Some(format!(
            "A stream ends after every {} bytes. `lzwcam sim --core recorder` runs your own capture at these rates.",
            plan.restart()
        )),
        block.map(|bytes| format!("It flushes after every {bytes} bytes of a stream.")),
        plan.latency_clocks.map(|clocks| {
            format!("It flushes once a sample has been in the compressor for {clocks} clocks.")
        }),
    ];
    notes.iter().flatten().map(|note| format!("- {note}\n")).collect()
}

pub fn text(design: &Design, plan: &Plan) -> String {
    let own = [
        ("@FRAME_BYTES@", plan.frame_bytes.to_string()),
        ("@UNIT_BYTES@", plan.unit_bytes().to_string()),
        ("@RATES@", rates(design, plan)),
    ];
    fill(include_str!("datasheet.md"), &[&common_blanks(design)[..], &own].concat())
}
