//! The README's picture of the design. Each box must be a module of the export.

use crate::assert_current;
use lzwcam_hdl::{Core, Design, Spec};
use lzwcam_model::cam::Cam;

/// Each stage, and the block that hangs under it, if any.
type Chain = &'static [(&'static str, &'static str)];

const COMPRESSOR: Chain =
    &[("intake", ""), ("matcher", "split_cam"), ("fifo", ""), ("framer", ""), ("packer", "")];
const DECOMPRESSOR: Chain = &[
    ("gatherer", ""),
    ("opener", ""),
    ("unpacker", ""),
    ("screener", ""),
    ("expander", "table"),
    ("reverser", "ram"),
];

const WIDTH: usize = 860;
const MARGIN: usize = 90;
const BOX: usize = 88;

fn label(x: usize, y: usize, text: &str) -> String {
    format!("<text x='{x}' y='{}'>{text}</text>\n", y + 5)
}

fn arrow([x, y]: [usize; 2], [to_x, to_y]: [usize; 2]) -> String {
    format!("<path d='M{x} {y}L{to_x} {to_y}' stroke='black' marker-end='url(#head)'/>\n")
}

fn chain(design: &Design, stages: Chain, [input, output]: [&str; 2], y: usize) -> String {
    let verilog = lzwcam_export::verilog(design);
    let block = |x: usize, y: usize, name: &str, colour: &str| {
        assert!(
            verilog.contains(&format!("module {}_{name}", design.top())),
            "no block is called {name}"
        );
        let text = if ["fifo", "ram"].contains(&name) {
            name.to_uppercase()
        } else {
            name.replace("_cam", " CAM")
        };
        format!(
            "<rect x='{x}' y='{}' width='{BOX}' height='32' rx='4' fill='{colour}' stroke='black'/>\n",
            y - 16
        ) + &label(x + BOX / 2, y, &text)
    };
    let pitch = (WIDTH - 2 * MARGIN - BOX) / (stages.len() - 1);
    let mut picture = label(WIDTH / 2, y - 36, design.core.name())
        + &label(32, y, input)
        + &label(WIDTH - 32, y, output);
    let mut from = MARGIN - 28;
    for (&(stage, under), x) in stages.iter().zip((MARGIN..).step_by(pitch)) {
        picture += &(arrow([from, y], [x, y]) + &block(x, y, stage, "#dbeafe"));
        if !under.is_empty() {
            picture += &block(x, y + 60, under, "#fde68a");
            picture += &(arrow([x + 30, y + 16], [x + 30, y + 44])
                + &arrow([x + 58, y + 44], [x + 58, y + 16]));
        }
        from = x + BOX;
    }
    picture + &arrow([from, y], [from + 28, y])
}

#[test]
fn the_design() {
    let compressor = Spec { cam: Cam::Split, ..Spec::new(Core::Compressor) }.check().unwrap();
    let picture = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} 290' font-family='sans-serif' font-size='13' text-anchor='middle'>\n\
         <marker id='head' markerWidth='8' markerHeight='8' refX='8' refY='4' orient='auto'><path d='M0 0L8 4L0 8z'/></marker>\n\
         <rect width='100%' height='100%' fill='white'/>\n{}{}</svg>\n",
        chain(&compressor, COMPRESSOR, ["bytes", "stream"], 56),
        chain(&Design::new(Core::Decompressor), DECOMPRESSOR, ["stream", "bytes"], 200),
    );
    assert_current("design", &picture);
}
