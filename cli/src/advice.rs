//! Which compressor to build for a file.

use crate::terminal::{self, ratio};
use lzwcam_export::{Flow, figures};
use lzwcam_hdl::{Core, Design, Family, Spec};
use lzwcam_lab::{best_delta, packed_size};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, rules};
use serde_json::{Value, json};

/// Fewer RAMs are worth this much more output, in percent.
const SLACK: usize = 5;

struct Choice {
    design: Design,
    rams: u64,
    megahertz: f64,
    bytes_out: usize,
}

fn cam_of(design: &Design) -> Option<&'static str> {
    (design.family() == Family::Standard).then(|| design.cam.name())
}

pub struct Advice {
    bytes_in: usize,
    delta: Option<u8>,
    /// At 12 bits, with the banked CAM.
    bytes_with_no_delta: usize,
    choices: Vec<Choice>,
    /// These are shown, but not advised, since they need a reader of their own.
    recycled: Vec<Choice>,
}

impl Advice {
    pub fn new(plain: &[u8]) -> Self {
        let delta = best_delta(plain);
        let choice = |(format, cam, bits)| {
            let config = Config::new(format);
            let tied = delta.map_or(Ok(config), |delta| config.with_delta(delta)).ok();
            let design = Spec { tied, bits, cam, ..Spec::new(Core::Compressor) }.check().ok()?;
            let figures = figures::nearest(&design.with(|spec| spec.tied = Some(config)).ok()?)?;
            let (_, megahertz) = figures.median(Flow::Refined)?;
            let bytes_out = packed_size(plain, (format, cam, bits), delta);
            Some(Choice { design, rams: figures.rams, megahertz, bytes_out })
        };
        let choices = |format, cams: &[Cam]| {
            let sizes = rules::BITS.rev().flat_map(|bits| cams.iter().map(move |&cam| (cam, bits)));
            sizes.filter_map(|(cam, bits)| choice((format, cam, bits))).collect()
        };
        let usual = (Format::Z, Cam::Banked, Config::default().bits());
        Self {
            bytes_in: plain.len(),
            delta,
            bytes_with_no_delta: packed_size(plain, usual, None),
            choices: choices(Format::Z, &[Cam::Split, Cam::Banked]),
            recycled: choices(Format::Recycle, &[Cam::default()]),
        }
    }

    /// Of those near the smallest output, the one with the fewest RAMs, and then the fastest.
    fn advised(&self) -> &Choice {
        let least = self.choices.iter().map(|choice| choice.bytes_out).min().unwrap_or_default();
        let near = self.choices.iter().filter(|it| it.bytes_out * 100 <= least * (100 + SLACK));
        near.min_by(|a, b| a.rams.cmp(&b.rams).then(b.megahertz.total_cmp(&a.megahertz)))
            .expect("each size has published figures")
    }

    fn saving(&self, bytes_out: usize) -> String {
        let size = self.bytes_in as f64;
        ratio(100.0 * (size - bytes_out as f64), size, 1) + "%"
    }

    fn command(&self) -> String {
        format!("lzwcam verilog {} -o rtl", self.advised().design.options())
    }

    pub fn text(&self) -> String {
        if self.bytes_in == 0 {
            return String::new();
        }
        let delta = self.delta.map_or("No delta helps.".into(), |delta| {
            let without = self.saving(self.bytes_with_no_delta);
            format!("The best delta is --delta {delta}; with none, 12 bits save {without}.")
        });
        let row = |choice: &Choice| {
            let Choice { design, rams, megahertz, bytes_out } = choice;
            let format = design.tied.unwrap_or_default().format();
            let cam = cam_of(design).map_or(String::new(), |cam| format!(" --cam {cam}"));
            let options = format!("--bits {} --format {format}{cam}", design.bits);
            let numbers = [rams.to_string(), format!("{megahertz:.0}"), bytes_out.to_string()];
            [&[options], &numbers[..], &[self.saving(*bytes_out)]].concat()
        };
        let header = ["on an HX8K", "RAMs", "MHz", "bytes", "saving"];
        let rows = self.choices.iter().chain(&self.recycled).map(row);
        let table = terminal::table(&header, rows.collect(), 1);
        let verdict = if self.advised().bytes_out < self.bytes_in {
            format!(
                "For a stream that gzip reads, this has the fewest RAMs within {SLACK}% of the smallest output:"
            )
        } else {
            "As z this file does not shrink. If you must have a stream that gzip reads:".into()
        };
        format!("{delta}\n{table}\n{verdict}\n  {}\n\n", self.command())
    }

    pub fn json(&self) -> Value {
        let choice = |Choice { design, rams, bytes_out, .. }: &Choice| {
            let mut object = json!({ "bits": design.bits, "brams": rams, "bytes_out": bytes_out });
            cam_of(design).inspect(|&cam| object["cam"] = cam.into());
            object
        };
        let [choices, recycled] =
            [&self.choices, &self.recycled].map(|all| all.iter().map(choice).collect::<Vec<_>>());
        json!({ "delta": self.delta, "choices": choices, "recycle": recycled, "command": self.command() })
    }
}
