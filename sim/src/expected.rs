//! The model's side of lockstep. It is fed just ahead of the hardware, so memory stays small.

use lzwcam_link::Direction;
use lzwcam_link::message::Job;
use lzwcam_model::cam::{Cam, Dictionary};
use lzwcam_model::{Decoder, Encoder, Event, Fault};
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
    pub events: [VecDeque<Event>; KINDS.len()],
    pub bytes: VecDeque<u8>,
    /// The fault and the strings dropped, once the model knows that its output is complete.
    pub status: Option<(Option<Fault>, u64)>,
}

impl Expected {
    pub fn new(job: Job, cam: Cam) -> Self {
        let coder = match job.direction {
            Direction::Compress => Coder::Encoder(Box::new(Encoder::with(
                job.config,
                cam.dictionary_for(job.config),
                Vec::new(),
            ))),
            Direction::Decompress => {
                Coder::Decoder(Box::new(Decoder::with(job.config, Vec::new())))
            }
        };
        Self { coder, events: Default::default(), bytes: VecDeque::new(), status: None }
    }

    pub fn feed(&mut self, input: &[u8], is_last: bool) {
        if self.status.is_some() {
            return;
        }
        let mut output = Vec::new();
        let events = match &mut self.coder {
            Coder::Encoder(encoder) => {
                let fault = encoder.encode(input, &mut output).err().map(|error| error.fault);
                if is_last || fault.is_some() {
                    encoder.finish(&mut output);
                    self.status = Some((fault, encoder.dropped()));
                }
                encoder.observer()
            }
            Coder::Decoder(decoder) => {
                let failed = decoder.decode_all(input, &mut output).is_err();
                if is_last || failed || decoder.stream_len().is_some() {
                    self.status =
                        Some((decoder.finish().unwrap_or_else(Some).map(|error| error.fault), 0));
                }
                decoder.observer()
            }
        };
        events.drain(..).for_each(|event| self.events[event.kind()].push_back(event));
        self.bytes.extend(output);
    }
}
