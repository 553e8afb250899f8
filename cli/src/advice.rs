//! Which compressor to build for a file.

use crate::terminal::{self, ratio};
use lzwcam_export::{Flow, figures};
use lzwcam_hdl::{Core, Design, Spec};
use lzwcam_lab::{best_delta, z_size};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, rules};
use serde_json::{Value, json};

/// Fewer RAMs are worth this much more output, in percent.
const SLACK: usize = 5;

struct Choice {
    design: Design,
    rams: u64,
    megahertz: f64,
    bytes_out: usize,
}

pub struct Advice {
    bytes_in: usize,
    delta: Option<u8>,
    /// At 12 bits, with the banked CAM.
    bytes_with_no_delta: usize,
    choices: Vec<Choice>,
}

impl Advice {
    pub fn new(plain: &[u8]) -> Self {
        let (delta, z) = (best_delta(plain), Config::default());
        let choice = |(bits, cam)| {
            let tied = delta.map_or(Ok(z), |delta| z.with_delta(delta)).ok();
            let spec = Spec { tied, bits, cam, ..Spec::new(Core::Compressor) };
            let design = spec.check().ok()?;
            let figures = figures::nearest(&design.with(|spec| spec.tied = Some(z)).ok()?)?;
            let (_, megahertz) = figures.median(Flow::Refined)?;
            let bytes_out = z_size(plain, (cam, bits), delta);
            Some(Choice { design, rams: figures.rams, megahertz, bytes_out })
        };
        let sizes = rules::BITS.rev().flat_map(|bits| [(bits, Cam::Split), (bits, Cam::Banked)]);
        Self {
            bytes_in: plain.len(),
            delta,
            bytes_with_no_delta: z_size(plain, (Cam::Banked, z.bits()), None),
            choices: sizes.filter_map(choice).collect(),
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
            let options = format!("--bits {} --cam {}", design.bits, design.cam.name());
            let numbers = [rams.to_string(), format!("{megahertz:.0}"), bytes_out.to_string()];
            [&[options], &numbers[..], &[self.saving(*bytes_out)]].concat()
        };
        let header = ["as z, on an HX8K", "RAMs", "MHz", "bytes", "saving"];
        let table = terminal::table(&header, self.choices.iter().map(row).collect(), 1);
        let verdict = if self.advised().bytes_out < self.bytes_in {
            format!("Build this, which has the fewest RAMs within {SLACK}% of the smallest output:")
        } else {
            "LZW does not shrink this file, so send it as it is. If you must compress it:".into()
        };
        format!("{delta}\n{table}\n{verdict}\n  {}\n\n", self.command())
    }

    pub fn json(&self) -> Value {
        let choice = |Choice { design, rams, bytes_out, .. }: &Choice| json!({ "bits": design.bits, "cam": design.cam.name(), "brams": rams, "bytes_out": bytes_out });
        let choices: Vec<_> = self.choices.iter().map(choice).collect();
        json!({ "delta": self.delta, "choices": choices, "command": self.command() })
    }
}
