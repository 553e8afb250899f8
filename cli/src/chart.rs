//! The bar chart of `compare --svg`.

use anyhow::Result;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

const WIDTH: u32 = 760;
const ROW_HEIGHT: u32 = 28;
/// The title's and the axis's share of the height.
const FRAME_HEIGHT: u32 = 120;
const LONGEST_TITLE: usize = 64;
const HARDWARE: RGBColor = RGBColor(0x1f, 0x66, 0xb0);
const SOFTWARE: RGBColor = RGBColor(0xb4, 0xb9, 0xc0);

pub struct Bar {
    pub label: &'static str,
    pub hardware: bool,
    pub value: f64,
}

/// The smallest bar is at the top.
pub fn draw(title: &str, measure: &str, mut bars: Vec<Bar>) -> Result<String> {
    bars.sort_by(|a, b| b.value.total_cmp(&a.value));
    let excess = title.chars().count().saturating_sub(LONGEST_TITLE);
    let title = if excess > 0 {
        "…".chars().chain(title.chars().skip(excess)).collect()
    } else {
        title.to_owned()
    };
    let mut svg = String::new();
    {
        let size = (WIDTH, FRAME_HEIGHT + ROW_HEIGHT * bars.len() as u32);
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        area.fill(&WHITE)?;
        let longest = bars.iter().map(|bar| bar.value).fold(1.0, f64::max);
        let mut chart = ChartBuilder::on(&area)
            .caption(title, ("sans-serif", 20))
            .margin(14)
            .x_label_area_size(48)
            .y_label_area_size(100)
            .build_cartesian_2d(0.0..longest * 1.12, 0.0..bars.len() as f64)?;
        chart
            .configure_mesh()
            .disable_y_mesh()
            .y_labels(0)
            .max_light_lines(0)
            .bold_line_style(SOFTWARE.mix(0.4))
            .label_style(("sans-serif", 15))
            .x_desc(format!("{measure} (less is better; blue runs in the hardware)"))
            .draw()?;
        let text = |side| TextStyle::from(("sans-serif", 16)).pos(Pos::new(side, VPos::Center));
        chart.draw_series(bars.iter().zip(0..).map(|(bar, row)| {
            let (row, colour) = (f64::from(row), if bar.hardware { HARDWARE } else { SOFTWARE });
            Rectangle::new([(0.0, row + 0.15), (bar.value, row + 0.85)], colour.filled())
        }))?;
        for (bar, row) in bars.iter().zip(0..) {
            let [start, end] =
                [0.0, bar.value].map(|x| chart.backend_coord(&(x, f64::from(row) + 0.5)));
            area.draw_text(bar.label, &text(HPos::Right), (start.0 - 8, start.1))?;
            area.draw_text(&format!("{:.1}", bar.value), &text(HPos::Left), (end.0 + 6, end.1))?;
        }
        area.present()?;
    }
    Ok(svg)
}
