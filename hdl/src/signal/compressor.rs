use super::aligner::Aligner;
use super::check::Check;
use super::classifier::Classifier;
use super::cutter::{Cutter, Group};
use super::framer::Framer;
use super::grouper::Grouper;
use super::joiner::Joiner;
use super::merger::Merger;
use super::packer::Packer;
use super::predictor::Predictor;
use super::screen::Screen;
use super::shape::{CODE_WORDS, WORD_BITS};
use super::{Label, Sample, Shape, Tag};
use crate::blocks::fifo::{CODE_FIFO_DEPTH, Fifo};
use crate::blocks::queue::Queue;
use crate::prelude::*;
use crate::recycle::compress::{Intake, Matcher};
use crate::recycle::shared::Token;

/// The groups that come while the matcher ends a segment, at two samples a clock, and those that come once the pipeline is told to stop.
const GROUP_FIFO_DEPTH: usize = 6;

/// Turns one packet of samples into one `signal` stream. While its output is ready it takes one or two samples on
/// every clock, whatever the data. At four it pauses at the end of each segment, and on noise.
#[block]
pub struct Compressor {
    pub port: EnginePort,
    /// The pipeline moves on this clock.
    stepping: DFF<Bit>,
    screen: Screen,
    aligner: Vec<Aligner>,
    grouper: Grouper,
    check: Check,
    predictor: Predictor,
    classifier: Classifier,
    joiner: Joiner,
    cutter: Cutter,
    field_packer: Packer,
    field_words: Fixed<Word<3>>,
    fields: Queue<WIDE_BITS>,
    groups: Fifo<Group, GROUP_FIFO_DEPTH>,
    intake: Intake,
    matcher: Matcher,
    tokens: Fifo<Token, CODE_FIFO_DEPTH>,
    framer: Framer,
    codes: Queue<WIDE_BITS>,
    merger: Merger,
    row: Vec<Wire<Sample>>,
    row_tag: Wire<Tag>,
    field_label: Wire<Label>,
    pushes_fields: Wire<Bit>,
    /// On the next clock a check would be due, while the last is still held.
    check_waits: Wire<Bit>,
}

