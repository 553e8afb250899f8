//! The expander: writes each code's string, and learns what the encoder learned, one code later.

use crate::rules::{Rules, Z_HEADER, Z_MAX_BITS};
use crate::strings::Strings;
use crate::unpacker::Unpacker;
use crate::{Code, Config, Error, Event, Fault, Observer};

/// One call to [`Decoder::decode`] stops soon after this much output.
const OUTPUT_STEP: usize = 1 << 16;
/// It looks at the output's size before a run of codes can have made this much.
const RUN_BYTES: u32 = 1 << 19;

/// A streaming decoder for one stream. It reads generously: a stream may lack its leading CLEAR,
/// repeat CLEAR, stay on a full table, lack EOI, or have bytes after it.
#[derive(Clone, Debug)]
pub struct Decoder<O = ()> {
    rules: Rules,
    observer: O,
    /// The first bytes, while they are too few to settle the rules.
    opening: Option<Vec<u8>>,
    unpacker: Unpacker,
    strings: Strings,
    /// The last data code; `None` at the start and after a CLEAR.
    previous: Option<Code>,
    next_free: u32,
    offset: u64,
    /// Set by EOI or by an error.
    end: Option<Result<(), Error>>,
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub fn new(config: Config) -> Self {
        Self::with(config, ())
    }
}

impl<O: Observer> Decoder<O> {
    /// A decoder with an observer of your choice.
    pub fn with(config: Config, observer: O) -> Self {
        let rules = config.rules();
        Self {
            rules,
            observer,
            opening: (rules.z_framing || rules.may_be_old_style).then(Vec::new),
            unpacker: Unpacker::new(rules),
            strings: Strings::new(rules.entries),
            previous: None,
            next_free: rules.first_free().into(),
            offset: 0,
            end: None,
        }
    }

    /// Reads a `.Z` stream whatever its header says, up to the 16 bits that `compress` writes. Without
    /// this, a decoder refuses what the hardware would. It comes before any input.
    pub fn with_any_z(mut self) -> Self {
        if self.rules.z_framing {
            self.rules.bits = *Z_MAX_BITS.end();
        }
        self
    }

    /// Once EOI has come: the length of the stream, without the bytes that follow it.
    pub fn stream_len(&self) -> Option<u64> {
        self.end?.ok().map(|()| self.offset - u64::from(self.unpacker.buffered() / u8::BITS))
    }

    /// Decodes from the front of `input`, appends to `out`, and returns the number of bytes used.
    ///
    /// LZW can expand thousands of times, so a call stops after 64 KiB of output, or up to 600:
    /// call it again with the rest. On an error, `out` has all that was good.
    pub fn decode(&mut self, input: &[u8], out: &mut Vec<u8>) -> Result<usize, Error> {
        if let Some(end) = self.end {
            return end.map(|()| input.len());
        }
        let mut rest = input;
        let result = self.open(&mut rest).and_then(|()| self.expand(&mut rest, out));
        let used = input.len() - rest.len();
        self.offset += used as u64;
        result.map(|()| used).map_err(|fault| self.fail(fault))
    }

    /// Says that the input is over. Returns a warning, if the stream lacks its EOI.
    pub fn finish(&mut self) -> Result<Option<Error>, Error> {
        match self.end {
            Some(end) => end.map(|()| None),
            None if self.rules.z_framing && self.opening.is_some() => {
                Err(self.fail(Fault::BadHeader))
            }
            None => {
                let warning = Error { fault: Fault::MissingEoi, offset: self.offset };
                Ok(self.rules.has_eoi.then_some(warning))
            }
        }
    }

    /// The observer.
    pub fn observer(&mut self) -> &mut O {
        &mut self.observer
    }

