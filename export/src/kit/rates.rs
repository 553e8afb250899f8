//! The data sheet's notes on rate, latency and the size of a stream. Every figure comes from the design.

use lzwcam_hdl::{Design, Lanes, Timing};
use lzwcam_model::Config;
use lzwcam_protocol::Direction;

/// Each note comes with whether it applies.
type Notes = Vec<(bool, String)>;

fn listed(notes: Notes) -> String {
    notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| format!("- {note}\n")).collect()
}

pub fn notes(design: &Design) -> String {
    let section = |&direction: &Direction| {
        let timing = design.timing(direction);
        let notes = match (direction, design.lanes) {
            (Direction::Decompress, _) => decompressing(design, timing),
            (_, Some(lanes)) => [with_lanes(design, lanes), growth(design)].concat(),
            (_, None) => [compressing(design, timing), growth(design)].concat(),
        };
        format!("To {}, with the output always ready:\n\n{}", direction.verb(), listed(notes))
    };
    let sampled = design.samples().map(|samples| {
        format!(
            "A beat of the plain side has one `{samples}` sample, or none; only a last beat may have the first bytes of one. \
             The samples stage turns a sample into *coded* bytes or back: about one if the signal is smooth, and \
             {} at most. The engine works on those.\n",
            design.timing(Direction::Compress).coded_bytes
        )
    });
    let predicted = design.tied.and_then(Config::signal).map(|signal| {
        let unread = match signal.zero_bits {
            0 => String::new(),
            bits => format!(" The low {bits} bits of each sample are not read."),
        };
        format!(
            "An input beat has {} of the `{}` samples, the first in the lowest bits, or none. Only a flush or a last beat may keep \
             just its first samples, and only a last beat the first bytes of one.{unread}\n",
            design.per_clock, signal.number
        )
    });
    sampled
        .or(predicted)
        .into_iter()
        .chain(design.core.directions().iter().map(section))
        .collect::<Vec<_>>()
        .join("\n")
}

fn compressing(design: &Design, timing: Timing) -> Notes {
    let Timing { coded_bytes, byte, packet, clear, between_clears, flush, .. } = timing;
    let has_samples = design.tied.is_some_and(Config::has_samples);
    let unit = design.samples().map_or(if has_samples { "beat" } else { "byte" }, |_| "coded byte");
    let [usual, in_clear, most] = design.latencies();
    let flushes = if design.flush {
        format!(" + {flush} / m, if it is flushed every m beats,")
    } else {
        String::new()
    };
    let beat = (timing.beat() * 100.0).ceil() / 100.0;
    vec![
        (
            byte == 1.0,
            format!(
                "It takes a {unit} on every clock, whatever the data, but for the pauses below."
            ),
        ),
        (
            byte > 1.0 && !has_samples,
            format!("Its output is one byte wide, so at worst a byte takes {byte} clocks."),
        ),
        (
            byte > 1.0 && has_samples,
            format!(
                "It pauses at the end of each segment, and when its output is as full as its input. At worst a beat takes \
                 {beat} clocks. `lzwcam sim` gives the clocks that your own data needs."
            ),
        ),
        (
            true,
            format!(
                "The end of a packet, which is a restart, costs {packet} clocks at most. It takes no input for up to {} \
             clocks after a reset.",
                design.ready_clocks()
            ),
        ),
        (
            clear > 0,
            format!(
                "A CLEAR costs {clear} clocks at most, and may come every {between_clears} {unit}s."
            ),
        ),
        (design.flush, format!("A flush costs {flush} clocks at most.")),
        (
            true,
            format!(
                "A source that cannot pause needs a FIFO of {} beats times its rate in beats a clock. For any data, \
             in packets of n beats, it must leave {beat} + {packet} / n{flushes} clocks for each beat.",
                timing.backlog()
            ),
        ),
        (
            coded_bytes > 1,
            format!(
                "That is for {coded_bytes} coded bytes a sample. `lzwcam sim` gives the clocks that your own data needs."
            ),
        ),
        (
            true,
            format!(
                "The last output beat of a packet{} comes at most {usual} clocks after its last input beat{}.",
                if design.flush { " or a segment" } else { "" },
                if clear > 0 { format!(", or {in_clear} during a CLEAR") } else { String::new() }
            ),
        ),
        (
            design.flush,
            format!("That is {most} if the beats before it in the core are flushes too."),
        ),
    ]
}

