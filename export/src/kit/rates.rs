//! The data sheet's notes on latency and rate. Each comes with whether it applies.

use lzwcam_hdl::{Design, Family, Lanes, SAMPLE_FIFO_DEPTH};
use lzwcam_model::{Samples, recycle};

pub fn notes(design: &Design) -> String {
    let notes = match (design.lanes, design.family()) {
        (Some(lanes), _) => lanes_timing(design, lanes),
        (None, Family::Recycle) => recycled_timing(design),
        (None, Family::Standard) => timing(design),
    };
    let notes = [notes, design.samples().map_or(Vec::new(), |it| sampled(design, it))].concat();
    notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| format!("- {note}\n")).collect()
}

fn sampled(design: &Design, samples: Samples) -> Vec<(bool, String)> {
    let (compresses, width, is_logic) =
        (design.core.compresses(), samples.width(), samples.is_logic());
    let most = design.tied.map_or(0, |config| config.most_coded_bytes());
    let growth = most as f64 / width as f64;
    vec![
        (
            true,
            format!(
                "A beat of the plain side has one `{samples}` sample, or none; only a last beat may have the first \
             bytes of one. The samples stage turns samples into *coded* bytes or back, and \
             the notes above count those."
            ),
        ),
        (
            compresses,
            format!(
                "The stage takes a sample on every clock while the engine keeps up with its coded bytes. A FIFO of \
             {SAMPLE_FIFO_DEPTH} {} evens out bursts. A beat with a sample that also ends a segment takes a clock more.",
                if is_logic { "records" } else { "samples" }
            ),
        ),
        (
            compresses,
            format!(
                "At worst a sample makes {most} coded bytes, and so takes {most} clocks. Then the coded bytes are \
             {growth:.2} times the input."
            ),
        ),
        (
            !compresses && is_logic,
            format!("A record takes a clock for each of its samples, and up to {} more.", most),
        ),
        (
            !compresses && !is_logic,
            format!("A sample takes a clock for each of its coded bytes, {most} at most."),
        ),
    ]
}

fn lanes_timing(design: &Design, lanes: Lanes) -> Vec<(bool, String)> {
    let (count, block, bits) = (lanes.count(), lanes.block(), f64::from(design.bits));
    let rate = (count as u64 * block) as f64 / (block + design.flush_clocks()[1]) as f64;
    let notes = [
        format!(
            "Each of {count} lanes takes a block of {block} bytes in its turn, and then sweeps its CAM. So over a long \
             packet it takes about {rate:.2} bytes a clock, and a little less if a block fills the dictionary."
        ),
        format!(
            "The last output beat comes up to two blocks' worth of clocks after the last input beat, and the next \
             packet waits for it. So a packet of under {count} blocks gains little from the lanes."
        ),
        format!(
            "The stream is that of `lzwcam compress --block {block}`. At worst each byte takes a {bits}-bit code, and \
             each block 12 bytes more."
        ),
    ];
    notes.map(|note| (true, note)).into()
}

/// For a core of the `recycle` format.
fn recycled_timing(design: &Design) -> Vec<(bool, String)> {
    let (compresses, widest) = (design.core.compresses(), f64::from(design.bits + 2) / 8.0);
    let [usual, _, most] = design.flush_clocks();
    vec![
        (compresses, "Once a packet has begun, and while the output is ready, it takes a byte on every clock, \
             whatever the data. The last output beat comes about 24 clocks after the last input beat.".into()),
        (compresses, format!("Noise grows by an eighth at most. No byte takes more than {widest} bytes, and a stream \
             has up to 15 more around them.")),
        (!compresses, "It gives a byte on every clock. Strings come out of the table backwards, so the output lags \
             by the longest string so far, 256 bytes at most. At worst a byte takes 1.05 clocks, and each flush \
             20 more.".into()),
        (!compresses, "It reads one stream in a packet, with the header of its own options. No byte is sure to be \
             right until the last beat has said so.".into()),
        (true, format!("It takes no input for about {} clocks after a reset and after each packet.", recycle::ROWS + 4)),
        (design.flush, format!("With the output ready, a flushed segment is out {usual} clocks after its flush beat, or \
             {most} if the beats before it in the core are flushes too. A flush keeps the dictionary, and stops \
             the input for {} clocks.", design.flush_gaps())),
        (!compresses, "All of a flushed segment comes out with no further input.".into()),
    ]
}

fn timing(design: &Design) -> Vec<(bool, String)> {
    let (compresses, decompresses) = (design.core.compresses(), design.core.decompresses());
    let (geometry, bits) = (design.geometry(), f64::from(design.bits));
    let (sweeps, rows) = (compresses && geometry.banks > 0, geometry.rows());
    let (packet, depth) = (rows + 17 + geometry.latency, rows + 28);
    // The bytes from one CLEAR to the next, at their fewest.
    let fill = (1 << design.bits) - 259;
    let [usual, in_sweep, most] = design.flush_clocks();
    vec![
        (compresses, "Compressing takes a byte on every clock. With no back-pressure, the last output beat comes \
             about 17 clocks after the last input beat.".into()),
        (sweeps, format!("The CAM is swept, and no input is taken, for about {} clocks after a reset, each packet and \
             each CLEAR. So back-to-back packets of n bytes take about n + {packet} clocks each.", rows + 3)),
        (sweeps, format!("A source that cannot pause needs a FIFO of {depth} bytes times its rate in bytes a clock. \
             It must stay under {:.2} bytes a clock, since noise can bring a CLEAR every {fill} bytes, and \
             under n / (n + {packet}) with packets of n bytes. The sink must take {} times that rate.",
             (100 * fill / (fill + depth)) as f64 / 100.0, bits / 8.0)),
        (compresses, format!("At worst each byte takes a {bits}-bit code: n bytes give under {:.3} n + 8.", bits / 8.0 + 0.01)),
        (compresses && !sweeps, "A CLEAR costs up to 10 clocks, and a packet about 17.".into()),
        (decompresses, "Decompressing gives a byte on every clock. Strings come out of the table backwards, so the \
             output lags by the longest string so far, and a packet costs about 27 clocks more. At worst \
             a byte takes 2 clocks, when long strings fill the ring or short ones pile up behind a long \
             one. Each CLEAR adds up to 3 clocks, or 10 with the padding of `z`, and each change of width 1.".into()),
        (design.flush, format!("With the output ready, a flushed segment is out {usual} clocks after its flush beat, \
             or {in_sweep} if the CAM is being wiped, or {most} if the beats before it in the core are flushes \
             too. Each flush empties the dictionary, and stops the input as the end of a packet does.")),
        (decompresses, "All of a flushed segment comes out with no further input.".into()),
        (design.tied.is_some_and(|config| config.delta().is_some()), "The delta adds one clock of latency. The stream \
             does not record it, so its reader needs the same.".into()),
        (compresses && decompresses, "Both ports are one byte wide, so data that LZW expands runs at the rate of the compressed side.".into()),
    ]
}
