use super::options::{Engine, Options};
use crate::options::DictionaryOptions;
use crate::usage::usage;
use crate::{runs, terminal};
use anyhow::{Context, Result};
use lzwcam_engine::{Blocks, HardwareEngine, Model};
use lzwcam_protocol::{Carried, Direction, Job};

/// A job, and what does it.
pub struct Worker {
    pub job: Job,
    pub blocks: Blocks,
    pub dictionary: DictionaryOptions,
    pub engine: Box<dyn lzwcam_engine::Engine>,
}

impl Worker {
    pub fn new(direction: Direction, options: &Options, blocks: Blocks) -> Result<Self> {
        let (mut dictionary, mut format) = (options.dictionary, options.format);
        let simulator =
            |kind| Box::new(HardwareEngine::new(move |design: &_| runs::bench(kind, design)));
        let engine: Box<dyn lzwcam_engine::Engine> = match options.engine {
            Engine::Model => Box::new(Model { any_z: dictionary.bits.is_none() }),
            Engine::Rtl => simulator(lzwcam_sim::Simulator::Rtl),
            Engine::Verilator => simulator(lzwcam_sim::Simulator::Verilator),
            Engine::Board => {
                let (host, board) = options.line.connect()?;
                dictionary = settle(options, direction, board.core)?;
                format = board.core.format.map_or(format, |config| format.or(config));
                Box::new(host)
            }
        };
        let config = format.config(dictionary.bits, direction == Direction::Compress)?;
        options.check_job(Job { direction, config }, blocks)?;
        Ok(Self { job: Job { direction, config }, blocks, dictionary, engine })
    }
}

/// The dictionary to work with on a board. What is not given is the board's.
fn settle(options: &Options, direction: Direction, board: Carried) -> Result<DictionaryOptions> {
    let (Carried { bits, cam, per_clock, .. }, asked) = (board, options.dictionary);
    let cam = cam.context("the board's CAM is newer than this program; run `lzwcam flash`")?;
    let has_cam = direction == Direction::Compress && board.has(direction);
    if asked.bits.is_some_and(|it| it != bits) || has_cam && asked.cam.is_some_and(|it| it != cam) {
        let needs = Carried { bits: asked.bits(), cam: Some(asked.cam()), ..board };
        return Err(usage(format!(
            "the board has {board}; give those, or run `lzwcam flash {needs}`"
        )));
    }
    let gives_format =
        board.format.is_some_and(|config| options.format.or(config) != options.format)
            && options.format.format.is_none();
    let gives_any = gives_format || asked.bits() != bits || has_cam && asked.cam() != cam;
    if !options.quiet && gives_any && board.has(direction) {
        terminal::note(format_args!("lzwcam: note: the board has {board}, and works with those"));
    }
    Ok(DictionaryOptions { bits: Some(bits), cam: Some(cam), per_clock: Some(per_clock) })
}
