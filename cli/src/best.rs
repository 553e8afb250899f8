//! The best compressor for a file and a part.

use crate::terminal::ratio;
use lzwcam_constraints::{Family, Part};
use lzwcam_export::{Flow, config_file, figures, options_of};
use lzwcam_hdl::{Core, Design, Spec};
use lzwcam_lab::stages::{best_stage, stream_size};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Config, Format, Samples, rules};
use serde_json::{Value, json};

/// The advice is from so many bytes of a file at most.
pub const SAMPLE_BYTES: u64 = 1 << 21;
/// A core may give this much more output than the smallest, in percent.
const SLACK: usize = 3;
/// Clocks within this share of each other count as equal, since seeds differ by about as much.
const SAME_CLOCK: f64 = 0.9;

struct Choice {
    design: Design,
    bytes_out: usize,
    /// On the HX8K, for which every core has a figure; times the bytes of a sample.
    speed: f64,
}

pub struct Best {
    choice: Choice,
    bytes_in: usize,
    for_gzip: bool,
}

fn choice(plain: &[u8], config: Config, cam: Cam, part: Part) -> Option<Choice> {
    let spec =
        Spec { tied: Some(config), bits: config.bits(), cam, part, ..Spec::new(Core::Compressor) };
    let (design, bare) =
        (spec.check().ok()?, Config::new(config.format()).with_when_full(config.when_full()).ok());
    let figures_on =
        |part| figures::nearest(&design.with(|it| (it.part, it.tied) = (part, bare)).ok()?);
    let on_hx8k = figures_on(Part::HX8K)?;
    let cells =
        figures_on(part).map_or(on_hx8k.cells, |it| it.cells) + figures::stage_cells(config);
    // An ECP5's RAMs are larger, so it needs no more of them.
    lzwcam_synth::holds(part, cells, design.ice40_rams()).then_some(())?;
    let speed =
        on_hx8k.median(Flow::Refined)?.1 * design.samples().map_or(1, Samples::width) as f64;
    Some(Choice { bytes_out: stream_size(plain, config, cam), design, speed })
}

impl Best {
    /// Of the cores that fit and are near the smallest output, the fastest; and of those, the one with the fewest RAMs.
    pub fn find(plain: &[u8], part: Part, for_gzip: bool) -> Option<Self> {
        let formats = if for_gzip { &[Format::Z][..] } else { &[Format::Recycle, Format::Z] };
        let mut all = Vec::new();
        for bare in formats.iter().map(|&format| Config::new(format)) {
            let mut stages = vec![bare];
            stages.extend((!for_gzip).then(|| best_stage(plain, bare)).filter(|&it| it != bare));
            let sized =
                stages.iter().flat_map(|it| rules::BITS.rev().flat_map(|bits| it.with_bits(bits)));
            let policies = |it: Config| {
                it.format().policies().iter().flat_map(move |&policy| it.with_when_full(policy))
            };
            for config in sized.flat_map(policies) {
                all.extend(
                    [Cam::Split, Cam::Banked]
                        .iter()
                        .filter_map(|&cam| choice(plain, config, cam, part)),
                );
            }
        }
        let least = all.iter().map(|it| it.bytes_out).min()?;
        all.retain(|it| it.bytes_out * 100 <= least * (100 + SLACK));
        let fastest = all.iter().map(|it| it.speed).fold(0.0, f64::max);
        all.retain(|it| it.speed >= SAME_CLOCK * fastest);
        // A policy that suits only this capture, as freezing may, must earn its place.
        let is_unusual = |it: &Choice| {
            it.design.tied.is_some_and(|it| it.when_full() != it.format().policies()[0])
        };
        let choice = all
            .into_iter()
            .min_by_key(|it| (is_unusual(it), it.design.ice40_rams(), it.bytes_out))?;
        Some(Self { choice, bytes_in: plain.len(), for_gzip })
    }

    fn command(&self) -> String {
        format!("lzwcam verilog {} -o rtl", self.choice.design.options())
    }

    fn rams(&self) -> Option<u64> {
        let design = &self.choice.design;
        (design.part.family == Family::ICE40).then(|| design.ice40_rams())
    }

    fn reasons(&self) -> String {
        let (Choice { design, bytes_out, .. }, size) = (&self.choice, self.bytes_in as f64);
        let (part, saving) = (design.part, ratio(100.0 * (size - *bytes_out as f64), size, 1));
        let effect = if *bytes_out < self.bytes_in {
            format!("It saves {saving}%, and is")
        } else {
            "This data does not shrink. This is".into()
        };
        let rams = self
            .rams()
            .map_or(String::new(), |rams| format!(", in {rams} of its {} block RAMs", part.rams));
        let reader = if self.for_gzip { " that gzip restores" } else { "" };
        format!(
            "{effect} the fastest core within {SLACK}% of the smallest output{reader} that fits the {}{rams}.",
            part.name
        )
    }

    pub fn text(&self) -> String {
        format!("The best core:\n  {}\n{}\n\n", self.command(), self.reasons())
    }

    fn options(&self) -> Vec<(&'static str, Option<String>)> {
        let design = &self.choice.design;
        [options_of(design), vec![("part", Some(design.part.name.into()))]].concat()
    }

    /// The text of `--save`.
    pub fn file(&self) -> String {
        config_file(&format!("From `lzwcam compare`. {}", self.reasons()), self.options())
    }

    pub fn json(&self) -> Value {
        let mut object = json!({
            "bytes_in": self.bytes_in, "bytes_out": self.choice.bytes_out, "brams": self.rams(),
            "command": self.command(), "reasons": self.reasons(),
        });
        for (key, value) in self.options() {
            let value = value.unwrap_or_default();
            object[key] = value.parse::<u64>().map_or(value.into(), Value::from);
        }
        object
    }
}
