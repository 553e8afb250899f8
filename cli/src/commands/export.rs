//! `verilog` and `synth`.

use crate::options::{self, FormatOptions, choice};
use crate::{terminal, usage};
use anyhow::Result;
use clap::Args;
use lzwcam_constraints::Board;
use lzwcam_hdl::Baud;
use lzwcam_model::cam::Cam;
use lzwcam_synth::{Core, Design, Flow, Prefix, Report};
use std::path::{Path, PathBuf};

#[derive(Args)]
struct DesignOptions {
    /// The core
    #[arg(long, value_parser = choice(Core::ALL, Core::name))]
    core: Core,
    /// The folder to write to, which is made if need be
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// For the board core: whose pins [default: cu]
    #[arg(long, value_parser = options::board())]
    board: Option<Board>,
    /// For the board core: its line's rate, up to 12000000 [default: 1000000]
    #[arg(long, value_parser = options::baud)]
    baud: Option<Baud>,
    #[command(flatten)]
    format: FormatOptions,
}

impl DesignOptions {
    fn design(&self) -> Result<Design> {
        let mut design = Design::new(self.core);
        design.tied = self.format.tied(self.core != Core::Decompressor)?;
        if self.core == Core::Board && design.tied.is_some() {
            return Err(usage(
                "the board takes its format with each job, so --format does not apply",
            ));
        }
        if self.core != Core::Board && self.baud.is_some() {
            return Err(usage("--baud is for --core board"));
        }
        if self.core == Core::Board {
            (design.board, design.baud) =
                (self.board.unwrap_or_default(), self.baud.unwrap_or_default());
        }
        Ok(design)
    }
}

#[derive(Args)]
pub struct VerilogOptions {
    /// The kind of CAM: block RAM, or a register and a comparator for each entry
    #[arg(long, default_value = "banked", value_parser = options::cam())]
    cam: Cam,
    /// What the modules' and files' names start with, so that two of a kind fit in one project
    #[arg(long, default_value = "lzwcam")]
    prefix: Prefix,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn verilog(options: VerilogOptions) -> Result<()> {
    let mut design = options.design.design()?;
    design.prefix = options.prefix;
    match design.core {
        Core::Board if options.cam != Cam::Banked => {
            return Err(usage("the parallel CAM does not fit the board"));
        }
        Core::Compressor | Core::Codec => design.cam = options.cam,
        _ => {}
    }
    for path in lzwcam_synth::write_kit(&design, &options.design.output)? {
        terminal::note(format_args!("wrote {}", terminal::name(&path)));
    }
    Ok(())
}

#[derive(Args)]
pub struct SynthOptions {
    /// The seed of the placement [default: the best of five, for Debian 12's tools]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    seed: Option<u32>,
    /// Leave the placement to nextpnr alone, with no RAM pinned and no annealing
    #[arg(long)]
    plain_placement: bool,
    #[command(flatten)]
    design: DesignOptions,
}

pub fn synth(options: &SynthOptions) -> Result<()> {
    let flow = if options.plain_placement { Flow::Plain } else { Flow::Refined };
    let report = build(&options.design.design()?, &options.design.output, options.seed, flow)?;
    terminal::print(format_args!(
        "{} of 7680 logic cells, {} of 32 block RAMs, {} MHz with seed {}",
        report.lcs, report.brams, report.fmax_mhz, report.seed
    ))?;
    for path in [Some(options.design.output.join("report.json")), report.bitstream].iter().flatten()
    {
        terminal::note(format_args!("wrote {}", terminal::name(path)));
    }
    Ok(())
}

pub fn build(design: &Design, folder: &Path, seed: Option<u32>, flow: Flow) -> Result<Report> {
    let build = || {
        lzwcam_synth::build(
            design,
            folder,
            seed.unwrap_or(lzwcam_synth::default_seed(design)),
            flow,
        )
    };
    let report =
        terminal::waiting("running yosys and nextpnr, which takes a minute or two", build)?;
    report
        .warnings
        .iter()
        .for_each(|warning| terminal::note(format_args!("lzwcam: warning: {warning}")));
    Ok(report)
}
