//! The matcher: finds the longest known string, writes its code, and learns it with one more byte.

mod hurry;

use crate::cam::{Dictionary, FastCam};
use crate::packer::Packer;
use crate::policy::Policy;
use crate::rules::Rules;
use crate::{Code, Config, ENTRIES, Error, Event, Fault, Observer};

/// A streaming encoder for one stream.
#[derive(Clone, Debug)]
pub struct Encoder<D = FastCam, O = ()> {
    rules: Rules,
    dictionary: D,
    observer: O,
    policy: Policy,
    packer: Packer,
    /// The code of the string matched so far; `None` before the first byte.
    prefix: Option<Code>,
    next_free: Code,
    offset: u64,
    dropped: u64,
    failure: Option<Error>,
    finished: bool,
}

impl Encoder {
    /// An encoder that writes the bytes of the hardware with its banked CAM.
    pub fn new(config: Config) -> Self {
        Self::with(config, FastCam::default(), ())
    }
}

impl<D: Dictionary, O: Observer> Encoder<D, O> {
    /// An encoder with a dictionary and an observer of your choice.
    pub fn with(config: Config, mut dictionary: D, observer: O) -> Self {
        let rules = config.rules();
        dictionary.clear();
        let mut encoder = Self {
            rules,
            dictionary,
            observer,
            policy: Policy::new(config),
            packer: Packer::new(rules),
            prefix: None,
            next_free: rules.first_free(),
            offset: 0,
            dropped: 0,
            failure: None,
            finished: false,
        };
        if rules.has_eoi {
            // One code is too little to leave the packer.
            encoder.clear(&mut Vec::new());
        }
        encoder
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
            let too_large = u8::try_from(self.rules.literals()).ok();
            let bad = too_large.and_then(|limit| input.iter().position(|&byte| byte >= limit));
            for piece in input[..bad.unwrap_or(input.len())].chunks(hurry::LONGEST) {
                if self.hurry(piece, out).is_none() {
                    self.match_bytes(piece, out);
                }
            }
            self.packer.drain(out);
            self.failure = bad.map(|_| Error { fault: Fault::ByteTooLarge, offset: self.offset });
        }
        self.failure.map_or(Ok(()), Err)
    }

    /// Appends the end of the stream to `out`. A second call appends nothing.
    pub fn finish(&mut self, out: &mut Vec<u8>) {
        if std::mem::replace(&mut self.finished, true) {
            return;
        }
        if let Some(prefix) = self.prefix {
            self.observer.observe(Event::Code(prefix));
            self.packer.data(prefix, out);
        }
        if let Some(eoi) = self.rules.eoi() {
            self.observer.observe(Event::Code(eoi));
            self.packer.eoi(eoi, out);
        }
        self.packer.finish(out);
    }

    /// The number of strings that got a code, but that the dictionary had no room for.
    pub fn dropped(&self) -> u64 {
        self.dropped
    }

    /// The dictionary.
    pub fn dictionary(&self) -> &D {
        &self.dictionary
    }

    /// The observer.
    pub fn observer(&mut self) -> &mut O {
        &mut self.observer
    }

    fn match_bytes(&mut self, input: &[u8], out: &mut Vec<u8>) {
        let mut bytes = input.iter().zip(self.offset..);
        self.offset += input.len() as u64;
        let Some(mut prefix) = self.prefix.or_else(|| {
            let (&first, _) = bytes.next()?;
            self.observer.observe(Event::Byte(first));
            Some(first.into())
        }) else {
            return;
        };
        for (&byte, offset) in bytes {
            let found = self.dictionary.find(prefix, byte);
            self.observer.observe(Event::Byte(byte));
            self.observer.observe(Event::Search(found));
            if let Some(longer) = found {
                prefix = longer;
                continue;
            }
            self.observer.observe(Event::Code(prefix));
            self.packer.data(prefix, out);
            if self.policy.clears(self.next_free, offset) {
                self.clear(out);
            } else if usize::from(self.next_free) < ENTRIES {
                self.learn(prefix, byte);
            }
            prefix = byte.into();
        }
        self.prefix = Some(prefix);
    }

    #[inline]
    fn learn(&mut self, prefix: Code, byte: u8) {
        let code = self.next_free;
        // The decoder numbers every string, so a dropped one uses up its code too.
        let stored = self.dictionary.insert(prefix, byte, code);
        self.observer.observe(Event::Insert { prefix, byte, code, stored });
        self.dropped += u64::from(!stored);
        self.next_free += 1;
    }

    #[cold]
    fn clear(&mut self, out: &mut Vec<u8>) {
        let clear = self.rules.clear().expect("a format with no CLEAR only freezes");
        self.observer.observe(Event::Code(clear));
        self.packer.clear(clear, out);
        self.dictionary.clear();
        self.next_free = self.rules.first_free();
    }
}
