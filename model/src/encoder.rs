//! The public encoder: checks on the input, and behind them the reference's stages or the tuned ones.

use crate::cams::{Cam, Dictionary};
use crate::fast::{self, FastCam};
use crate::stages::AnyStage;
use crate::{Config, ConfigError, Error, Fault, Format, Observer, recycle, reference};
use std::borrow::Cow;
use std::num::NonZeroU64;
use std::thread;

#[derive(Clone, Debug)]
enum Chain<D> {
    Reference(reference::Encoder),
    /// With the proof that the dictionary is the tuned one.
    Fast(fast::Encoder, fn(&mut D) -> &mut FastCam),
    /// These two have a table and a delta of their own.
    Recycle(Box<recycle::Encoder<reference::Recycler>>),
    FastRecycle(Box<recycle::Encoder<fast::Recycler<{ fast::INDEX }>>>),
}

/// A streaming encoder for one stream.
#[derive(Clone, Debug)]
pub struct Encoder<D = FastCam, O = ()> {
    config: Config,
    dictionary: D,
    observer: O,
    chain: Chain<D>,
    stage: Option<AnyStage>,
    /// For [`encode_blocks`](Encoder::encode_blocks), one for each processor.
    workers: Vec<fast::blocks::Worker>,
    offset: u64,
    /// The chain has had a byte of this segment.
    has_begun: bool,
    /// The strings that earlier segments dropped.
    dropped_before: u64,
    failure: Option<Error>,
    finished: bool,
}

impl Encoder {
    /// An encoder that writes the bytes of the hardware with its banked CAM, tuned for speed.
    pub fn new(config: Config) -> Self {
        Self::for_cam(config, Cam::default())
    }

    /// The same, for the hardware with this kind of CAM. It makes no difference to `recycle`.
    pub fn for_cam(config: Config, cam: Cam) -> Self {
        let chain = if config.format() == Format::Recycle {
            Chain::FastRecycle(recycle::Encoder::new(config).into())
        } else {
            Chain::Fast(fast::Encoder::new(config), |cam| cam)
        };
        Self::around(config, FastCam::new(cam, config), (), chain)
    }

    /// Encodes `input`, and ends a segment each time that the stream's length is a multiple of `block`.
    /// Whole blocks are shared among the processors.
    #[doc(hidden)]
    pub fn encode_blocks(
        &mut self,
        mut input: &[u8],
        block: NonZeroU64,
        out: &mut Vec<u8>,
    ) -> Result<(), ConfigError> {
        self.config.check_segments()?;
        self.config.check_whole(block.get())?;
        let size = usize::try_from(block.get()).unwrap_or(usize::MAX);
        while !input.is_empty() {
            let (into_block, whole) = (self.offset % block, input.len() - input.len() % size);
            // Samples make blocks of unequal lengths.
            let is_between = self.offset > 0
                && !self.has_begun
                && into_block == 0
                && self.config.samples().is_none();
            if let Chain::Fast(chain, _) = &self.chain
                && is_between
                && whole > size
            {
                if self.workers.is_empty() {
                    let processors = thread::available_parallelism().map_or(1, usize::from);
                    self.workers = vec![(chain.clone(), self.dictionary.clone()); processors];
                }
                let blocks = self.coded(input.split_off(..whole).unwrap_or_default());
                self.dropped_before +=
                    fast::blocks::encode(self.config, &mut self.workers, (&blocks, size), out);
                self.offset += whole as u64;
            } else {
                let rest = input.len().min(size - into_block as usize);
                let part = input.split_off(..rest).unwrap_or_default();
                self.encode(part, out).expect("a format with segments takes any byte");
                if self.offset % block == 0 {
                    self.end_segment(out)?;
                }
            }
        }
        Ok(())
    }
}

impl<D: Dictionary, O: Observer> Encoder<D, O> {
    /// An encoder that takes plain steps, with a dictionary and an observer of your choice. `recycle`
    /// has a table of its own, and leaves the dictionary empty.
    pub fn with(config: Config, mut dictionary: D, mut observer: O) -> Self {
        dictionary.clear();
        let chain = if config.format() == Format::Recycle {
            Chain::Recycle(recycle::Encoder::new(config).into())
        } else {
            Chain::Reference(reference::Encoder::new(config, &mut observer))
        };
        Self::around(config, dictionary, observer, chain)
    }

    fn around(config: Config, dictionary: D, observer: O, chain: Chain<D>) -> Self {
        Self {
            config,
            dictionary,
            observer,
            chain,
            stage: AnyStage::of(config),
            workers: Vec::new(),
            has_begun: false,
            dropped_before: 0,
            offset: 0,
            failure: None,
            finished: false,
        }
    }

