//! The samples stage. `docs/formats.md` has its coded bytes.
//!
//! ```text
//! samples -> screen -> subtracter or run counter -> FIFO -> serialiser -> compressor
//! decompressor -> parser -> adder or repeater -> samples
//! ```

mod history;
mod numbers;
mod parser;
mod records;
mod screen;
mod serialiser;
mod token;

use crate::blocks::fifo::{Fifo, SAMPLE_FIFO_DEPTH};
use crate::prelude::*;
use lzwcam_model::{Config, Samples};
use numbers::{Adder, Subtracter};
use parser::Parser;
use records::{Repeater, RunCounter};
use screen::Screen;
use serialiser::Serialiser;
pub use token::ByteOrder;
use token::{Coded, Token};

pub fn around(design: &Design, inner: AnyEngine) -> AnyEngine {
    let Some((config, (samples, _))) = design.tied.and_then(|it| Some((it, it.samples()?))) else {
        return inner;
    };
    if design.core.compresses() {
        engine!(SampleCoder::new(config, samples, inner))
    } else {
        engine!(SampleDecoder::new(config, samples, inner))
    }
}

/// Takes a whole sample on every clock, and gives the engine its coded bytes, one on every clock.
///
/// It waits only while its FIFO is full, and for one clock after a beat that has a sample and ends a segment.
#[block]
struct SampleCoder {
    port: EnginePort,
    inner: AnyEngine,
    screen: Screen,
    subtracter: Vec<Subtracter>,
    run_counter: Vec<RunCounter>,
    coded: Fifo<Coded, SAMPLE_FIFO_DEPTH>,
    serialiser: Serialiser,
}

#[logic]
impl SampleCoder {
    fn new(config: Config, samples: Samples, inner: AnyEngine) -> Self {
        Self {
            inner,
            screen: Screen::new(samples),
            subtracter: only_if(!samples.is_logic(), || Subtracter::new(config, samples)),
            run_counter: only_if(samples.is_logic(), || RunCounter::new(samples)),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        EnginePort::link(&mut self.port, &mut self.inner.port);
        Sink::<Beat>::link(&mut self.port.work, &mut self.screen.sink);
        for i in 0..self.subtracter.len() {
            Source::<Token>::join(&mut self.screen.source, &mut self.subtracter[i].sink);
            Source::<Coded>::join(&mut self.subtracter[i].source, &mut self.coded.sink);
        }
        for i in 0..self.run_counter.len() {
            Source::<Token>::join(&mut self.screen.source, &mut self.run_counter[i].sink);
            Source::<Coded>::join(&mut self.run_counter[i].source, &mut self.coded.sink);
        }
        Source::<Coded>::join(&mut self.coded.source, &mut self.serialiser.sink);
        Source::<Beat>::join(&mut self.serialiser.source, &mut self.inner.port.work);
        if self.screen.refused.val() {
            self.port.fault.next = BAD_SAMPLE;
        }
    }
}

/// Takes the engine's coded bytes, one on every clock, and gives whole samples.
#[block]
struct SampleDecoder {
    port: EnginePort,
    inner: AnyEngine,
    parser: Parser,
    adder: Vec<Adder>,
    repeater: Vec<Repeater>,
    samples: Skid<Token>,
    is_wide: Fixed<Bit>,
}

#[logic]
impl SampleDecoder {
    fn new(config: Config, samples: Samples, inner: AnyEngine) -> Self {
        Self {
            inner,
            parser: Parser::new(config, samples),
            adder: only_if(!samples.is_logic(), || Adder::new(config, samples)),
            repeater: only_if(samples.is_logic(), Repeater::default),
            is_wide: Fixed::new(samples.width() > 2),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        EnginePort::link(&mut self.port, &mut self.inner.port);
        Source::<Beat>::join(&mut self.inner.port.result, &mut self.parser.sink);
        for i in 0..self.adder.len() {
            Source::<Token>::join(&mut self.parser.source, &mut self.adder[i].sink);
            Source::<Token>::join(&mut self.adder[i].source, &mut self.samples.sink);
        }
        for i in 0..self.repeater.len() {
            self.repeater[i].repeats.next = self.parser.repeats.val();
            Source::<Token>::join(&mut self.parser.source, &mut self.repeater[i].sink);
            Source::<Token>::join(&mut self.repeater[i].source, &mut self.samples.sink);
        }
        self.samples.source.ready.next = self.port.result.ready.val();
        self.port.result.valid.next = self.samples.source.valid.val();
        self.port.result.data.next.bytes = bits::<PAIR_BITS>(self.samples.source.data.val().value);
        self.port.result.data.next.keep = bits::<2>(self.samples.source.data.val().keep);
        self.port.result.data.next.last = self.samples.source.data.val().last;
        if self.is_wide.val() {
            self.port.result.data.next.upper =
                self.samples.source.data.val().value.get_bits::<PAIR_BITS>(PAIR_BITS);
            self.port.result.data.next.upper_keep =
                self.samples.source.data.val().keep.get_bits::<2>(2);
        }

        // A stream that the engine has found fault with may end anywhere.
        if self.parser.broken.val()
            || (self.parser.cut.val()
                && (self.inner.port.fault.val() == NO_FAULT
                    || self.inner.port.fault.val() == MISSING_EOI))
        {
            self.port.fault.next = BAD_SAMPLE;
        }
    }
}
