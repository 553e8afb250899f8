use super::beats::{Keep, Narrower, WideBeat, Widener};
use super::counters::Counters;
use super::generator::Generator;
use super::wide::{Folder, Stacker};
use crate::ports::StreamCore;
use crate::prelude::*;

/// The core between its two buffers. For a measurement, the generator feeds it and only the counters sees its output.
#[block]
pub struct Worker {
    pub reset: Input<Bit>,
    pub cfg: Input<Settings>,
    pub measuring: Input<Bit>,
    pub progress: Output<Bit>,
    pub sink: Sink<Byte>,
    /// No more will come to `sink`: for good, or else until `resume`.
    pub ends: Input<Bit>,
    pub pauses: Input<Bit>,
    pub resume: Input<Bit>,
    pub push: Output<Bit>,
    pub value: Output<Byte>,
    pub full: Input<Bit>,
    /// All has been pushed: of the job, or of a segment.
    pub ended: Output<Bit>,
    pub paused: Output<Bit>,
    pub failed: Output<Bit>,
    pub index: Input<Byte>,
    pub done_byte: Output<Byte>,
    has_flush: Fixed<Bit>,
    input_bytes: Fixed<Word<3>>,
    input_eights: Fixed<Word<2>>,
    input_keep: Fixed<Pair>,
    output_keep: Fixed<Keep>,
    output_mask: Fixed<Word<SAMPLE_BITS>>,
    widener: Widener,
    stacker: Vec<Stacker>,
    generator: Vec<Generator>,
    core: StreamCore,
    folder: Vec<Folder>,
    narrower: Narrower,
    counters: Counters,
    beat_in: DFF<Bit>,
    error_code: DFF<ErrorCode>,
    cam_dropped: DFF<Word<DROPPED_BITS>>,
    offered: Wire<WideBeat>,
    is_offered: Wire<Bit>,
    is_last: Wire<Bit>,
    made: Wire<WideBeat>,
    wide: Wire<Wide>,
    wide_keep: Wire<Pair>,
    words: Wire<Word<3>>,
    kept: Wire<Keep>,
}

