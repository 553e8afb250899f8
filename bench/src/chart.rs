//! What a newcomer sees first: the README's table, and the chart of rate against saving.

use crate::corpus::Corpus;
use crate::fabric::{measure_all, rates, speed};
use crate::{Table, headed, row};
use anyhow::{Context, Result};
use lzwcam_export::figures::Figures;
use lzwcam_export::{Flow, tool::write_whole};
use lzwcam_hdl::{Core, Design};
use lzwcam_testkit::designs::Published;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::path::Path;

/// What each is for, its part, and its options.
const HEADLINES: [[&str; 3]; 4] = [
    [
        "the smallest output, with no stall",
        "hx8k",
        "--core compressor --format recycle --cam split",
    ],
    ["output that gzip reads", "hx8k", "--core compressor --format z --cam split"],
    [
        "the smallest FPGA",
        "hx1k",
        "--core compressor --format z --when-full reset --bits 10 --cam split",
    ],
    ["decompressing", "hx8k", "--core decompressor --format z"],
];

fn saving(bytes_out: u64, corpus: &Corpus) -> f64 {
    100.0 * (1.0 - bytes_out as f64 / corpus.bytes() as f64)
}

/// Each compressor on the HX8K that has a format and no stage.
fn draw(all: &[(Published, Figures)], corpus: &Corpus) -> Result<String> {
    let is_shown = |design: &Design| {
        let is_plain = design.tied.is_some_and(|it| it.delta().is_none() && !it.has_samples());
        design.core == Core::Compressor && design.part.is_refined && is_plain && !design.on_board
    };
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (860, 520)).into_drawing_area();
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .caption("Compressors on an iCE40 HX8K, over the Canterbury corpus", ("sans-serif", 22))
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(56)
        .build_cartesian_2d(70.0..180.0, 55.0..73.0)?;
    let whole = |value: &f64| format!("{value:.0}");
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.08))
        .label_style(("sans-serif", 16))
        .x_label_formatter(&whole)
        .y_label_formatter(&whole)
        .x_desc("MB/s, at the median Fmax of lzwcam synth")
        .y_desc("saving, %")
        .draw()?;
    for (Published { design, .. }, figures) in all.iter().filter(|it| is_shown(&it.0.design)) {
        let (clocks, bytes_out) = rates(design, corpus)?[0];
        let megahertz = figures.median(Flow::Refined).context("it has no clock")?.1;
        let (x, y) = chart.backend_coord(&(megahertz / clocks, saving(bytes_out, corpus)));
        let is_standard = !design.family().keeps_dictionary;
        let colour =
            if is_standard { RGBColor(0x1f, 0x66, 0xb0) } else { RGBColor(0xc0, 0x50, 0x10) };
        let format = design.tied.unwrap_or_default().format();
        let label =
            format!("{format}, {} bits, {}: {} RAMs", design.bits, design.cam.name(), figures.rams);
        let style = TextStyle::from(("sans-serif", 15))
            .color(&colour)
            .pos(Pos::new(HPos::Left, VPos::Center));
        area.draw(&Circle::new((x, y), 5, colour.filled()))?;
        area.draw_text(&label, &style, (x + 10, y))?;
    }
    area.present()?;
    drop((chart, area));
    Ok(svg)
}

pub fn headline(corpora: &[Corpus]) -> Result<Table> {
    let (all, corpus) = (measure_all()?, &corpora[0]);
    write_whole(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/cores.svg"),
        draw(&all, corpus)?,
    )?;
    let mut table = headed("for|options|MB/s|saving|logic cells|block RAMs|iCE40");
    for [purpose, part, options] in HEADLINES {
        let found = all.iter().find(|(_, it)| it.options == options && it.part.name == part);
        let (Published { design, .. }, figures) = found.context("a headline has no figures")?;
        let rates = rates(design, corpus)?;
        table.push(row![
            purpose,
            format!("`{options}`"),
            format!("**{}**", speed(figures, Flow::usual(figures.part), &rates)),
            if design.core.compresses() {
                format!("{:.1}%", saving(rates[0].1, corpus))
            } else {
                String::new()
            },
            figures.cells,
            format!("{} of {}", figures.rams, figures.part.rams),
            part.to_uppercase()
        ]);
    }
    Ok(table)
}
