//! The samples stage, on the captures that suit it.

use crate::clocks::rate;
use crate::corpus::Corpus;
use crate::field::best_delta;
use crate::{Table, fabric, fixed, grouped, headed, median, row};
use anyhow::{Context, Result};
use lzwcam_export::Flow;
use lzwcam_model::cam::Cam;
use lzwcam_model::stages::AnyStage;
use lzwcam_model::{Config, Format, compress, decompress};
use lzwcam_testkit::{data, inputs::segments, quietly};
use std::time::Instant;

fn sampled(format: Format, capture: &str) -> Option<Config> {
    let (samples, channels) = data::samples_of(capture)?;
    Config::new(format).with_samples(samples, channels).ok()
}

/// libaec's Rice coder, on each channel in turn. Logic, and a capture of no known type, count as numbers.
fn ccsds(capture: &str, plain: &[u8]) -> Result<usize> {
    let (width, channels) =
        data::samples_of(capture).map_or((1, 1), |it| (it.0.width(), it.1.into()));
    let (folder, sign) = (tempfile::tempdir()?, if capture.ends_with("s16le") { "-s" } else { "" });
    let size = |channel| {
        let own: Vec<_> = plain.chunks(width).skip(channel).step_by(channels).collect();
        std::fs::write(folder.path().join("in"), own.concat())?;
        quietly(folder.path(), &format!("aec -j 16 -r 128 -n {} {sign} in out", 8 * width));
        Ok(std::fs::read(folder.path().join("out"))?.len())
    };
    (0..channels).map(size).sum()
}

pub fn peers(_: &[Corpus]) -> Result<Table> {
    let mut table =
        headed("capture|options|`recycle`|`z`, split CAM|`gzip -9`|`xz -9`|`lz4`|CCSDS 121");
    let mut totals = [0; 6];
    let cells = |sizes: [usize; 6]| {
        let least = sizes.into_iter().min();
        sizes.map(|it| {
            format!("{0}{1}{0}", if Some(it) == least { "**" } else { "" }, grouped(it as u64))
        })
    };
    for (name, plain) in data::field() {
        let delta = best_delta(&plain);
        let config = |format| {
            let with_delta = delta.and_then(|delta| Config::new(format).with_delta(delta).ok());
            sampled(format, &name).or(with_delta).unwrap_or(Config::new(format))
        };
        let ours =
            |format| segments(config(format), Cam::Split, std::slice::from_ref(&plain))[0].len();
        let [gzip, xz, lz4] = ["gzip -9nc", "xz -9c", "lz4 -c"]
            .map(|tool| quietly(&data::folder().join("field"), &format!("{tool} {name}")).len());
        let sizes = [ours(Format::Recycle), ours(Format::Z), gzip, xz, lz4, ccsds(&name, &plain)?];
        totals = std::array::from_fn(|at| totals[at] + sizes[at]);
        let options = match data::samples_of(&name) {
            Some((samples, 1)) => format!("`--samples {samples}`"),
            Some((samples, channels)) => format!("`--samples {samples} --channels {channels}`"),
            None => delta.map_or(String::new(), |delta| format!("`--delta {delta}`")),
        };
        table.push([row![format!("`{name}`"), options], cells(sizes).into()].concat());
    }
    table.push([row!["all", ""], cells(totals).into()].concat());
    Ok(table)
}

/// Each published core with samples, on each capture of its type.
pub fn rates(_: &[Corpus]) -> Result<Table> {
    let mut table = headed("options|capture|bytes a clock|MB/s, bare|with `lzwcam synth`");
    for (published, figures) in fabric::measure_all()? {
        let (design, config) = (&published.design, published.design.tied.unwrap_or_default());
        for (name, plain) in data::field() {
            if sampled(config.format(), &name) == Some(config) {
                let capture = Corpus { name: format!("`{name}`"), files: vec![plain] };
                let (clocks, _) = rate(design, design.core.directions()[0], config, &capture)?;
                let speed =
                    |flow| figures.median(flow).map_or(String::new(), |it| fixed(it.1 / clocks, 0));
                let (options, rate) = (format!("`{}`", figures.options), fixed(1.0 / clocks, 2));
                table.push(row![
                    options,
                    capture.name,
                    rate,
                    speed(Flow::Bare),
                    speed(Flow::Refined)
                ]);
            }
        }
    }
    Ok(table)
}

/// The median time of some work, on one thread.
fn seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let once = |_| {
        let start = Instant::now();
        std::hint::black_box(work());
        start.elapsed().as_secs_f64()
    };
    median((0..21).map(once).collect())
}

pub fn software(_: &[Corpus]) -> Result<Table> {
    let mut table = headed(
        "capture|to coded bytes, against `z`|against `recycle`|back, against `z`|against `recycle`",
    );
    for (name, plain) in data::field() {
        let Some(config) = sampled(Format::Z, &name) else { continue };
        let (stage, mut out) = (AnyStage::of(config).context("it has samples")?, Vec::new());
        let coded = decompress(Config::default(), &compress(config, &plain)?)?;
        let there = seconds(|| (out.clear(), stage.clone().get().encode(&plain, &mut out)));
        let back = seconds(|| {
            (out.clear(), stage.clone().get().decode(&mut &coded[..], (&mut out, usize::MAX)))
        });
        let [z, recycle] = [Format::Z, Format::Recycle].map(Config::new).map(|coder| {
            let pack = || segments(coder, Cam::Split, std::slice::from_ref(&coded)).remove(0);
            let stream = pack();
            [seconds(pack) / there, seconds(|| decompress(coder, &stream)) / back]
                .map(|it| fixed(it, 1))
        });
        table.push(row![format!("`{name}`"), z[0], recycle[0], z[1], recycle[1]]);
    }
    Ok(table)
}
