//! What `compress` and `decompress` are asked to do.

use crate::files::{self, Existing, Extra, Input, Output, Terminal};
use crate::options::{DictionaryOptions, FormatOptions, LineOptions};
use crate::usage::usage;
use anyhow::Result;
use clap::{Args, ValueEnum};
use lzwcam_engine::{Blocks, Task};
use lzwcam_hdl::{Feature, Shell};
use lzwcam_model::{cam::Cam, family};
use lzwcam_protocol::{Direction, Job};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Engine {
    /// Software, which writes the same bytes as the hardware
    Model,
    /// The hardware, simulated by rust-hdl
    Rtl,
    /// The exported Verilog, simulated by Verilator
    Verilator,
    /// A flashed board, or `lzwcam virtual-board`
    Board,
}

#[derive(Args)]
pub struct Options {
    /// The inputs, each on its own. With none, or -, it is standard input, and the output is
    /// standard output
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Write to this file
    #[arg(short, long, value_name = "OUT")]
    pub output: Option<PathBuf>,
    /// Write to standard output
    #[arg(short = 'c', long, conflicts_with = "output")]
    pub stdout: bool,
    /// Overwrite an existing file, and allow binary data on a terminal
    #[arg(short, long)]
    pub force: bool,
    /// Keep the input, as is always done
    #[arg(short, long)]
    pub keep: bool,
    /// Test compressed files: decompress them, and write nothing
    #[arg(short, long, conflicts_with = "output")]
    pub test: bool,
    /// Say what became of each file
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,
    /// Show no warning and no progress
    #[arg(short, long)]
    pub quiet: bool,
    /// What does the work
    #[arg(long, default_value = "model")]
    pub engine: Engine,
    /// Write the sizes, and a hardware engine's counts, as JSON
    #[arg(long, value_name = "OUT.json")]
    pub report: Option<PathBuf>,
    #[command(flatten)]
    pub format: FormatOptions,
    #[command(flatten)]
    pub dictionary: DictionaryOptions,
    #[command(flatten)]
    pub line: LineOptions,
}

impl Options {
    pub fn check(&self, direction: Direction, blocks: Blocks) -> Result<()> {
        if self.files.len() > 1 && (self.output.is_some() || self.report.is_some()) {
            return Err(usage("-o and --report are for one FILE; give the files one at a time"));
        }
        if self.engine != Engine::Board && (self.line.port.is_some() || self.line.baud.is_some()) {
            return Err(usage("--port and --baud are for --engine board"));
        } else if self.engine == Engine::Board {
            let parallel = (self.dictionary.cam() == Cam::Parallel).then_some(Feature::ParallelCam);
            let asked: Vec<_> =
                parallel.into_iter().chain(blocks.lanes.map(|_| Feature::Lanes)).collect();
            Shell::Board.check(&asked).map_err(usage)?;
        }
        // A board may yet give the format.
        if self.engine != Engine::Board || self.format.format.is_some() {
            let config =
                self.format.config(self.dictionary.bits, direction == Direction::Compress)?;
            self.check_job(Job { direction, config }, blocks)?;
        }
        Ok(())
    }

    pub fn check_job(&self, job: Job, blocks: Blocks) -> Result<()> {
        let joins = self.files.len() > 1 && self.stdout && job.direction == Direction::Compress;
        if joins && !job.config.format().family().checks_itself() {
            return Err(usage(
                "streams that are joined cannot be read; use `cat FILE... | lzwcam compress`",
            ));
        }
        self.task(job, self.dictionary, blocks).map(drop)
    }

    /// In software, one decoder reads every stream that checks itself, even of a format that has no decompressor.
    pub fn task(
        &self,
        mut job: Job,
        dictionary: DictionaryOptions,
        blocks: Blocks,
    ) -> Result<Task> {
        let reads = job.direction == Direction::Decompress && self.engine == Engine::Model;
        if reads && job.config.format().family().checks_itself() {
            job.config = family::any_checked().with_bits(job.config.bits())?;
        }
        dictionary.task(job, blocks)
    }

    /// The output's name, unless it is standard output, and what to do with a file that has it.
    fn destination(&self, job: Job, file: Option<&Path>) -> Result<Option<(PathBuf, Existing)>> {
        let forced = |existing| if self.force { existing } else { Existing::Kept };
        if self.stdout || self.output.is_some() {
            let path = Input::path(self.output.as_deref());
            return Ok(path.map(|path| (path.into(), forced(Existing::Replaced))));
        }
        let Some(file) = file else { return Ok(None) };
        let name = match job.direction {
            Direction::Compress => files::compressed_name(file, job.config.format()),
            Direction::Decompress => files::plain_name(file)?,
        };
        Ok(Some((name, forced(Existing::Unlinked))))
    }

    /// The output, unless it is only a test, and the report.
    pub fn open_outputs(
        &self,
        job: Job,
        file: Option<&Path>,
        input: &Input,
    ) -> Result<(Option<Output>, Option<Output>)> {
        let output = (!self.test).then(|| self.open_output(job, file, input)).transpose()?;
        let report = Extra::REPORT.open(self.report.as_deref(), input, output.as_ref())?;
        Ok((output, report))
    }

    fn open_output(&self, job: Job, file: Option<&Path>, input: &Input) -> Result<Output> {
        let terminal = match job.direction {
            _ if self.force => Terminal::Anything,
            Direction::Compress => Terminal::Nothing,
            Direction::Decompress => Terminal::Text,
        };
        let Some((path, existing)) = self.destination(job, file)? else {
            return Output::standard(input, terminal);
        };
        let mut output = Output::create(&path, input, existing)?.guarded(terminal)?;
        input.metadata().inspect(|metadata| output.inherit(metadata));
        Ok(output)
    }
}
