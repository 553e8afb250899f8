//! A packet through a core, and what the model makes of it.

use lzwcam_hdl::Design;
use lzwcam_model::{Config, Decoder, Encoder, Fault};
use lzwcam_protocol::{Direction, Job};

/// How a packet is sent, beside its bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Manner {
    #[default]
    Plain,
    /// Its last beat, and each flush, has no byte.
    EndsApart,
    /// Its `cfg_` ports have values that are not allowed, in place of the defaults.
    Sloppy,
    /// A reset comes after three quarters of it.
    Reset,
    /// After its bytes comes a beat with these bytes of a sample, and then so many more beats.
    BrokenSample(u8, usize),
}

pub struct Exchange {
    pub job: Job,
    pub manner: Manner,
    pub input: Vec<u8>,
    pub output: Vec<u8>,
    /// For each flush: the input before it, and the output.
    pub flushes: Vec<(usize, usize)>,
    /// Its last output beat has no byte, though others have.
    pub ends_apart: bool,
    pub fault: Option<Fault>,
    pub dropped: u64,
}

impl Exchange {
    /// A segment ends after each of `flushes`, a count of bytes.
    pub fn compress(config: Config, design: &Design, input: Vec<u8>, flushes: &[usize]) -> Self {
        let within: Vec<_> = flushes.iter().copied().filter(|&end| end < input.len()).collect();
        Self::flushed(config, design, input, &within)
    }

    /// The same, where a flush may come after the last byte too.
    pub fn flushed(config: Config, design: &Design, input: Vec<u8>, flushes: &[usize]) -> Self {
        let (mut output, mut ends, mut sent) = (Vec::new(), Vec::new(), 0);
        let mut encoder = Encoder::for_cam(config, design.cam);
        let block = design.lanes.map_or(usize::MAX, |lanes| lanes.block() as usize);
        let blocks = (1..=input.len() / block).map(|count| count * block);
        for end in flushes.iter().copied().chain(blocks) {
            encoder.encode(&input[sent..end], &mut output).expect("it takes any byte");
            encoder.end_segment(&mut output).expect("the design has segments");
            // The stream's opening is no segment.
            let written = if end == 0 { 0 } else { output.len() };
            ends.extend(design.lanes.is_none().then_some((end, written)));
            sent = end;
        }
        let fault = encoder.encode(&input[sent..], &mut output).err().map(|error| error.fault);
        encoder.finish(&mut output);
        let (job, dropped) = (Job { direction: Direction::Compress, config }, encoder.dropped());
        let (manner, flushes) = (Manner::Plain, ends);
        Self { job, manner, input, output, flushes, ends_apart: false, fault, dropped }
    }

    /// `None` for a stream that stops between segments, where stalls decide which beat is the last.
    pub fn decompress(config: Config, input: Vec<u8>) -> Option<Self> {
        let (mut decoder, mut output) = (Decoder::new(config).with_fixed_header(), Vec::new());
        // `finish` repeats an error.
        decoder.decode_all(&input, &mut output).ok();
        let fault = decoder.finish_into(&mut output).unwrap_or_else(Some).map(|error| error.fault);
        let (job, manner) = (Job { direction: Direction::Decompress, config }, Manner::Plain);
        let ends_apart = decoder.has_ended_inside_a_sample() && !output.is_empty();
        let is_sure = output.is_empty() || !decoder.is_between_segments();
        is_sure.then(|| Self {
            job,
            manner,
            input,
            output,
            flushes: Vec::new(),
            ends_apart,
            fault,
            dropped: 0,
        })
    }

    pub fn sent(self, manner: Manner) -> Self {
        let broken = matches!(manner, Manner::BrokenSample(..)).then_some(Fault::BadSample);
        Self { manner, fault: broken.or(self.fault), ..self }
    }
}