fn with_lanes(design: &Design, lanes: Lanes) -> Notes {
    let (count, block, turn) = (lanes.count(), lanes.block(), design.block_clocks());
    let rate = (100 * count as u64 * block / turn) as f64 / 100.0;
    let notes = [
        format!(
            "Each of {count} lanes takes a block of {block} bytes in its turn, and needs {turn} clocks for it at most. So over a \
             long packet the core takes {rate:.2} bytes a clock at least."
        ),
        format!(
            "The last output beat comes at most {} clocks after the last input beat, and the next \
             packet waits for it. So a packet of under {count} blocks gains little from the lanes.",
            design.lanes_latency()
        ),
        format!(
            "The stream is that of `lzwcam compress --block {block}`. Each block ends as if by a flush."
        ),
    ];
    notes.map(|note| (true, note)).into()
}

fn decompressing(design: &Design, timing: Timing) -> Notes {
    let Timing { coded_bytes, byte, packet, clear, flush, .. } = timing;
    let unit = design.samples().map_or("byte", |_| "coded byte");
    vec![
        (true, format!("It gives a {unit} on nearly every clock. Strings come out of the table backwards, so the output lags \
             by the longest so far. At worst a {unit} takes {byte} clocks.")),
        (coded_bytes > 1, "A sample takes a clock more at most.".into()),
        (true, format!("The end of a packet costs {packet} clocks at most, and a flush {flush}. All of a flushed segment comes \
             out with no further input.")),
        (clear > 0, format!("A CLEAR costs {clear} clocks at most.")),
        (design.configs()[0].format().family().checks_itself(), "It reads one stream in a packet, with the header of its own options. No byte is sure to be \
             right until the last beat has said so.".into()),
    ]
}

/// What random bytes gain, in percent.
fn noise_growth(design: &Design, config: Config) -> f64 {
    const BYTES: usize = 3 << 16;
    let (mut random, top) = (fastrand::Rng::with_seed(1), u8::MAX >> (8 - config.min_code_size()));
    let noise = (0..BYTES).map(|_| random.u8(..=top)).collect();
    let noise = super::packets::without_zero_bits(config, noise);
    let stream = super::exchanges::Exchange::compress(config, design, noise, &[]).output;
    100.0 * (stream.len() as f64 / BYTES as f64 - 1.0)
}

fn growth(design: &Design) -> Notes {
    // It is whole samples of any type, and so many that the bytes for each are exact to three places.
    const BYTES: u64 = 24_000;
    let config = design.configs()[0];
    let (empty, one) = (config.compress_bound(0, 0), config.compress_bound(1, 0));
    let each = (config.compress_bound(BYTES, 0) - empty).div_ceil(BYTES / 1000) as f64 / 1000.0;
    let flush = config.compress_bound(0, 1) - empty;
    let flushes = if design.flush || design.lanes.is_some() {
        format!(", and {flush} more for each flush")
    } else {
        String::new()
    };
    let is_recorded = config.format().family().checks_itself()
        || config.delta().is_none() && config.samples().is_none();
    vec![
        (true, format!("A packet of n bytes gives at most {each} n + {} bytes{flushes}. Noise changes its size by {:+.0}%.",
            one + 1, noise_growth(design, config))),
        (!is_recorded, "The stream does not record the delta or the samples, so its reader needs the same options.".into()),
    ]
}
