use super::joined;
use super::options::{Engine, Options};
use crate::options::{Blocks, DictionaryOptions};
use crate::usage::usage;
use crate::{engines, terminal};
use anyhow::{Context, Result};
use lzwcam_link::message::Greeting;
use lzwcam_link::{Direction, Host, Job, SerialLine};
use lzwcam_model::{Config, Decoder, Format};
use std::io::{Read, Write};

/// A job, and what does it.
pub struct Worker {
    pub job: Job,
    pub blocks: Blocks,
    engine: Engine,
    pub dictionary: DictionaryOptions,
    host: Option<Host<SerialLine>>,
}

impl Worker {
    pub fn new(direction: Direction, options: &Options, blocks: Blocks) -> Result<Self> {
        let mut host =
            (options.engine == Engine::Board).then(|| options.line.open()).transpose()?;
        let dictionary = settle(options, direction, host.as_mut().map(Host::hello).transpose()?)?;
        let config = options.format.config(dictionary.bits(), direction == Direction::Compress)?;
        Ok(Self {
            job: Job { direction, config },
            blocks,
            engine: options.engine,
            dictionary,
            host,
        })
    }

    /// `job` is its own, or what a file's header has made of that.
    pub fn turn(
        &mut self,
        job: Job,
        input: &mut dyn Read,
        output: &mut dyn Write,
    ) -> Result<engines::Run> {
        let (config, block) = (job.config, self.blocks.size);
        let mut simulate = |engine| {
            let mut core = |config: Config, input: &mut dyn Read| {
                let dictionary = DictionaryOptions { bits: Some(config.bits()), ..self.dictionary };
                let job = Job { config, ..job };
                let mut bench = engines::bench(engine, &dictionary.simulated(job, self.blocks)?)?;
                engines::simulate(&mut bench, job, self.blocks.flushes(), input, output)
            };
            if job.direction == Direction::Decompress && config.format() == Format::Recycle {
                joined::in_turn(config.bits(), input, core)
            } else {
                core(config, input)
            }
        };
        match (self.engine, job.direction) {
            (Engine::Rtl, _) => simulate(lzwcam_sim::Engine::Rtl),
            (Engine::Verilator, _) => simulate(lzwcam_sim::Engine::Verilator),
            (Engine::Board, _) => {
                engines::board(self.host.as_mut().context("no board")?, job, block, input, output)
            }
            (Engine::Model, Direction::Compress) => {
                engines::encode((config, self.dictionary.cam()), block, input, output)
            }
            (Engine::Model, Direction::Decompress) => {
                let decoder = Decoder::new(config);
                Ok(engines::decode(
                    if self.dictionary.bits.is_some() { decoder } else { decoder.with_any_z() },
                    input,
                    output,
                )?)
            }
        }
    }
}

/// The dictionary to work with. What is not given is the board's, if there is one.
fn settle(
    options: &Options,
    direction: Direction,
    board: Option<Greeting>,
) -> Result<DictionaryOptions> {
    let (Some(Greeting { bits, cam, .. }), asked) = (board, options.dictionary) else {
        return Ok(options.dictionary);
    };
    let cam = cam.context("the board's CAM is newer than this program; run `lzwcam flash`")?;
    let (has, compresses) = (
        format!("the board has --bits {bits} --cam {}", cam.name()),
        direction == Direction::Compress,
    );
    if asked.bits.is_some_and(|it| it != bits)
        || compresses && asked.cam.is_some_and(|it| it != cam)
    {
        return Err(usage(format!(
            "{has}; give those, or run `lzwcam flash --bits {} --cam {}`",
            asked.bits(),
            asked.cam().name()
        )));
    }
    if !options.quiet && (asked.bits() != bits || compresses && asked.cam() != cam) {
        terminal::note(format_args!("lzwcam: note: {has}, and works with those"));
    }
    Ok(DictionaryOptions { bits: Some(bits), cam: Some(cam) })
}
