//! `decompress --recover`, and `--start` in streams that check themselves.

use super::limits::{self, Limits};
use super::options::{Engine, Options};
use crate::files::{Capture, Input, Output};
use crate::terminal;
use crate::usage::usage;
use anyhow::{Result, bail, ensure};
use clap::Args;
use lzwcam_engine::{Blocks, Counted};
use lzwcam_model::{Gap, GapKind, Recovery, family};
use lzwcam_protocol::{Direction, Job};
use serde_json::json;
use std::cell::RefCell;
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::Path;

#[derive(Args, Clone, Copy, Default)]
pub struct RecoverOptions {
    /// For recycle and signal: write every stream or segment whose CRC is right, skip the rest, and name each gap. The output is
    /// kept, and the exit status is 1 if there is a gap
    #[arg(long)]
    pub recover: bool,
    /// With --recover: also write a damaged stream up to its last flush before the error. Those bytes are
    /// unchecked, and may be wrong
    #[arg(long, requires = "recover")]
    salvage: bool,
    /// With --recover: write zeros for each gap whose length the marks give, so that every sample keeps its time
    #[arg(long, requires = "recover")]
    fill: bool,
}

fn job() -> Job {
    Job { direction: Direction::Decompress, config: family::any_checked() }
}

pub fn recover(options: &Options, limits: Limits, how: RecoverOptions) -> Result<()> {
    if options.format.format.is_some_and(|format| !format.family().checks_itself()) {
        return Err(usage("--recover is for --format recycle or signal, whose streams have a CRC"));
    } else if options.engine != Engine::Model {
        return Err(usage(
            "a core cannot look back for a header, so --recover needs --engine model",
        ));
    } else if limits.size.is_some() && limits.start.is_none() && !how.fill {
        return Err(usage(
            "--size cannot allow for a gap; with --recover, add --fill, or use --max-output",
        ));
    }
    options.check(Direction::Decompress, Blocks::default())?;
    options.check_job(job(), Blocks::default())?;
    super::each_file(options, |file| {
        if file.is_none() && io::stdin().is_terminal() && !options.force {
            bail!("compressed data is not read from a terminal; give it as a file, or use -f");
        }
        read(options, (limits, how), file, Input::open(file)?)
    })
}

/// `--start` with no `--recover`: the first gap after that place is an error.
pub fn read_from_start(
    options: &Options,
    limits: Limits,
    file: Option<&Path>,
    input: Input,
) -> Result<()> {
    if options.engine != Engine::Model {
        return Err(usage("a core does not read marks, so here --start needs --engine model"));
    }
    read(options, (limits, RecoverOptions::default()), file, input)
}

fn describe(Gap { kind, input, output, lost_bytes, .. }: &Gap) -> String {
    let (bytes, at) = (format!("input bytes {} to {}", input.start, input.end), output.start);
    let lost = lost_bytes.unwrap_or_default();
    match kind {
        GapKind::Unchecked => {
            format!("{bytes} are unchecked, and gave output bytes {at} to {}", output.end)
        }
        GapKind::Dropped => format!("{lost} bytes were dropped, at output byte {at}"),
        GapKind::Paused => format!("the recording paused for {lost} bytes, at output byte {at}"),
        _ if lost > 0 => {
            format!("{bytes} were skipped, at output byte {at}, and {lost} bytes are lost")
        }
        _ => format!("{bytes} were skipped, at output byte {at}"),
    }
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

    fn add(&mut self, Gap { kind, input, output, lost_bytes, .. }: &Gap) {
        let Ok(separator) = self.separator else { return };
        let mut gap = json!({
            "kind": kind.name(),
            "input_start": input.start, "input_end": input.end,
            "output_start": output.start, "output_end": output.end,
        });
        lost_bytes.inspect(|&lost| gap["lost_bytes"] = lost.into());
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

/// Counts what is read of an input, and ends it once there is a reason to.
struct Watched<'a, R> {
    input: R,
    bytes: &'a mut u64,
    refusal: &'a RefCell<Option<String>>,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        refuse(self.refusal)?;
        self.input.read(buffer).inspect(|&read| *self.bytes += read as u64)
    }
}

impl<R: Seek> Seek for Watched<'_, R> {
    fn seek(&mut self, place: SeekFrom) -> io::Result<u64> {
        self.input.seek(place)
    }
}

/// An output that takes nothing more once there is a reason to stop.
struct Guarded<'a>(&'a mut dyn Write, &'a RefCell<Option<String>>);

impl Write for Guarded<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        refuse(self.1).and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        refuse(self.1).and_then(|()| self.0.flush())
    }
}

fn refuse(refusal: &RefCell<Option<String>>) -> io::Result<()> {
    refusal
        .borrow()
        .as_deref()
        .map_or(Ok(()), |why| Err(io::Error::new(ErrorKind::InvalidData, why)))
}

fn read(
    options: &Options,
    (limits, how): (Limits, RecoverOptions),
    file: Option<&Path>,
    mut input: Input,
) -> Result<()> {
    let (name, (mut output, report)) =
        (input.name.clone(), options.open_outputs(job(), file, &input)?);
    let capture = super::capture(&mut input, &mut output, how.recover, 1 << 16);

    let (mut report, mut gaps, mut can_salvage) = (report.map(Report::new), 0u64, false);
    let (refusal, mut bytes_in) = (&RefCell::new(None), 0);
    let on_gap = |gap: Gap| {
        let is_loss = gap.kind != GapKind::Paused;
        if is_loss && !how.recover {
            let why = format!("{}; --recover goes on past a gap", describe(&gap));
            refusal.borrow_mut().get_or_insert(why);
        } else if !options.quiet {
            terminal::warn(format_args!("{name}: {}", describe(&gap)));
        }
        report.iter_mut().for_each(|report| report.add(&gap));
        (gaps, can_salvage) = (gaps + u64::from(is_loss), can_salvage || gap.can_be_salvaged);
    };
    let nowhere = &mut io::sink();
    let mut guarded =
        Guarded(output.as_mut().map_or::<&mut dyn Write, _>(nowhere, |it| it), refusal);
    let (mut writer, bytes) = (Counted(&mut guarded, 0), &mut bytes_in);
    let mut recovery = Recovery::default().with_salvage(how.salvage).with_fill(how.fill);
    recovery = limits.max_output.map_or(recovery, |bytes| recovery.with_max_output(bytes));
    recovery = limits.start.map_or(recovery, |offset| recovery.with_start(offset));
    recovery = limits.size.map_or(recovery, |bytes| recovery.with_size(bytes));
    let outcome = match limits.start.and_then(|_| input.rewound()) {
        Some(input) => recovery.run_seeking(Watched { input, bytes, refusal }, &mut writer, on_gap),
        None => recovery.run(Watched { input, bytes, refusal }, &mut writer, on_gap),
    };
    outcome.map_err(|error| match error.kind() {
        ErrorKind::QuotaExceeded => limits::passed(&name, limits.max_output.unwrap_or_default()),
        ErrorKind::InvalidData | ErrorKind::UnexpectedEof => {
            io::Error::other(format!("{name}: {error}"))
        }
        _ => error,
    })?;
    let (bytes_out, stop) = (writer.1, capture.and_then(Capture::end));
    let length = limits::check_size(&name, limits, bytes_out);
    if length.is_err() && !how.recover {
        return length;
    }

    // An input with no bytes has no gap, and no stream either.
    super::settle(output, gaps == 0 && bytes_in > 0 && length.is_ok(), stop.as_ref())?;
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
    length
}