#[logic]
impl Compressor {
    pub fn new(design: &Design) -> Self {
        let (shape, config) = (Shape::of(design), design.tied.unwrap_or_default());
        let (header, word_bits) =
            (config.format().family().header(config), shape.field_word_bits());
        Self {
            screen: Screen::new(shape),
            aligner: only_if(shape.has_aligner, || Aligner::new(shape)),
            grouper: Grouper::new(shape),
            check: Check::new(shape, &header),
            predictor: Predictor::new(shape),
            classifier: Classifier::new(shape),
            joiner: Joiner::new(shape),
            cutter: Cutter::new(shape),
            field_packer: Packer::new(word_bits, 1, Some(2)),
            field_words: Fixed::of(word_bits / WORD_BITS),
            fields: Queue::new(shape.field_words(), &[word_bits, Label::BITS]),
            intake: Intake::new(design),
            matcher: Matcher::new(design),
            framer: Framer::new(design.bits, &header),
            codes: Queue::new(CODE_WORDS, &[WORD_BITS, Label::BITS]),
            merger: Merger::new(shape),
            row: several(shape.lanes),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.check_waits.next = self.check.has_sum.val() && self.cutter.due.val();
        if self.stepping.q.val() {
            self.check_waits.next =
                (self.check.has_sum.val() || self.cutter.due.val()) && self.cutter.nearly_due.val();
        }
        self.stepping.d.next = self.port.reset.val()
            || (self.fields.has_margin.val()
                && self.groups.has_margin.val()
                && !self.check_waits.val());
        self.screen.step.next = self.stepping.q.val();
        self.grouper.step.next = self.stepping.q.val();
        self.check.step.next = self.stepping.q.val();
        self.predictor.step.next = self.stepping.q.val();
        self.classifier.step.next = self.stepping.q.val();
        self.joiner.step.next = self.stepping.q.val();
        self.cutter.step.next = self.stepping.q.val();
        self.field_packer.step.next = self.stepping.q.val();

        Sink::<Beat>::link(&mut self.port.work, &mut self.screen.sink);
        self.screen.resume.next = self.grouper.resume.val();
        if self.screen.refused.val() {
            self.port.fault.next = BAD_SAMPLE;
        } else {
            self.port.fault.next = NO_FAULT;
        }
        self.row_tag.next.counts = self.screen.taken.val().present.get_bit(0);
        self.row_tag.next.commits = self.screen.taken.val().is_full;
        self.row_tag.next.fresh = self.screen.taken.val().present;
        for i in 0..self.row.len() {
            self.row[i].next = self.screen.sample[i].val();
        }
        for it in 0..self.aligner.len() {
            self.aligner[it].step.next = self.stepping.q.val();
            self.aligner[it].taken.next = self.screen.taken.val();
            self.aligner[it].held.next = self.grouper.held.val();
            self.aligner[it].empties.next = self.grouper.empties.val();
            self.row_tag.next = self.aligner[it].tag.val();
            for i in 0..self.row.len() {
                self.aligner[it].given[i].next = self.screen.sample[i].val();
                self.row[i].next = self.aligner[it].row[i].val();
            }
        }
        self.grouper.taken.next = self.screen.taken.val();
        self.grouper.row.next = self.row_tag.val();

        for i in 0..self.row.len() {
            self.check.row[i].next = self.row[i].val();
            self.predictor.row[i].next = self.row[i].val();
            self.classifier.folded[i].next = self.predictor.folded[i].val();
            self.joiner.width[i].next = self.classifier.width[i].val();
            self.joiner.field[i].next = self.classifier.field[i].val();
        }
        self.check.tag.next = self.grouper.tag.val();
        self.predictor.tag.next = self.grouper.tag.val();
        self.classifier.tag.next = self.predictor.late_tag.val();
        self.cutter.tag.next = self.classifier.late_tag.val();
        self.cutter.classes.next = self.classifier.classes.val();
        self.cutter.total.next = self.joiner.total.val();
        self.check.due.next = self.cutter.due.val();
        self.check.trailer.next = self.cutter.trailer.val();

        self.field_packer.width.next = self.cutter.late_total.val();
        self.field_packer.closes.next = self.cutter.group.val().closes;
        self.field_packer.data.next = self.joiner.fields.val();
        self.field_label.next.ends = self.field_packer.packed.val().ends;
        self.field_label.next.detail = self.field_words.val();
        if self.field_packer.packed.val().ends {
            self.field_label.next.detail =
                self.field_words.val() - self.field_packer.packed.val().spare.get_bits::<3>(5);
        }
        self.pushes_fields.next = self.stepping.q.val() && self.field_packer.packed.val().valid;
        self.fields.push.next = self.pushes_fields.val();
        self.fields.write.next = 3.into();
        self.fields.given[0].next = self.field_packer.word.val();
        self.fields.given[1].next = bits::<WIDE_BITS>(self.field_label.val());

        self.groups.sink.data.next = self.cutter.group.val();
        self.groups.sink.valid.next = self.stepping.q.val()
            && (self.cutter.group.val().has_classes || self.cutter.group.val().closes);
        self.groups.source.ready.next = self.intake.sink.ready.val();
        self.intake.sink.valid.next = self.groups.source.valid.val();
        self.intake.sink.data.next.bytes = bits::<PAIR_BITS>(self.groups.source.data.val().classes);
        self.intake.sink.data.next.keep = bits::<2>(self.groups.source.data.val().has_classes);
        self.intake.sink.data.next.last = self.groups.source.data.val().closes;
        self.intake.has_space.next = self.tokens.nearly_empty.val();
        self.matcher.wipe.next = self.port.wipe.val();
        self.port.wiping.next = self.matcher.wiping.val();
        self.matcher.step.next = self.intake.step.val();
        Probes::link(&mut self.port.probe, &mut self.matcher.probe);
        self.tokens.sink.data.next = self.matcher.found.val();
        self.tokens.sink.valid.next = self.matcher.found_valid.val();

        Source::<Token>::join(&mut self.tokens.source, &mut self.framer.sink);
        self.framer.begun.next = self.grouper.begun.val();
        self.framer.has_sum.next = self.check.has_sum.val();
        self.framer.sum.next = self.check.sum.val();
        self.framer.trailer.next = self.check.held_trailer.val();
        self.check.taken.next = self.framer.sum_taken.val();
        self.framer.has_space.next = self.codes.has_margin.val();
        self.codes.push.next = self.framer.push.val();
        self.codes.write.next = 3.into();
        self.codes.given[0].next = bits::<WIDE_BITS>(self.framer.word.val());
        self.codes.given[1].next = bits::<WIDE_BITS>(self.framer.label.val());

        self.merger.codes.data.next = self.codes.word[0].val();
        self.merger.code_label.next = self.codes.word[1].val().into();
        self.merger.codes.valid.next = self.codes.valid.val();
        self.codes.ready.next = self.merger.codes.ready.val();
        self.merger.fields.data.next = self.fields.word[0].val();
        self.merger.field_label.next = self.fields.word[1].val().into();
        self.merger.fields.valid.next = self.fields.valid.val();
        self.fields.ready.next = self.merger.fields.ready.val();
        self.merger.flushed.next = self.grouper.flushed.val();
        self.merger.ended.next = self.grouper.ended.val();
        Source::<Beat>::link(&mut self.port.result, &mut self.merger.source);
    }
}
