use super::packer::Packer;
use super::shape::WORD_BITS;
use super::{Label, Shape};
use crate::prelude::*;

/// Makes the stream's beats: of each segment, first the words of the code FIFO, one on a clock, and then its fields.
///
/// Latency: two clocks, but a beat waits until more follows it, or a flush. It stands still while the output is not ready.
#[block]
pub struct Merger {
    pub reset: Input<Bit>,
    pub codes: Sink<Wide>,
    pub code_label: Input<Label>,
    pub fields: Sink<Wide>,
    pub field_label: Input<Label>,
    /// The input has had a flush, and its last beat. The labels say so too; with these, the ports keep their rules whatever a RAM gives.
    pub flushed: Input<Bit>,
    pub ended: Input<Bit>,
    pub source: Source<Beat>,
    all_bytes: Fixed<Pair>,
    /// The output is half a word wide.
    is_narrow: Fixed<Bit>,
    at_fields: DFF<Bit>,
    is_last: DFF<Bit>,
    is_flushed: DFF<Bit>,
    item: DFF<Wide>,
    packer: Packer,
    at_upper_half: DFF<Bit>,
    step: Wire<Bit>,
    ends_fields: Wire<Bit>,
    ends_word: Wire<Bit>,
    keep: Wire<Pair>,
}

#[logic]
impl Merger {
    pub fn new(shape: Shape) -> Self {
        Self {
            all_bytes: Fixed::mask(shape.beat_bytes()[1] as u8),
            is_narrow: Fixed::new(8 * shape.beat_bytes()[1] < WORD_BITS),
            packer: Packer::new(shape.field_word_bits(), WORD_BITS, None),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.ends_word.next = !self.is_narrow.val() || self.at_upper_half.q.val();
        self.step.next = self.source.ready.val()
            && (self.ends_word.val() || !self.packer.packed.val().valid || self.reset.val());
        self.codes.ready.next = self.step.val() && !self.at_fields.q.val();
        self.fields.ready.next = self.step.val() && self.at_fields.q.val();
        self.ends_fields.next =
            self.at_fields.q.val() && self.fields.valid.val() && self.field_label.val().ends;
        self.packer.step.next = self.step.val();
        self.packer.width.next =
            bits::<BYTE_BITS>(!self.at_fields.q.val() && self.codes.valid.val());
        if self.at_fields.q.val() && self.fields.valid.val() {
            self.packer.width.next = bits::<BYTE_BITS>(self.field_label.val().detail);
        }
        self.packer.closes.next =
            self.ends_fields.val() && (self.is_last.q.val() || self.is_flushed.q.val());
        self.packer.last.next = self.is_last.q.val();
        self.packer.data.next = self.item.q.val();

        self.keep.next = self.all_bytes.val();
        if self.packer.packed.val().ends && !self.is_narrow.val() {
            self.keep.next = self.all_bytes.val() >> (self.packer.packed.val().spare << 2);
        }
        self.source.valid.next = self.packer.packed.val().valid;
        self.source.data.next.bytes = bits::<PAIR_BITS>(self.packer.word.val());
        self.source.data.next.upper = self.packer.word.val().get_bits::<PAIR_BITS>(PAIR_BITS);
        self.source.data.next.top = self.packer.word.val().get_bits::<96>(SAMPLE_BITS);
        self.source.data.next.keep = bits::<2>(self.keep.val());
        self.source.data.next.upper_keep = self.keep.val().get_bits::<2>(2);
        self.source.data.next.top_keep = self.keep.val().get_bits::<12>(4);
        self.source.data.next.last =
            self.packer.packed.val().ends && self.ends_word.val() && self.packer.packed.val().last;
        self.source.data.next.flush =
            self.packer.packed.val().ends && self.ends_word.val() && !self.packer.packed.val().last;
        if self.is_narrow.val() && self.at_upper_half.q.val() {
            self.source.data.next.bytes = self.packer.word.val().get_bits::<PAIR_BITS>(PAIR_BITS);
        }
        if self.source.ready.val() {
            self.at_upper_half.d.next = !self.step.val();
        }

        if self.step.val() {
            self.item.d.next = self.codes.data.val();
            if self.at_fields.q.val() {
                self.item.d.next = self.fields.data.val();
                self.at_fields.d.next = !self.ends_fields.val();
            } else {
                self.at_fields.d.next = self.codes.valid.val() && self.code_label.val().ends;
                self.is_last.d.next = self.code_label.val().detail.get_bit(0) && self.ended.val();
                self.is_flushed.d.next =
                    self.code_label.val().detail.get_bit(1) && self.flushed.val();
            }
            if self.reset.val() {
                self.at_fields.d.next = false;
            }
        }
    }
}
