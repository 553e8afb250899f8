//! The one-page data sheet.

use crate::verilog::{Port, instantiate};
use crate::{Core, Design, Flow, figures};
use lzwcam_model::cam::Cam;
use lzwcam_model::{Fault, Format, WhenFull};

/// What a port is for.
pub fn meaning(port: &str) -> &'static str {
    match port {
        "clk" => "the clock; all is on its rising edge",
        "rst" => "synchronous reset, active high; one clock is enough",
        "cfg_format" => "the format, sampled on a packet's first beat",
        "cfg_min_code_size" => "GIF's bits per pixel, sampled likewise",
        "cfg_early_change" => "PDF's EarlyChange, sampled likewise",
        "cfg_when_full" => "what to do with a full dictionary, sampled likewise",
        "cfg_decompress" => "1 to decompress, sampled on a packet's first beat",
        "s_axis_tdata" | "m_axis_tdata" => "the bytes, the first in bits 7:0",
        "s_axis_tkeep" => "a bit for each byte; a byte whose bit is low is skipped",
        "m_axis_tkeep" => "a bit for each byte; all ones but on a last beat",
        "s_axis_tvalid" | "m_axis_tvalid" => "a beat is on offer",
        "s_axis_tready" | "m_axis_tready" => "a beat on offer passes",
        "s_axis_tlast" | "m_axis_tlast" => "the packet's last beat",
        "m_axis_tuser" => "with the last beat: the input was bad",
        "error_code" => "with the last output beat: 0, or what was wrong",
        "cam_dropped" => "with the last output beat: strings with no room in the CAM",
        "rst_n" => "the button, active low",
        "rx" => "the serial line from the host",
        "tx" => "the serial line to the host",
        "leds" => "from bit 0: alive, busy, error",
        _ => panic!("the port {port} has no description"),
    }
}

fn configuration(design: &Design) -> String {
    if design.tied.is_some() {
        return "The format is tied off, as the command above says.\n".into();
    }
    let mut text =
        "| `cfg_format` | format | when full, the default first |\n|---|---|---|\n".to_owned();
    for &format in Format::ALL {
        let policies: Vec<_> = format.policies().iter().map(|policy| policy.name()).collect();
        text += &format!("| {} | `{format}` | {} |\n", format as u8, policies.join(", "));
    }
    text += "\n`cfg_min_code_size` is 1 to 8, for `gif` alone, whose standard starts at 2. `cfg_early_change` is for `pdf` \
             alone, where 1 is usual.\n";
    if design.core != Core::Decompressor {
        let values: Vec<_> = WhenFull::ALL.iter().map(|&it| format!("{} {it}", it as u8)).collect();
        text += &format!("`cfg_when_full` is 0 for the default, {}.\n", values.join(", "));
    }
    text + "A value that is not allowed stands for the default: `z`, a size of 8, the format's policy.\n"
}

fn size(design: &Design) -> String {
    let Some(figures) = figures::nearest(design) else {
        return "This core has not been placed: its CAM is too large for an iCE40.\n".into();
    };
    let clock = |flow| {
        figures.median(flow).map_or("not measured".into(), |(_, clock)| format!("{clock:.0}"))
    };
    format!(
        "On an iCE40 HX8K, for `{}`. Each clock is the median of five seeds, with yosys 0.23 and nextpnr 0.4.\n\n\
         | cells | block RAMs | MHz, bare `synth_ice40` | with `@TOP@.ys` | with `lzwcam synth` |\n\
         |--:|--:|--:|--:|--:|\n| {} | {} | {} |\n",
        figures.options,
        figures.cells,
        figures.rams,
        Flow::ALL.map(clock).join(" | "),
    )
}

fn timing(design: &Design) -> String {
    let (compresses, decompresses) =
        (design.core != Core::Decompressor, design.core != Core::Compressor);
    let sweeps = compresses && design.cam == Cam::Banked;
    let notes = [
        (
            compresses,
            "Compressing takes a byte on every clock. With no back-pressure, the last output beat comes \
             about 15 clocks after the last input beat.",
        ),
        (
            sweeps,
            "The CAM is swept, and no input is taken, for about 515 clocks after a reset, each packet and \
             each CLEAR. So back-to-back packets of n bytes take about n + 530 clocks each, and a \
             packet of 64 bytes runs at a ninth of the full rate.",
        ),
        (
            sweeps,
            "A source that cannot pause needs a FIFO of 540 bytes times its rate in bytes a clock. \
             It must stay under 0.87 bytes a clock, since noise can bring a CLEAR every 3837 bytes, and \
             under n / (n + 530) with packets of n bytes. The sink must take 1.5 times that rate.",
        ),
        (
            compresses,
            "At worst each byte takes a 12-bit code: n bytes give under 1.51 n + 8. Noise grows by 41% at most.",
        ),
        (compresses && !sweeps, "A CLEAR costs up to 10 clocks, and a packet about 17."),
        (
            decompresses,
            "Decompressing gives a byte on every clock. Strings come out of the table backwards, so the \
             output lags by the longest string so far, and a packet costs about 27 clocks more. At worst \
             a byte takes 2 clocks, when long strings fill the ring or short ones pile up behind a long \
             one. Each CLEAR adds up to 3 clocks, or 10 with the padding of `z`, and each change of width 1.",
        ),
        (
            design.core == Core::Codec,
            "Both ports are one byte wide, so data that LZW expands runs at the rate of the compressed side.",
        ),
    ];
    notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| format!("- {note}\n")).collect()
}

pub fn text(design: &Design, ports: &[Port]) -> String {
    let row = |port: &Port| {
        let direction = if port.is_input { "in" } else { "out" };
        format!("| `{}` | {direction} | {} | {} |\n", port.name, port.bits, meaning(&port.name))
    };
    let applies = |fault: &&Fault| match design.core {
        Core::Compressor => **fault == Fault::ByteTooLarge,
        Core::Decompressor => **fault != Fault::ByteTooLarge,
        _ => true,
    };
    let fault = |&fault: &Fault| {
        format!("| {} | {} | {fault} |\n", fault as u8, u8::from(!fault.is_warning()))
    };
    include_str!("datasheet.md")
        .replace("@COMMAND@", &design.command())
        .replace("@PORTS@", &ports.iter().map(row).collect::<String>())
        .replace("@CONFIGURATION@", &configuration(design))
        .replace("@FAULTS@", &Fault::ALL.iter().filter(applies).map(fault).collect::<String>())
        .replace("@FIGURES@", &size(design))
        .replace("@TIMING@", &timing(design))
        .replace("@INSTANCE@", &instantiate(&design.top(), "lzw", ports, |port| port.name.clone()))
}
