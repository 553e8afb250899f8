//! The public encoder: checks on the input, any stage, and behind them its family's encoder.

use crate::cam::{Cam, Dictionary, FastCam};
use crate::family::{Parts, StreamEncoder};
use crate::stages::AnyStage;
use crate::{Config, ConfigError, Error, Observer};
use std::borrow::Cow;
use std::num::NonZeroU64;

/// A streaming encoder for one stream.
#[derive(Clone, Debug)]
pub struct Encoder<D = FastCam, O = ()> {
    config: Config,
    dictionary: D,
    observer: O,
    stream: Box<dyn StreamEncoder>,
    stage: Option<AnyStage>,
    offset: u64,
    /// The stream has had a byte of this segment.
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
        Self::around(
            config,
            FastCam::new(cam, config),
            (),
            config.format().family().encoder(config, None),
        )
    }

    /// Encodes `input`, and ends a segment each time that the stream's length is a multiple of `block`.
    /// Whole blocks are shared among the processors. It stops at a byte that it refuses, which `encode` then reports.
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
            let is_between =
                self.offset > 0 && !self.has_begun && into_block == 0 && !self.config.has_samples();
            if is_between && whole > size {
                let (stage, blocks) = (self.stage.clone(), self.coded(&input[..whole]));
                if let Some(dropped) =
                    self.with_parts(out, |it, parts| it.encode_segments(&blocks, size, parts))
                {
                    self.dropped_before += dropped;
                    (self.offset, input) = (self.offset + whole as u64, &input[whole..]);
                    continue;
                }
                self.stage = stage;
            }
            let rest = input.len().min(size - into_block as usize);
            let part = input.split_off(..rest).unwrap_or_default();
            if self.encode(part, out).is_err() {
                break;
            } else if self.offset % block == 0 {
                self.end_segment(out)?;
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
        let stream = config.format().family().encoder(config, Some(&mut observer));
        Self::around(config, dictionary, observer, stream)
    }

    fn around(config: Config, dictionary: D, observer: O, stream: Box<dyn StreamEncoder>) -> Self {
        Self {
            config,
            dictionary,
            observer,
            stream,
            stage: config.stage(),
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

    fn with_parts<T>(
        &mut self,
        out: &mut Vec<u8>,
        work: impl FnOnce(&mut dyn StreamEncoder, Parts<'_>) -> T,
    ) -> T {
        work(
            &mut *self.stream,
            Parts { dictionary: &mut self.dictionary, observer: &mut self.observer, out },
        )
    }

    pub(crate) fn feed(&mut self, coded: &[u8], out: &mut Vec<u8>) {
        self.with_parts(out, |stream, parts| stream.encode(coded, parts));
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
            let bad = self.config.find_refused(self.offset, input);
            let good = &input[..bad.map_or(input.len(), |it| it.0)];
            let coded = self.coded(good);
            self.feed(&coded, out);
            self.offset += good.len() as u64;
            self.failure = bad.map(|it| it.1);
        }
        self.failure.map_or(Ok(()), Err)
    }

    /// Ends a segment: appends to `out` all that a decoder needs for every byte so far. The stream
    /// goes on, with an empty dictionary unless it is `recycle` or `signal`. If no byte has come since the last segment, it does nothing.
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
            self.with_parts(out, |stream, parts| stream.end_segment(parts));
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
        self.with_parts(out, |stream, parts| stream.finish(parts));
    }

    /// The number of strings that got a code, but that the dictionary had no room for.
    pub fn dropped(&self) -> u64 {
        self.dropped_before + self.stream.dropped()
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
