use super::options::{Engine, Options};
use crate::options::DictionaryOptions;
use crate::usage::usage;
use crate::{runs, terminal};
use anyhow::{Context, Result};
use lzwcam_engine::{Blocks, Model, Simulator};
use lzwcam_link::{Direction, Job, message::Greeting};

/// A job, and what does it.
pub struct Worker {
    pub job: Job,
    pub blocks: Blocks,
    pub dictionary: DictionaryOptions,
    pub engine: Box<dyn lzwcam_engine::Engine>,
}

impl Worker {
    pub fn new(direction: Direction, options: &Options, blocks: Blocks) -> Result<Self> {
        let mut dictionary = options.dictionary;
        let simulator =
            |kind| Box::new(Simulator::new(move |design: &_| runs::bench(kind, design)));
        let engine: Box<dyn lzwcam_engine::Engine> = match options.engine {
            Engine::Model => Box::new(Model { any_z: dictionary.bits.is_none() }),
            Engine::Rtl => simulator(lzwcam_sim::Engine::Rtl),
            Engine::Verilator => simulator(lzwcam_sim::Engine::Verilator),
            Engine::Board => {
                let mut host = options.line.open()?;
                dictionary = settle(options, direction, host.hello()?)?;
                Box::new(host)
            }
        };
        let config = options.format.config(dictionary.bits(), direction == Direction::Compress)?;
        Ok(Self { job: Job { direction, config }, blocks, dictionary, engine })
    }
}

/// The dictionary to work with on a board. What is not given is the board's.
fn settle(options: &Options, direction: Direction, board: Greeting) -> Result<DictionaryOptions> {
    let (Greeting { bits, cam, .. }, asked) = (board, options.dictionary);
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