#[logic]
impl Worker {
    pub fn new(design: &Design) -> Self {
        let [input, output] = design.beat_bytes();
        let (lanes, sample_bytes) = (design.per_clock, input / design.per_clock);
        Self {
            has_flush: Fixed::new(design.flush),
            input_bytes: Fixed::of(input),
            input_eights: Fixed::of(input / 8),
            input_keep: Fixed::mask(input as u8),
            stacker: only_if(lanes > 1, || Stacker::new(lanes, sample_bytes)),
            folder: only_if(design.core.compresses() && output > 2, || Folder::new(output)),
            output_keep: Fixed::mask(output as u8),
            output_mask: Fixed::mask((output * BYTE_BITS) as u8),
            widener: Widener::new(sample_bytes),
            generator: only_if(design.core.compresses(), || Generator::new(design)),
            core: StreamCore::new(design),
            counters: Counters::new(),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.core.clk.next = self.clock.val();
        self.core.rst.next = self.reset.val();
        self.core.cfg.next = self.cfg.val();

        Sink::<Byte>::link(&mut self.sink, &mut self.widener.sink);
        self.widener.ends.next = self.ends.val();
        self.widener.pauses.next = self.pauses.val();
        self.widener.resume.next = self.resume.val();
        self.widener.source.ready.next = self.core.s_axis.tready.val();
        self.offered.next = self.widener.source.data.val();
        self.is_offered.next = self.widener.source.valid.val();
        self.is_last.next = self.widener.source.data.val().last;
        for i in 0..self.generator.len() {
            self.generator[i].start.next = self.measuring.val();
            self.generator[i].source.ready.next = self.core.s_axis.tready.val();
            self.progress.next = self.generator[i].progress.val();
            self.made.next = self.generator[i].source.data.val();
            if self.measuring.val() {
                self.offered.next = self.made.val();
            }
            // One of the two is idle, so these need not wait for the choice.
            self.is_offered.next =
                self.widener.source.valid.val() || self.generator[i].source.valid.val();
            self.is_last.next = self.widener.source.data.val().last || self.made.val().last;
        }
        for i in 0..self.stacker.len() {
            Source::<WideBeat>::join(&mut self.widener.source, &mut self.stacker[i].sink);
            self.stacker[i].source.ready.next = self.core.s_axis.tready.val();
            self.is_offered.next =
                self.stacker[i].source.valid.val() || self.generator[i].source.valid.val();
            self.is_last.next = self.stacker[i].last.val() || self.made.val().last;
            self.wide.next = self.stacker[i].source.data.val();
            self.wide_keep.next = self.stacker[i].keep.val();
            if self.measuring.val() {
                self.wide.next = self.generator[i].all_lanes.val();
                self.wide_keep.next = self.input_keep.val();
            }
            self.offered.next.bytes = bits::<SAMPLE_BITS>(self.wide.val());
            self.offered.next.keep = bits::<4>(self.wide_keep.val());
            self.offered.next.flush = self.stacker[i].flush.val();
            self.core.s_axis.tdata_2.next = self.wide.val().get_bits::<96>(SAMPLE_BITS);
            self.core.s_axis.tkeep_2.next = self.wide_keep.val().get_bits::<12>(4);
        }
        self.core.s_axis.tvalid.next = self.is_offered.val();
        self.core.s_axis.tlast.next = self.is_last.val();
        self.core.s_axis.tdata.next = bits::<PAIR_BITS>(self.offered.val().bytes);
        self.core.s_axis.tkeep.next = bits::<2>(self.offered.val().keep);
        self.core.s_axis.tdata_1.next = bits::<PAIR_BITS>(self.offered.val().bytes >> PAIR_BITS);
        self.core.s_axis.tkeep_1.next = bits::<2>(self.offered.val().keep >> 2);
        self.core.s_axis.tuser.next = self.offered.val().flush && self.has_flush.val();

        self.narrower.sink.valid.next = self.core.m_axis.tvalid.val();
        self.core.m_axis.tready.next = self.narrower.sink.ready.val();
        self.narrower.sink.data.next.bytes = (bits::<SAMPLE_BITS>(self.core.m_axis.tdata.val())
            | (bits::<SAMPLE_BITS>(self.core.m_axis.tdata_1.val()) << PAIR_BITS))
            & self.output_mask.val();
        self.narrower.sink.data.next.keep = (bits::<4>(self.core.m_axis.tkeep.val())
            | (bits::<4>(self.core.m_axis.tkeep_1.val()) << 2))
            & self.output_keep.val();
        self.narrower.sink.data.next.last = self.core.m_axis.tlast.val();
        self.narrower.sink.data.next.flush =
            self.has_flush.val() && self.core.m_axis.tuser.val() && !self.core.m_axis.tlast.val();
        for i in 0..self.folder.len() {
            self.folder[i].measuring.next = self.measuring.val();
            self.folder[i].sink.valid.next = self.core.m_axis.tvalid.val();
            self.core.m_axis.tready.next = self.folder[i].sink.ready.val();
            self.folder[i].sink.data.next = bits::<WIDE_BITS>(self.core.m_axis.tdata.val())
                | (bits::<WIDE_BITS>(self.core.m_axis.tdata_1.val()) << PAIR_BITS)
                | (bits::<WIDE_BITS>(self.core.m_axis.tdata_2.val()) << SAMPLE_BITS);
            self.folder[i].keep.next = bits::<PAIR_BITS>(self.core.m_axis.tkeep.val())
                | (bits::<PAIR_BITS>(self.core.m_axis.tkeep_1.val()) << 2)
                | (bits::<PAIR_BITS>(self.core.m_axis.tkeep_2.val()) << 4);
            self.folder[i].last.next = self.core.m_axis.tlast.val();
            self.folder[i].flush.next = self.has_flush.val()
                && self.core.m_axis.tuser.val()
                && !self.core.m_axis.tlast.val();
            Source::<WideBeat>::join(&mut self.folder[i].source, &mut self.narrower.sink);
        }
        self.narrower.discards.next = self.measuring.val();
        self.narrower.full.next = self.full.val();
        self.narrower.resume.next = self.resume.val();
        self.push.next = self.narrower.push.val();
        self.value.next = self.narrower.value.val();
        self.ended.next = self.narrower.ended.val();
        self.paused.next = self.narrower.paused.val();
        if self.narrower.sink.ready.val() {
            self.error_code.d.next = self.core.error_code.val();
            self.cam_dropped.d.next = self.core.cam_dropped.val();
        }
        self.failed.next = self.narrower.ended.val()
            && self.error_code.q.val() != NO_FAULT
            && self.error_code.q.val() != MISSING_EOI;

        self.beat_in.d.next =
            self.is_offered.val() && self.core.s_axis.tready.val() && !self.reset.val();
        self.counters.beat_in.next = self.beat_in.q.val();
        self.counters.last_out.next =
            self.narrower.has_taken.val() && self.narrower.taken.val().last;
        self.counters.bytes_in.next = bits::<3>(self.widener.sink.ready.val());
        self.counters.bytes_out.next = bits::<3>(self.narrower.push.val());
        self.kept.next = 0.into();
        if self.measuring.val() && self.narrower.has_taken.val() {
            self.kept.next = self.narrower.taken.val().keep;
        }
        self.counters.eights_in.next = 0.into();
        if self.measuring.val() && self.beat_in.q.val() {
            self.counters.eights_in.next = self.input_eights.val();
            self.counters.bytes_in.next = self.input_bytes.val();
        }
        self.counters.is_checked.next = self.kept.val().get_bit(0);
        self.counters.checked.next = bits::<PAIR_BITS>(self.narrower.taken.val().bytes) & 0xff;
        if self.kept.val().get_bit(1) {
            self.counters.bytes_out.next = 2.into();
            self.counters.checked.next = bits::<PAIR_BITS>(self.narrower.taken.val().bytes);
        } else if self.kept.val().get_bit(0) {
            self.counters.bytes_out.next = 1.into();
        }
        for _i in 0..self.folder.len() {
            self.words.next = (bits::<3>(self.kept.val().get_bit(3)) << 2)
                | (bits::<3>(self.kept.val().get_bit(1) && !self.kept.val().get_bit(3)) << 1)
                | bits::<3>(self.kept.val().xor());
            self.counters.checked.next = bits::<PAIR_BITS>(self.narrower.taken.val().bytes);
            self.counters.bytes_out.next =
                (self.words.val() << 2) | bits::<3>(self.narrower.push.val());
            self.counters.eights_out.next = self.words.val().get_bits::<2>(1);
        }
        self.counters.error_code.next = self.error_code.q.val();
        self.counters.cam_dropped.next = self.cam_dropped.q.val();
        self.counters.index.next = self.index.val();
        self.done_byte.next = self.counters.value.val();
    }
}
