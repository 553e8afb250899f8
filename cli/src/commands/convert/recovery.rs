//! `decompress --recover`.

use super::limits::{Limits, Meter};
use super::options::{Engine, Options};
use crate::files::{self, Input, Output};
use crate::usage::usage;
use crate::{runs, terminal};
use anyhow::{Result, bail, ensure};
use lzwcam_engine::{Blocks, Engine as _, Recovery, Task};
use lzwcam_link::{Direction, Job};
use lzwcam_model::{Config, Format, Gap};
use serde_json::{Value, json};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

pub fn recover(options: &Options, limits: Limits) -> Result<()> {
    if options.format.format.is_some_and(|format| format != Format::Recycle) {
        return Err(usage("--recover is for --format recycle, whose streams have a CRC"));
    } else if options.engine != Engine::Model {
        return Err(usage(
            "a core cannot look back for a header, so --recover needs --engine model",
        ));
    } else if limits.size.is_some() {
        return Err(usage("--size stops before the CRC; with --recover, use --max-output"));
    }
    options.check(Direction::Decompress, Blocks::default())?;
    let job = Job { direction: Direction::Decompress, config: Config::new(Format::Recycle) };
    let task = options.dictionary.task(job, Blocks::default())?;
    super::each_file(options, |file| recover_one(&task, options, limits, file))
}

fn describe(Gap { input, output, is_unchecked, .. }: &Gap) -> String {
    let fate = if *is_unchecked {
        format!("are unchecked, and gave output bytes {} to {}", output.start, output.end)
    } else {
        format!("were skipped, at output byte {}", output.start)
    };
    format!("input bytes {} to {} {fate}", input.start, input.end)
}

fn json(Gap { input, output, is_unchecked, .. }: &Gap) -> Value {
    json!({
        "kind": if *is_unchecked { "unchecked" } else { "skipped" },
        "input_start": input.start, "input_end": input.end,
        "output_start": output.start, "output_end": output.end,
    })
}

fn recover_one(task: &Task, options: &Options, limits: Limits, file: Option<&Path>) -> Result<()> {
    if file.is_none() && io::stdin().is_terminal() && !options.force {
        bail!("compressed data is not read from a terminal; give it as a file, or use -f");
    }
    let mut input = Input::open(file)?;
    let (name, (mut output, report)) =
        (input.name.clone(), options.open_outputs(task.job, file, &input)?);
    let capture = input.size().is_none().then(|| input.capture(0));
    output.iter_mut().filter(|_| capture.is_some()).for_each(Output::show_as_it_grows);

    let (mut count, mut gaps) = (0u64, Vec::new());
    let mut engine = Recovery(|gap| {
        if !options.quiet {
            terminal::warn(format_args!("{name}: {}", describe(&gap)));
        }
        gaps.extend(report.as_ref().map(|_| json(&gap)));
        count += 1;
    });
    let (meter, nowhere) = (Meter::new(limits, &name), &mut io::sink());
    let writer = output.as_mut().map_or::<&mut dyn Write, _>(nowhere, |output| output);
    let run = engine.run(task, &mut input, &mut meter.around(writer))?;
    output.map(Output::commit).transpose()?;
    let mut summary = runs::report(&run);
    summary["gaps"] = gaps.into();
    report.map(|report| report.save(summary)).transpose()?;
    if options.verbose {
        terminal::note(format_args!("{name}: {} to {} bytes", run.bytes_in, run.bytes_out));
    }
    if let Some(signal) = capture.and_then(files::Capture::end) {
        files::die_of(signal);
    }
    ensure!(
        count == 0,
        "{name}: {} bytes were recovered, with {count} {}",
        run.bytes_out,
        if count == 1 { "gap" } else { "gaps" }
    );
    Ok(())
}
