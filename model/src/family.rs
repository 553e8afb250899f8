//! A *family* is formats that have their coders in common. Each is one module behind [`Family`], and is listed here.

use crate::cams::Dictionary;
use crate::rules::Rules;
use crate::stages::AnyStage;
use crate::{CODE_BITS, Config, ConfigError, Fault, Format, Mark, Observer, Signal};
use dyn_clone::{DynClone, clone_trait_object};
use std::fmt::Debug;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Every family.
pub const FAMILIES: &[&dyn Family] =
    &[&crate::standard::Standard, &crate::recycle::Recycle, &crate::signal::SignalFamily];

/// The first byte of every [`Family::magic`].
pub const FIRST_BYTE: u8 = 0x1f;
/// The bytes that are skipped after a stream that checks itself. Tape blocks and flash pages are filled up with them.
pub const PADDING: [u8; 2] = [0x00, 0xff];

/// All that differs between families.
pub trait Family: Sync {
    /// Its formats, the plainest first.
    fn formats(&self) -> &'static [Format];

    /// The rules of one of them, with its default options.
    fn rules(&self, format: Format, bits: u8) -> Rules;

    /// The width of its codes unless another is given, and any options that describe its samples.
    fn defaults(&self) -> (u8, Option<Signal>) {
        (CODE_BITS as u8, None)
    }

    /// How the names of its files end, after the dot.
    fn suffix(&self, format: Format) -> &'static str;

    /// If its streams have their options in a header and end with a CRC: their first bytes.
    fn magic(&self) -> Option<[u8; 2]> {
        None
    }

    /// Such streams can be joined, and recovered after damage.
    fn checks_itself(&self) -> bool {
        self.magic().is_some()
    }

    /// The header of such a stream.
    fn header(&self, _: Config) -> Vec<u8> {
        Vec::new()
    }

    /// The options of a stream that starts with its magic and then these bytes, or `None` if it needs more to tell.
    fn read_header(&self, _after_magic: &[u8]) -> Result<Option<Config>, Fault> {
        Err(Fault::BadHeader)
    }

    /// Refuses the options that it does not take.
    fn check(&self, _: Config) -> Result<(), ConfigError> {
        Ok(())
    }

    /// Whether a stream can be flushed.
    fn has_segments(&self, config: Config) -> bool;

    /// What stands before its encoder, and after its decoder.
    fn stage(&self, config: Config) -> Option<AnyStage> {
        AnyStage::of(config)
    }

    /// How large a stream can be.
    fn growth(&self, config: Config) -> Growth;

    /// With an observer it takes plain steps, and shows each. Without, it is tuned for speed.
    fn encoder(
        &self,
        config: Config,
        observer: Option<&mut dyn Observer>,
    ) -> Box<dyn StreamEncoder>;

    /// For one stream, from the end of any [`header`](Self::header).
    fn decoder(&self, config: Config, is_tuned: bool) -> Box<dyn StreamDecoder>;
}

impl Format {
    /// Its family.
    #[doc(hidden)]
    pub fn family(self) -> &'static dyn Family {
        *FAMILIES.iter().find(|it| it.formats().contains(&self)).expect("each is in a family")
    }
}

/// The options with which a decoder reads every stream that checks itself.
pub fn any_checked() -> Config {
    let family = FAMILIES.iter().find(|it| it.checks_itself()).expect("there is one");
    Config::new(family.formats()[0])
}

/// The family whose magic starts these bytes, or which they start.
pub fn by_magic(start: &[u8]) -> Option<&'static dyn Family> {
    let is_its = |magic: [u8; 2]| magic.iter().zip(start).all(|(a, b)| a == b);
    FAMILIES.iter().copied().find(|it| it.magic().is_some_and(is_its))
}

/// The options of the stream that starts so, or `None` if it needs more bytes to tell.
pub fn read_header(start: &[u8]) -> Result<Option<Config>, Fault> {
    by_magic(start).ok_or(Fault::BadHeader)?.read_header(start.get(2..).unwrap_or_default())
}

/// What may follow a stream that checks itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Opening {
    /// Another, with these options.
    Header(Config),
    /// A mark.
    Mark(Mark),
}

impl Opening {
    /// The one that starts so, or `None` if it needs more bytes to tell.
    pub fn read(start: &[u8]) -> Result<Option<Self>, Fault> {
        match start.starts_with(&Mark::MAGIC) {
            true => Ok(Mark::read(start)?.map(Self::Mark)),
            false => Ok(read_header(start)?.map(Self::Header)),
        }
    }

    /// Whether these bytes start with the magic of one.
    pub fn is_at(start: &[u8]) -> bool {
        start.starts_with(&Mark::MAGIC) || start.len() >= 2 && by_magic(start).is_some()
    }
}

/// The most that a stream has for so many bytes that its encoder is given, and the bytes that it has beside those.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    pub(crate) bits: u64,
    pub(crate) for_bytes: u64,
    pub(crate) each_flush: u64,
    pub(crate) once: u64,
}

/// What an encoder works with.
pub struct Parts<'a> {
    pub(crate) dictionary: &'a mut dyn Dictionary,
    pub(crate) observer: &'a mut dyn Observer,
    pub(crate) out: &'a mut Vec<u8>,
}

/// Coded bytes to one stream.
pub trait StreamEncoder: DynClone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Appends the bytes that are complete.
    fn encode(&mut self, coded: &[u8], parts: Parts<'_>);

    /// Ends a segment that has had a byte.
    fn end_segment(&mut self, parts: Parts<'_>);

    /// Ends the stream.
    fn finish(&mut self, parts: Parts<'_>);

    /// The strings of this segment that the dictionary did not store.
    fn dropped(&self) -> u64 {
        0
    }

    /// Between two segments: makes one of each block, on every processor, and returns the strings that were dropped.
    /// `None`, with nothing done, if it cannot.
    fn encode_segments(&mut self, _coded: &[u8], _block: usize, _: Parts<'_>) -> Option<u64> {
        None
    }
}
clone_trait_object!(StreamEncoder);

/// A fault, and the bytes that have been taken from its place on.
pub type Stop = (Fault, u32);

/// One stream to coded bytes.
pub trait StreamDecoder: DynClone + Debug + Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Takes bytes until the output has so many, or the stream ends. At an EOI, returns the bytes that it has taken past that.
    fn decode(
        &mut self,
        input: &mut &[u8],
        out: (&mut Vec<u8>, usize),
        observer: &mut dyn Observer,
    ) -> Result<Option<u32>, Stop>;

    /// What is wrong if the input ends here.
    fn if_cut(&self) -> Option<Stop>;

    /// No code has followed the last flush.
    fn is_between_segments(&self) -> bool;

    /// Lets a `.Z` stream have more bits than any core.
    fn allow_any_z(&mut self) {}

    /// It has passed its check, and takes no more.
    fn is_complete(&self) -> bool {
        false
    }

    /// For one that checks each segment, and so gives no wrong byte: the bytes that it has taken since its last check.
    fn unchecked_input(&self) -> Option<u64> {
        None
    }

    /// For one that checks itself: the bytes that it has given up to its last flush, or up to its end.
    fn flushed_bytes(&self) -> u64 {
        0
    }

    /// After a fault in such a one: the bytes that it has taken from the first place at which other bytes could have
    /// made it right. That may be a place that it has not come to.
    fn taken_past_repair(&self) -> i64 {
        0
    }
}
clone_trait_object!(StreamDecoder);
