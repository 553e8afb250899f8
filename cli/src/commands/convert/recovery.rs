//! `decompress --recover`.

use super::limits::{self, Limits};
use super::options::{Engine, Options};
use crate::files::{Capture, Input, Output};
use crate::terminal;
use crate::usage::usage;
use anyhow::{Result, bail, ensure};
use lzwcam_engine::{Blocks, Counted};
use lzwcam_model::{Gap, Recovery, family};
use lzwcam_protocol::{Direction, Job};
use serde_json::json;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Read, Write};
use std::path::Path;

pub fn recover(options: &Options, limits: Limits, salvages: bool) -> Result<()> {
    if options.format.format.is_some_and(|format| !format.family().checks_itself()) {
        return Err(usage("--recover is for --format recycle or signal, whose streams have a CRC"));
    } else if options.engine != Engine::Model {
        return Err(usage(
            "a core cannot look back for a header, so --recover needs --engine model",
        ));
    } else if limits.size.is_some() {
        return Err(usage("--size cannot allow for a gap; with --recover, use --max-output"));
    }
    options.check(Direction::Decompress, Blocks::default())?;
    let job = Job { direction: Direction::Decompress, config: family::any_checked() };
    options.check_job(job, Blocks::default())?;
    let most = limits.max_output.unwrap_or(u64::MAX);
    super::each_file(options, |file| recover_one(job, options, (most, salvages), file))
}

fn describe(Gap { input, output, is_unchecked, .. }: &Gap) -> String {
    let fate = if *is_unchecked {
        format!("are unchecked, and gave output bytes {} to {}", output.start, output.end)
    } else {
        format!("were skipped, at output byte {}", output.start)
    };
    format!("input bytes {} to {} {fate}", input.start, input.end)
}

/// The object of `--report`. There may be millions of gaps, so each is written as it is found.
struct Report {
    file: BufWriter<Output>,
    /// What comes before the next gap, or else the error that ended the writing.
    separator: io::Result<&'static str>,
}

impl Report {
    fn new(output: Output) -> Self {
        let mut file = BufWriter::new(output);
        Self { separator: write!(file, "{{\n  \"gaps\": [").map(|()| ""), file }
    }

    fn add(&mut self, Gap { input, output, is_unchecked, .. }: &Gap) {
        let Ok(separator) = self.separator else { return };
        let gap = json!({
            "kind": if *is_unchecked { "unchecked" } else { "skipped" },
            "input_start": input.start, "input_end": input.end,
            "output_start": output.start, "output_end": output.end,
        });
        self.separator = write!(self.file, "{separator}\n    {gap}").map(|()| ",");
    }

    fn save(mut self, bytes_in: u64, bytes_out: u64) -> Result<()> {
        self.separator?;
        writeln!(
            self.file,
            "\n  ],\n  \"bytes_in\": {bytes_in},\n  \"bytes_out\": {bytes_out}\n}}"
        )?;
        self.file.into_inner().map_err(io::IntoInnerError::into_error)?.commit()
    }
}

fn recover_one(
    job: Job,
    options: &Options,
    (most, salvages): (u64, bool),
    file: Option<&Path>,
) -> Result<()> {
    if file.is_none() && io::stdin().is_terminal() && !options.force {
        bail!("compressed data is not read from a terminal; give it as a file, or use -f");
    }
    let mut input = Input::open(file)?;
    let (name, (mut output, report)) =
        (input.name.clone(), options.open_outputs(job, file, &input)?);
    let capture = super::capture(&mut input, &mut output, true, 1 << 16);

    let (mut report, mut gaps, mut can_salvage) = (report.map(Report::new), 0u64, false);
    let on_gap = |gap: Gap| {
        if !options.quiet {
            terminal::warn(format_args!("{name}: {}", describe(&gap)));
        }
        report.iter_mut().for_each(|report| report.add(&gap));
        (gaps, can_salvage) = (gaps + 1, can_salvage || gap.can_be_salvaged);
    };
    let (mut reader, nowhere) = (input.take(u64::MAX), &mut io::sink());
    let mut writer = Counted(output.as_mut().map_or::<&mut dyn Write, _>(nowhere, |it| it), 0);
    let recovery = Recovery::default().with_salvage(salvages).with_max_output(most);
    recovery.run(&mut reader, &mut writer, on_gap).map_err(|error| match error.kind() {
        ErrorKind::QuotaExceeded => limits::passed(&name, most),
        _ => error,
    })?;
    let (bytes_in, bytes_out) = (u64::MAX - reader.limit(), writer.1);

    let stop = capture.and_then(Capture::end);
    // An input with no bytes has no gap, and no stream either.
    super::settle(output, gaps == 0 && bytes_in > 0, stop.as_ref())?;
    report.map(|report| report.save(bytes_in, bytes_out)).transpose()?;
    if options.verbose {
        terminal::note(format_args!("{name}: {bytes_in} to {bytes_out} bytes"));
    }
    stop.map(super::Stop::pass_on).transpose()?;
    let remedy =
        "; --salvage also gives what a damaged stream has before its last flush, unchecked";
    ensure!(
        gaps == 0,
        "{name}: {bytes_out} bytes were recovered, with {gaps} {}{}",
        if gaps == 1 { "gap" } else { "gaps" },
        if can_salvage { remedy } else { "" }
    );
    Ok(())
}
