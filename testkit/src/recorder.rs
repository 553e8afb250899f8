//! Recorders that between them have each block, and what their recordings must be.

use crate::signal::config;
use lzwcam_hdl::{Core, Design, Plan, Recorder, Spec};
use lzwcam_model::{Config, Encoder, Format, Gap, Mark, Recovery, cam::Cam};
use std::time::Duration;

/// Its clock is in MHz.
pub fn design(
    config: Config,
    per_clock: usize,
    (frames, link, clock): (&str, u64, u64),
    change: fn(&mut Recorder),
) -> Design {
    let mut recorder = Recorder {
        clock_hz: Some(clock * 1_000_000),
        ..Recorder::new(frames.parse().unwrap(), link)
    };
    change(&mut recorder);
    let (tied, bits, recorder) = (Some(config), config.bits(), Some(recorder));
    Spec { tied, bits, cam: Cam::Split, per_clock, recorder, ..Spec::new(Core::Compressor) }
        .check()
        .unwrap()
}

/// Each has short streams, and is near the highest rate that its clock allows. Their links carry noise.
pub fn few() -> [Design; 3] {
    let bytes = Config::new(Format::Recycle).with_bits(10).unwrap();
    [
        design(config("s24le", 2, 0, [3, 0, 0, 1]), 1, ("6M", 45_000_000, 48), |it| {
            (it.restart, it.block) = (Some(6000), Some(1500));
        }),
        design(config("s16le", 6, 0, [0; 4]), 4, ("18M", 380_000_000, 100), |it| {
            (it.restart, it.out_bytes) = (Some(4800), 8);
        }),
        design(bytes, 1, ("37M", 60_000_000, 50), |it| {
            (it.restart, it.latency, it.out_bytes) =
                (Some(2000), Some(Duration::from_micros(5)), 4);
        }),
    ]
}

/// The bytes of `compress --marks`, from this position on.
pub fn marked(
    config: Config,
    (restart, block): (usize, usize),
    mut position: u64,
    plain: &[u8],
) -> Vec<u8> {
    let mut bytes = Vec::new();
    for piece in plain.chunks(restart) {
        let mut encoder = Encoder::new(config);
        bytes.extend(Mark::opening(position).bytes());
        for segment in piece.chunks(block) {
            encoder.encode(segment, &mut bytes).unwrap();
            (segment.len() == block).then(|| encoder.end_segment(&mut bytes).unwrap());
        }
        encoder.finish(&mut bytes);
        position += piece.len() as u64;
    }
    [bytes, Mark::closing(position).bytes().into()].concat()
}

/// The bytes of a recorder's stream and of its block.
pub fn cuts(plan: &Plan) -> (usize, usize) {
    (
        plan.restart() as usize,
        plan.block_beats.map_or(usize::MAX, |it| it as usize * plan.beat_bytes),
    )
}

/// Checks that with fill each byte is that of `plain`, or is 0 and in a gap of whole frames. Returns the length, and the gaps.
pub fn assert_in_place(recording: &[u8], plain: &[u8], frame: usize) -> (usize, Vec<Gap>) {
    let (mut restored, mut gaps) = (Vec::new(), Vec::new());
    Recovery::default()
        .with_fill(true)
        .run(recording, &mut restored, |gap| gaps.push(gap))
        .unwrap();
    let mut expected = plain[..restored.len()].to_vec();
    for gap in gaps.iter().filter(|gap| !gap.is_unchecked && gap.lost_bytes.is_some()) {
        let (start, end) = (gap.output.start as usize, gap.output.end as usize);
        assert!(
            start % frame == 0 && end % frame == 0 && gap.lost_bytes == Some((end - start) as u64),
            "{gap:?}"
        );
        expected[start..end].fill(0);
    }
    assert!(restored == expected, "{gaps:?}");
    (restored.len(), gaps)
}
