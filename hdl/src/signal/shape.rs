//! The sizes and the clocks that follow from a core's options.

use super::history::ring_rams;
use super::{Label, joiner, predictor};
use crate::blocks::{fifo::SLACK, ram::ice40_rams};
use crate::design::Spec;
use lzwcam_model::Signal;
use lzwcam_model::signal::{FULL_FIELD_BITS, FULL_GROUPS, GROUP, WORD};
use rust_hdl::core::synth::Synth;

/// The bits of one of the stream's words.
pub const WORD_BITS: usize = 8 * WORD;
/// The depth of the code FIFO: that of a block RAM.
pub const CODE_WORDS: usize = 256;
/// The steps from a folded residual to its field's width, and to its field.
pub const CLASSIFIER_STEPS: [usize; 2] = [2, 3];
/// The steps from a row's width at the cutter to its fields at the packer, and to the clock on which its check is taken.
pub const CUTTER_STEPS: [usize; 2] = [2, 3];
/// The clocks that the end of a segment costs the matcher, at most.
const SEGMENT_CLOCKS: usize = 9;
/// From a row that leaves the cutter until its segment's check is in the code FIFO, at most.
const ENGINE_CLOCKS: usize = 36;

#[derive(Clone, Copy)]
pub struct Shape {
    pub signal: Signal,
    pub lanes: usize,
    /// A flush can leave a row half filled.
    pub has_aligner: bool,
}

impl Shape {
    pub fn of(spec: &Spec) -> Self {
        let signal = spec.tied.and_then(|it| it.signal()).expect("the format has these options");
        Self { signal, lanes: spec.per_clock, has_aligner: spec.flush && spec.per_clock > 1 }
    }

    /// W.
    pub fn width(self) -> u8 {
        self.signal.width() as u8
    }

    pub fn sample_bytes(self) -> usize {
        self.signal.number.width()
    }

    /// A level is under 16 W.
    pub fn level_bits(self) -> u8 {
        (16 * self.signal.width()).next_power_of_two().ilog2() as u8
    }

    /// The output is wider than the input, so that no data can stall it, but for at four samples a clock.
    pub fn beat_bytes(self) -> [usize; 2] {
        let input = self.lanes * self.sample_bytes();
        [input, (input + usize::from(self.lanes < GROUP)).next_power_of_two()]
    }

    /// The bits of a word of the field FIFO.
    pub fn field_word_bits(self) -> usize {
        WORD_BITS.max(8 * self.beat_bytes()[1])
    }

    /// Its depth: a full segment, and what comes until that starts to leave.
    pub fn field_words(self) -> usize {
        (FULL_FIELD_BITS / self.field_word_bits() + 3 * SLACK).next_power_of_two()
    }

    /// The steps from a row at the predictor to its width at the cutter.
    pub fn steps_to_cutter(self) -> usize {
        predictor::latency(self) + CLASSIFIER_STEPS[0] + joiner::latencies(self)[0]
    }

    /// Each history, as how many samples back it looks, and its bits.
    fn histories(self) -> Vec<(usize, u8)> {
        let (signal, width) = (self.signal, self.width());
        let mut all = vec![(signal.channels.into(), width); 1 + predictor::frames_back(signal)];
        all.extend((signal.predictor[3] != 0).then_some((1, width)));
        all.push((signal.lag() - 2 * self.lanes, self.level_bits()));
        all
    }

    /// For each lane of each history: its block RAMs, and its registers.
    fn delays(self) -> impl Iterator<Item = (u64, usize)> {
        let each = move |(back, bits): (usize, u8)| {
            (0..self.lanes).map(move |lane| match (lane + back) / self.lanes {
                rows if ring_rams(rows, bits) == 0 => (0, rows * usize::from(bits)),
                rows => (ring_rams(rows, bits), usize::from(bits) + 45),
            })
        };
        self.histories().into_iter().flat_map(each)
    }

    /// Beside the matcher's.
    pub fn ice40_rams(self) -> u64 {
        let fifo = |depth, bits| ice40_rams(depth, bits) + ice40_rams(depth, Label::BITS);
        let fifos = fifo(self.field_words(), self.field_word_bits()) + fifo(CODE_WORDS, WORD_BITS);
        fifos + ice40_rams(super::check::DEPTH, 32) + self.delays().map(|it| it.0).sum::<u64>()
    }

    /// The logic cells that it has beside those of a `recycle` compressor, at most.
    pub fn cells(self) -> u64 {
        let (width, word) = (usize::from(self.width()), self.field_word_bits());
        let lane = 90 + 11 * width + (predictor::terms(self.signal).len() - 1) * (width + 6);
        let joins = 12 * self.lanes * width * self.lanes.ilog2() as usize / 3;
        let input = self.beat_bytes()[0] * if self.has_aligner { 110 } else { 65 };
        let histories: usize = self.delays().map(|it| it.1).sum();
        (300 + self.lanes * lane + joins + input + 15 * word + histories) as u64
    }

    /// The clocks for a word of either FIFO to leave.
    fn clocks_a_word(self) -> usize {
        WORD.div_ceil(self.beat_bytes()[1])
    }

    /// The worst segment is the shortest that fills, with ten bits of code for each group. It waits for the matcher or for the output.
    pub fn worst_clocks_a_beat(self) -> f64 {
        let groups = FULL_FIELD_BITS.div_ceil(GROUP * usize::from(self.width())).min(FULL_GROUPS);
        let fields = (groups * GROUP * usize::from(self.width())).div_ceil(self.field_word_bits());
        let output = (fields + (10 * groups).div_ceil(WORD_BITS) + 4) * self.clocks_a_word();
        let beats = groups * GROUP / self.lanes;
        beats.max(output).max(groups + SEGMENT_CLOCKS) as f64 / beats as f64
    }

    /// The clocks for all that it holds to come out, at most: its pipeline, a full field FIFO, and the codes that were made meanwhile.
    pub fn drain_clocks(self) -> u64 {
        let fields = self.field_words() * self.clocks_a_word();
        let codes = (13 * fields * self.lanes / GROUP).div_ceil(WORD_BITS) * self.clocks_a_word();
        (self.steps_to_cutter() + ENGINE_CLOCKS + fields + codes) as u64
    }

    /// At most. It may come just after a segment that has filled, and wait until that one's check is taken.
    pub fn flush_clocks(self) -> u64 {
        (3 * SEGMENT_CLOCKS + GROUP) as u64
    }
}
