//! The one-page data sheet.

use crate::Flow;
use crate::figures::{self, Figures};
use lzwcam_constraints::Part;
use lzwcam_hdl::Design;
use lzwcam_hdl::ports::Port;
use lzwcam_model::{Fault, Format, rules};

fn configuration(design: &Design) -> String {
    let row = |port: &Port| {
        Some(format!("| `{}` | {} |\n", port.name, (port.role.setting()?.values)(design)))
    };
    let rows: String = design.ports().iter().filter_map(row).collect();
    let table =
        if rows.is_empty() { rows } else { format!("| port | values |\n|---|---|\n{rows}\n") };
    if design.tied.is_some() {
        return table + "The format is tied off, as the command above says.\n";
    }
    let policies = |&format: &Format| {
        let names: Vec<_> =
            rules::row(format, design.bits).policies.iter().map(|policy| policy.name()).collect();
        format!("`{format}` {}", names.join(", "))
    };
    let policies = Format::SELECTABLE.iter().map(policies).collect::<Vec<_>>().join("; ");
    format!(
        "{table}A value that is not allowed stands for the default. Each format's policies, the default first: {policies}.\n"
    )
}

fn size(design: &Design) -> String {
    let on = |&part| figures::estimate(&design.with(|spec| spec.part = part).ok()?);
    let row = |(figures, is_own): (Figures, bool)| {
        let clock =
            |flow| figures.median(flow).map_or(String::new(), |(_, clock)| format!("{clock:.0}"));
        let clocks = [Flow::Bare, Flow::Plain, Flow::usual(figures.part)].map(clock).join(" | ");
        let Figures { part, options, cells, rams, .. } = &figures;
        let (most, measured) =
            if is_own { ("", "this one".into()) } else { ("at most ", format!("`{options}`")) };
        format!("| {} | {most}{cells} | {rams} | {clocks} | {measured} |\n", part.name)
    };
    let rows: String = Part::ALL.iter().filter_map(on).map(row).collect();
    if rows.is_empty() {
        return "No figures are published for this core. `lzwcam synth` measures it, if it fits.\n"
            .into();
    }
    format!(
        "Each clock is nextpnr's, and the median of five seeds. Where another core was measured, the clocks are that core's, \
         and the cells are computed for this one; `lzwcam synth` measures it.\n\n\
         | part | cells | block RAMs | MHz, in a bare flow | with the kit's script | with `lzwcam synth` | the core that was measured |\n\
         |---|--:|--:|--:|--:|--:|---|\n{rows}"
    )
}

/// The blanks that every data sheet has.
pub fn common_blanks(design: &Design) -> [(&'static str, String); 4] {
    let row = |port: &Port| {
        format!("| `{}` | {} | {} | {} |\n", port.name, port.direction(), port.bits, port.meaning)
    };
    [
        ("@COMMAND@", design.command()),
        ("@PORTS@", design.ports().iter().map(row).collect()),
        ("@FIGURES@", size(design)),
        ("@INSTANCE@", super::instance(design, "lzw")),
    ]
}

pub fn text(design: &Design) -> String {
    let fault = |&fault: &Fault| {
        format!("| {} | {} | {fault} |\n", fault as u8, u8::from(!fault.is_warning()))
    };
    super::fill(include_str!("datasheet.md"), &common_blanks(design))
        .replace("@CONFIGURATION@", &configuration(design))
        .replace("@FAULTS@", &design.faults().iter().map(fault).collect::<String>())
        .replace("@TIMING@", &super::rates::notes(design))
}
