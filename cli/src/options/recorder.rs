//! The options of `--core recorder`.

use crate::usage::usage;
use anyhow::{Context, Result};
use clap::Args;
use lzwcam_engine::Blocks;
use lzwcam_hdl::Recorder;
use lzwcam_model::SampleRate;
use std::num::NonZeroU64;
use std::time::Duration;

fn link_rate(text: &str) -> Result<u64> {
    let (digits, suffix) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = [("", 1.0), ("k", 1e3), ("K", 1e3), ("M", 1e6), ("G", 1e9)]
        .into_iter()
        .find(|it| it.0 == suffix);
    let rate = digits.parse::<f64>().ok().zip(unit).map(|(count, unit)| (count * unit.1).round());
    let rate = rate.filter(|it| (1.0..1e12).contains(it));
    Ok(rate.context("it is the bytes a second, such as 11520, 300k or 2.5M; a UART carries a tenth of its baud rate")? as u64)
}

/// In hertz.
pub fn clock(text: &str) -> Result<u64> {
    let megahertz = text.parse::<f64>().ok().filter(|it| (0.001..=2000.0).contains(it));
    Ok((megahertz.context("a clock is in MHz, such as 48 or 24.576")? * 1e6).round() as u64)
}

fn latency(text: &str) -> Result<Duration> {
    let units = [("ns", 1.0), ("us", 1e3), ("µs", 1e3), ("ms", 1e6), ("s", 1e9)];
    let read = |(name, unit): (&str, f64)| {
        Some(text.strip_suffix(name)?.trim().parse::<f64>().ok()? * unit)
    };
    let time = units.into_iter().find_map(read).filter(|it| (1.0..1e15).contains(it));
    Ok(Duration::from_nanos(
        time.context("a time has its unit, such as 500us, 10ms or 1.5s")?.round() as u64,
    ))
}

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Recorder")]
pub struct RecorderOptions {
    /// The bytes a second that the link carries, such as 300k or 2.5M
    #[arg(long, value_name = "BYTES", value_parser = link_rate)]
    link_rate: Option<u64>,
    /// Flush when a sample has waited so long, such as 10ms
    #[arg(long, value_name = "TIME", value_parser = latency)]
    latency: Option<Duration>,
    /// The width of the output [default: 1]
    #[arg(long, value_name = "1|2|4|8|16")]
    out_bytes: Option<usize>,
}

impl RecorderOptions {
    fn first_given(self) -> Option<&'static str> {
        self.link_rate
            .and(Some("link-rate"))
            .or(self.latency.and(Some("latency")))
            .or(self.out_bytes.and(Some("out-bytes")))
    }

    pub fn is_given(self) -> bool {
        self.first_given().is_some()
    }

    /// The recorder, if one is `wanted`. `more` is an option that only a recorder would have here.
    pub fn recorder(
        self,
        wanted: bool,
        (sample_rate, clock_hz, blocks): (Option<SampleRate>, Option<u64>, Blocks),
        more: Option<&str>,
    ) -> Result<Option<Recorder>> {
        if !wanted {
            let given = self.first_given().or(more);
            return given
                .map_or(Ok(None), |name| Err(usage(format!("--{name} is for --core recorder"))));
        }
        let Some((sample_rate, link_rate)) = sample_rate.zip(self.link_rate) else {
            return Err(usage(
                "a recorder's FIFOs are sized from its rates, so it needs both, such as --sample-rate 48k --link-rate 300k",
            ));
        };
        Ok(Some(Recorder {
            clock_hz,
            restart: blocks.restart.map(NonZeroU64::get),
            block: blocks.size.map(NonZeroU64::get),
            latency: self.latency,
            out_bytes: self.out_bytes.unwrap_or(1),
            ..Recorder::new(sample_rate, link_rate)
        }))
    }
}
