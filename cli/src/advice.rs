//! The `advice` of `compare --json`: the best delta, what each dictionary makes of the file, and the `z` core with the fewest RAMs.

use lzwcam_export::{Flow, figures};
use lzwcam_hdl::{Core, Design, Spec};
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
    (!design.family().keeps_dictionary).then(|| design.cam.name())
}

pub struct Advice {
    delta: Option<u8>,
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
        Self {
            delta,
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

    fn command(&self) -> String {
        format!("lzwcam verilog {} -o rtl", self.advised().design.options())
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