    fn coded<'a>(&mut self, plain: &'a [u8]) -> Cow<'a, [u8]> {
        let Some(stage) = &mut self.stage else { return plain.into() };
        let mut coded = Vec::with_capacity(plain.len());
        stage.get().encode(plain, &mut coded);
        coded.into()
    }

    fn feed(&mut self, coded: &[u8], out: &mut Vec<u8>) {
        let cam = &mut self.dictionary;
        match &mut self.chain {
            Chain::Reference(chain) => chain.encode(coded, cam, out, &mut self.observer),
            Chain::Fast(chain, tuned) => chain.encode(coded, tuned(cam), out),
            Chain::Recycle(chain) => chain.encode(coded, out, &mut self.observer),
            Chain::FastRecycle(chain) => chain.encode(coded, out, &mut ()),
        }
        self.has_begun |= !coded.is_empty();
    }

    fn flush_stage(&mut self, is_last: bool, out: &mut Vec<u8>) {
        let mut coded = Vec::new();
        self.stage.iter_mut().for_each(|stage| stage.get().flush(is_last, &mut coded));
        if !coded.is_empty() {
            self.feed(&coded, out);
        }
    }

    /// Encodes `input`, and appends to `out` the bytes that are complete. With 64 KiB or more at
    /// once, the encoder from [`new`](Encoder::new) uses a second thread until the call returns.
    ///
    /// After an error the encoder takes no more input, and [`finish`](Self::finish) gives a
    /// well-formed stream of what came before the bad byte.
    ///
    /// # Panics
    /// If the stream is finished.
    pub fn encode(&mut self, input: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        assert!(!self.finished, "an encoder writes one stream");
        if self.failure.is_none() {
            let too_large = u8::try_from(self.config.rules().literals()).ok();
            let bad = too_large.and_then(|limit| input.iter().position(|&byte| byte >= limit));
            let good = &input[..bad.unwrap_or(input.len())];
            let coded = self.coded(good);
            self.feed(&coded, out);
            self.offset += good.len() as u64;
            self.failure = bad.map(|_| Error { fault: Fault::ByteTooLarge, offset: self.offset });
        }
        self.failure.map_or(Ok(()), Err)
    }

    /// Ends a segment: appends to `out` all that a decoder needs for every byte so far. The stream
    /// goes on, with an empty dictionary unless it is `recycle`. If no byte has come since the last segment, it does nothing.
    /// The first bytes of a sample wait for the rest.
    ///
    /// # Panics
    /// If the stream is finished.
    pub fn end_segment(&mut self, out: &mut Vec<u8>) -> Result<(), ConfigError> {
        assert!(!self.finished, "an encoder writes one stream");
        self.config.check_segments()?;
        self.flush_stage(false, out);
        if std::mem::take(&mut self.has_begun) {
            self.dropped_before = self.dropped();
            match &mut self.chain {
                Chain::Reference(chain) => chain.end_segment(self.config, out, &mut self.observer),
                Chain::Fast(chain, _) => chain.end_segment(self.config, out),
                Chain::Recycle(chain) => chain.end_segment(out, &mut self.observer),
                Chain::FastRecycle(chain) => chain.end_segment(out, &mut ()),
            }
            self.dictionary.clear();
        }
        Ok(())
    }

    /// Appends the end of the stream to `out`. A second call appends nothing.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        if std::mem::replace(&mut self.finished, true) {
            return;
        }
        self.flush_stage(true, out);
        match &mut self.chain {
            Chain::Reference(chain) => chain.finish(out, &mut self.observer),
            Chain::Fast(chain, _) => chain.finish(out),
            Chain::Recycle(chain) => chain.finish(out, &mut self.observer),
            Chain::FastRecycle(chain) => chain.finish(out, &mut ()),
        }
    }

    /// The number of strings that got a code, but that the dictionary had no room for.
    pub fn dropped(&self) -> u64 {
        self.dropped_before
            + match &self.chain {
                Chain::Reference(chain) => chain.dropped(),
                Chain::Fast(chain, _) => chain.dropped(),
                Chain::Recycle(_) | Chain::FastRecycle(_) => 0,
            }
    }

    /// The dictionary.
    pub fn dictionary(&self) -> &D {
        &self.dictionary
    }

    /// The observer.
    pub fn observer(&mut self) -> &mut O {
        &mut self.observer
    }
}
