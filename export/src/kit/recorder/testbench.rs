//! The recorder's testbench and its vectors.

use crate::kit::exchanges::Exchange;
use crate::kit::{fill, instance, packets::without_zero_bits};
use crate::verilog::range;
use lzwcam_hdl::{Design, Plan, ports::Port};
use lzwcam_model::Mark;

/// About so many beats are recorded, left out, and recorded.
const SPELLS: [(usize, bool); 3] = [(700, true), (400, false), (60, true)];

/// A recording that starts at this position, and the flushes in it.
fn recorded(design: &Design, plan: &Plan, mut position: u64, plain: &[u8]) -> (Vec<u8>, usize) {
    let (core, mut bytes, mut count) = (design.compressor(), Vec::new(), 0);
    let block = plan.block_beats.map_or(usize::MAX, |it| it as usize * plan.beat_bytes);
    for piece in plain.chunks(plan.restart().try_into().unwrap_or(usize::MAX)) {
        let flushes: Vec<_> = (1..=piece.len() / block).map(|count| count * block).collect();
        bytes.extend(Mark::opening(position).bytes());
        bytes.extend(Exchange::flushed(core.configs()[0], &core, piece.into(), &flushes).output);
        (position, count) = (position + piece.len() as u64, count + flushes.len());
    }
    ([bytes, Mark::closing(position).bytes().into()].concat(), count)
}

/// The testbench, its inputs and its expected outputs.
pub fn files(design: &Design, plan: &Plan) -> (String, String, String) {
    let (mut random, mut beats, mut bytes, mut flushes) =
        (fastrand::Rng::with_seed(1), Vec::new(), Vec::new(), 0);
    for (length, is_run) in SPELLS {
        let length = length.next_multiple_of(plan.unit_beats) * plan.beat_bytes;
        let plain = (0..length).map(|at| random.u8(..) >> (at / 100 % 8)).collect();
        let plain = without_zero_bits(design.configs()[0], plain);
        if is_run {
            let (more, count) =
                recorded(design, plan, (beats.len() * plan.beat_bytes) as u64, &plain);
            (bytes, flushes) = ([bytes, more].concat(), flushes + count);
        }
        for (at, beat) in plain.chunks(plan.beat_bytes).enumerate() {
            let data: String = beat.iter().rev().map(|byte| format!("{byte:02x}")).collect();
            beats.push(format!(
                "{}_{data}\n",
                2 * u8::from(is_run) + u8::from(at % plan.unit_beats == 0)
            ));
        }
    }
    // It is slow enough for the compressor, for the input FIFO, and for a link that is ready on most clocks.
    let for_link = 3.0 * (bytes.len() / plan.out_bytes.min(plan.word_bytes) + flushes) as f64
        / beats.len() as f64;
    let for_fifo = 2.0 * plan.backlog_clocks as f64 / plan.backlog_entries() as f64;
    let pace = (plan.beat_clocks + for_link).max(for_fifo).ceil() as u64;
    let clocks = 2 * pace * beats.len() as u64;
    let wire = |port: &Port| format!("    wire {}{};\n", range(port.bits), port.name);
    let blanks = [
        ("@BEATS@", beats.len().to_string()),
        ("@BEAT_BYTES@", plan.beat_bytes.to_string()),
        ("@UNIT@", plan.unit_beats.to_string()),
        ("@BYTES@", bytes.len().to_string()),
        ("@OUT_BYTES@", plan.out_bytes.to_string()),
        ("@PATIENCE@", (60_000 + 16 * (plan.input_depth + plan.output_bytes())).to_string()),
        ("@PACE@", pace.to_string()),
        (
            "@IS_EXACT@",
            format!("1'b{}", u8::from(plan.latency_clocks.is_none_or(|it| it > clocks))),
        ),
        ("@OUTPUTS@", design.ports().iter().filter(|port| !port.is_input).map(wire).collect()),
        ("@INSTANCE@", instance(design, "dut")),
    ];
    let expected: String = bytes.iter().map(|byte| format!("{byte:02x}\n")).collect();
    (
        fill(include_str!("testbench.v"), &blanks),
        format!("// One beat on each line: in_run and in_first, in_data\n{}", beats.concat()),
        format!("// One byte on each line\n{expected}"),
    )
}
