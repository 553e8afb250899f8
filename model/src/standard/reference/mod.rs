//! LZW in plain steps, under the names of the hardware's stages. Lockstep runs this.
//!
//! ```text
//! bytes  -> matcher -> framer -> packer -> stream
//!            |    \
//!           CAM   policy
//! stream -> opener -> unpacker -> screener -> expander -> bytes
//! ```

mod expander;
mod framer;
mod matcher;
mod packer;
mod screener;
mod unpacker;
mod widths;

use crate::family::{Parts, StreamEncoder};
use crate::rules::Rules;
use crate::{Config, Event, Fault, Observer};
use expander::Expander;
use framer::Framer;
use matcher::Matcher;
use screener::{Screener, Token};
use unpacker::Unpacker;

#[derive(Clone, Debug)]
pub(crate) struct Encoder {
    config: Config,
    matcher: Matcher,
    framer: Framer,
}

impl Encoder {
    pub fn new(config: Config, observer: &mut dyn Observer) -> Self {
        Self {
            config,
            matcher: Matcher::new(config),
            framer: Framer::new(config.rules(), observer),
        }
    }
}

impl StreamEncoder for Encoder {
    fn encode(&mut self, coded: &[u8], Parts { dictionary, observer, out }: Parts<'_>) {
        for &byte in coded {
            self.matcher.push(byte, dictionary, &mut self.framer, observer);
        }
        out.append(&mut self.framer.packer.bytes);
    }

    fn end_segment(&mut self, Parts { observer, out, .. }: Parts<'_>) {
        self.matcher.end(&mut self.framer, observer);
        self.framer.end_segment(observer);
        self.matcher = Matcher::new(self.config);
        out.append(&mut self.framer.packer.bytes);
    }

    fn finish(&mut self, Parts { observer, out, .. }: Parts<'_>) {
        self.matcher.end(&mut self.framer, observer);
        self.framer.end(observer);
        out.append(&mut self.framer.packer.bytes);
    }

    fn dropped(&self) -> u64 {
        self.matcher.dropped()
    }
}

/// The stages behind the opener.
#[derive(Clone, Debug)]
pub(crate) struct Decoder {
    pub unpacker: Unpacker,
    screener: Screener,
    expander: Expander,
    /// No data code has followed the last CLEAR.
    pub cleared: bool,
}

impl Decoder {
    pub fn new(rules: Rules, first_bytes: &[u8]) -> Self {
        let mut unpacker = Unpacker::new(rules);
        first_bytes.iter().for_each(|&byte| unpacker.push(byte));
        Self {
            unpacker,
            screener: Screener::new(rules),
            expander: Expander::new(rules),
            cleared: false,
        }
    }

    /// Takes bytes until `out` has `enough`, and returns whether EOI came.
    pub fn decode(
        &mut self,
        input: &mut &[u8],
        out: &mut Vec<u8>,
        enough: usize,
        observer: &mut dyn Observer,
    ) -> Result<bool, Fault> {
        loop {
            while let Some(code) = self.unpacker.next() {
                match self.screener.screen(code, self.unpacker.width())? {
                    Token::Data { completes } => {
                        self.expander.expand(code, completes, out, observer);
                        self.unpacker.after_data();
                        self.cleared = false;
                    }
                    Token::Clear => {
                        self.unpacker.after_clear();
                        self.cleared = true;
                    }
                    Token::Eoi => {
                        observer.observe(Event::Code(code));
                        return Ok(true);
                    }
                }
                observer.observe(Event::Code(code));
            }
            let Some((&byte, rest)) = input.split_first().filter(|_| out.len() < enough) else {
                return Ok(false);
            };
            self.unpacker.push(byte);
            *input = rest;
        }
    }
}