    /// Settles the rules from the first bytes, once they are all here.
    fn open(&mut self, input: &mut &[u8]) -> Result<(), Fault> {
        let Some(opening) = &mut self.opening else { return Ok(()) };
        let needed = if self.rules.z_framing { Z_HEADER.len() } else { 2 };
        let (taken, rest) = input.split_at(input.len().min(needed - opening.len()));
        opening.extend_from_slice(taken);
        *input = rest;
        let mut codes = &opening[..];
        match *codes {
            [first, second, flags] => {
                let rules =
                    self.rules.with_z_flags(flags).filter(|_| [first, second] == Z_HEADER[..2]);
                self.rules = rules.ok_or(Fault::BadHeader)?;
                codes = &[];
            }
            [first, second] if needed == 2 => {
                self.rules = self.rules.with_first_bytes(first, second)
            }
            _ => return Ok(()),
        }
        self.unpacker = Unpacker::new(self.rules);
        self.unpacker.refill(&mut codes);
        self.strings = Strings::new(self.rules.entries);
        self.next_free = self.rules.first_free().into();
        self.opening = None;
        Ok(())
    }

    fn expand(&mut self, input: &mut &[u8], out: &mut Vec<u8>) -> Result<(), Fault> {
        let enough = out.len() + OUTPUT_STEP;
        let control = self.rules.literals()..self.rules.first_free();
        while out.len() < enough || input.is_empty() {
            self.hurry(input, out);
            let Some(code) = self.unpacker.next(input) else { break };
            if self.unpacker.width() > self.rules.bits.into() {
                return Err(Fault::TooManyEntries);
            }
            if !control.contains(&code) {
                self.data(code, out)?;
                continue;
            }
            self.observer.observe(Event::Code(code));
            if Some(code) == self.rules.eoi() {
                self.end = Some(Ok(()));
                break;
            }
            self.unpacker.after_clear();
            (self.previous, self.next_free) = (None, self.rules.first_free().into());
        }
        Ok(())
    }

    /// Does for a run of ordinary codes what [`data`](Self::data) would, with its state in locals.
    /// It stops before anything else: a control code, an entry not yet made, a change of width.
    #[inline(always)]
    fn hurry(&mut self, input: &mut &[u8], out: &mut Vec<u8>) {
        let Some(mut previous) = self.previous else { return };
        let (literals, first_free) = (self.rules.literals(), self.rules.first_free());
        let (mut next_free, entries) = (self.next_free, self.rules.entries);
        let (strings, observer) = (&mut self.strings, &mut self.observer);
        let mut bytes = std::mem::take(out);
        self.unpacker.run(input, (RUN_BYTES / entries) as usize, |code| {
            if u32::from(code) >= next_free || code.wrapping_sub(literals) < first_free - literals {
                return false;
            }
            if next_free < entries {
                let byte = strings.first_byte(code);
                strings.define(next_free as Code, previous, byte);
                observer.observe(Event::Insert {
                    prefix: previous,
                    byte,
                    code: next_free as Code,
                    stored: true,
                });
                next_free += 1;
            }
            observer.observe(Event::Code(code));
            strings.write(code, &mut bytes);
            previous = code;
            true
        });
        (*out, self.previous, self.next_free) = (bytes, Some(previous), next_free);
    }

    #[inline(always)]
    fn data(&mut self, code: Code, out: &mut Vec<u8>) -> Result<(), Fault> {
        let (new, wanted) = (self.next_free, u32::from(code));
        match self.previous {
            Some(prefix) if new < self.rules.entries && wanted <= new => {
                let new = new as Code;
                // A code may name the very entry that it completes (KwKwK), which then starts,
                // and so ends, with the first byte of its prefix.
                let byte = self.strings.first_byte(if code == new { prefix } else { code });
                self.strings.define(new, prefix, byte);
                self.observer.observe(Event::Insert { prefix, byte, code: new, stored: true });
                self.next_free += 1;
            }
            _ if wanted >= new => return Err(Fault::BadCode),
            _ => {}
        }
        self.observer.observe(Event::Code(code));
        self.strings.write(code, out);
        self.previous = Some(code);
        self.unpacker.after_data();
        Ok(())
    }

    fn fail(&mut self, fault: Fault) -> Error {
        let offset = if fault == Fault::BadHeader {
            let magic = self.opening.iter().flatten().zip(&Z_HEADER[..2]);
            magic.take_while(|(seen, wanted)| seen == wanted).count() as u64
        } else {
            let since_code = self.unpacker.buffered() + self.unpacker.width();
            self.offset - u64::from(since_code.div_ceil(u8::BITS))
        };
        let error = Error { fault, offset };
        self.end = Some(Err(error));
        error
    }
}
