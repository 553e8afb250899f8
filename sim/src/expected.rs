//! The model's side of lockstep. It is fed just ahead of the hardware, so memory stays small.

use lzwcam_hdl::{Design, Lanes};
use lzwcam_model::cam::Dictionary;
use lzwcam_model::{Decoder, Encoder, Event, Fault};
use lzwcam_protocol::Direction;
use lzwcam_protocol::message::Job;
use std::collections::VecDeque;

/// The kinds of event. Each is compared in its own order, so no latency is assumed.
pub const KINDS: [&str; 4] = ["byte taken", "search", "insert", "code"];

enum Coder {
    Encoder(Box<Encoder<Box<dyn Dictionary>, Vec<Event>>>),
    Decoder(Box<Decoder<Vec<Event>>>),
}

/// What the hardware has still to do for one packet.
pub struct Expected {
    coder: Coder,
    /// By lane and by kind.
    pub events: Vec<[VecDeque<Event>; KINDS.len()]>,
    /// For a core with lanes: the bytes of a block, and those that the model has had.
    block: Option<u64>,
    fed: u64,
    /// The blocks that it has ended.
    blocks: usize,
    pub bytes: VecDeque<u8>,
    /// The count of output bytes at the end of each segment that is still to come out.
    pub segment_ends: VecDeque<u64>,
    made: u64,
    /// A flush has come since the last byte.
    flushed: bool,
    has_segments: bool,
    /// The fault and the strings dropped, once the model knows that its output is complete.
    pub status: Option<(Option<Fault>, u64)>,
}

impl Expected {
    pub fn new(job: Job, design: &Design) -> Self {
        let coder = match job.direction {
            Direction::Compress => Coder::Encoder(Box::new(Encoder::with(
                job.config,
                design.cam.dictionary_for(job.config),
                Vec::new(),
            ))),
            Direction::Decompress => {
                Coder::Decoder(Box::new(Decoder::with(job.config, Vec::new()).with_fixed_header()))
            }
        };
        Self {
            coder,
            events: vec![Default::default(); design.engines()],
            block: design.lanes.map(Lanes::block),
            fed: 0,
            blocks: 0,
            bytes: VecDeque::new(),
            segment_ends: VecDeque::new(),
            made: 0,
            flushed: false,
            has_segments: job.config.check_segments().is_ok(),
            status: None,
        }
    }

    /// The last output beat may be empty, since the last byte need not wait for it.
    fn is_between_segments(&self) -> bool {
        match &self.coder {
            Coder::Encoder(_) => self.flushed,
            Coder::Decoder(decoder) => decoder.is_between_segments(),
        }
    }

    /// The same, or the last coded bytes gave no sample.
    pub fn may_end_apart(&self) -> bool {
        self.is_between_segments()
            || matches!(&self.coder, Coder::Decoder(it) if it.has_ended_inside_a_sample())
    }

    /// A decompressor owes all its bytes so far, with no more input.
    pub fn has_read_a_segment(&self) -> bool {
        self.has_segments && self.status.is_none() && self.is_between_segments()
    }

    pub fn end_segment(&mut self) {
        let Coder::Encoder(encoder) = &mut self.coder else { panic!("only a compressor flushes") };
        let mut output = Vec::new();
        encoder.end_segment(&mut output).expect("a core with the port has such a format");
        if !output.is_empty() {
            self.segment_ends.push_back(self.made + output.len() as u64);
        }
        self.flushed = true;
        self.expect(output);
    }

    pub fn feed(&mut self, mut input: &[u8], is_last: bool) {
        while let Some(rest) = self.block.map(|block| (block - self.fed % block) as usize)
            && let Some(whole) = input.split_off(..rest)
        {
            self.feed_within_block(whole, false);
            self.end_segment();
            // Nothing marks the end of a block at the output.
            self.segment_ends.clear();
            (self.flushed, self.blocks) = (false, self.blocks + 1);
        }
        self.feed_within_block(input, is_last);
    }

    fn feed_within_block(&mut self, input: &[u8], is_last: bool) {
        self.fed += input.len() as u64;
        if self.status.is_some() {
            return;
        }
        let mut output = Vec::new();
        self.flushed &= input.is_empty();
        match &mut self.coder {
            Coder::Encoder(encoder) => {
                let fault = encoder.encode(input, &mut output).err().map(|error| error.fault);
                if is_last || fault.is_some() {
                    encoder.finish(&mut output);
                    self.status = Some((fault, encoder.dropped()));
                }
            }
            Coder::Decoder(decoder) => {
                let failed = decoder.decode_all(input, &mut output).is_err();
                if is_last || failed || decoder.stream_len().is_some() {
                    let fault = decoder.finish_into(&mut output).unwrap_or_else(Some);
                    self.status = Some((fault.map(|error| error.fault), 0));
                }
            }
        }
        self.expect(output);
    }

    fn expect(&mut self, output: Vec<u8>) {
        let events = match &mut self.coder {
            Coder::Encoder(encoder) => encoder.observer(),
            Coder::Decoder(decoder) => decoder.observer(),
        };
        self.made += output.len() as u64;
        let lane = self.blocks % self.events.len();
        events.drain(..).for_each(|event| self.events[lane][event.kind()].push_back(event));
        self.bytes.extend(output);
    }
}
