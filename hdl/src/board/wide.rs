//! What a core needs on a board if it takes several samples on a clock, or gives more than two bytes.

use super::beats::{Keep, WideBeat};
use crate::blocks::splitter::Splitter;
use crate::prelude::*;

/// Gathers the widener's samples into beats of several.
#[block]
pub struct Stacker {
    pub reset: Input<Bit>,
    pub sink: Sink<WideBeat>,
    pub source: Source<Wide>,
    pub keep: Output<Pair>,
    pub last: Output<Bit>,
    pub flush: Output<Bit>,
    /// For each lane, its first byte.
    offset: Vec<Fixed<Byte>>,
    last_lane: Fixed<Word<2>>,
    lane: Vec<DFF<Word<SAMPLE_BITS>>>,
    kept: Vec<DFF<Keep>>,
    number: DFF<Word<2>>,
    ending: DFF<WideBeat>,
    valid: DFF<Bit>,
    gone: DFF<Bit>,
}

#[logic]
impl Stacker {
    pub fn new(lanes: usize, sample_bytes: usize) -> Self {
        let offset = (0..lanes).map(|lane| Fixed::of(lane * sample_bytes)).collect();
        Self {
            offset,
            last_lane: Fixed::of(lanes - 1),
            lane: several(lanes),
            kept: several(lanes),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.sink.ready.next = !self.valid.q.val() && !self.gone.q.val();
        self.source.valid.next = self.valid.q.val();
        self.last.next = self.ending.q.val().last;
        self.flush.next = self.ending.q.val().flush;
        self.source.data.next = 0.into();
        self.keep.next = 0.into();
        for i in 0..self.lane.len() {
            self.source.data.next = self.source.data.val()
                | (self.lane[i].q.val().get_bits::<WIDE_BITS>(0) << (self.offset[i].val() << 3));
            self.keep.next = self.keep.val()
                | (self.kept[i].q.val().get_bits::<PAIR_BITS>(0) << self.offset[i].val());
        }
        self.gone.d.next = self.reset.val() || (self.valid.q.val() && self.source.ready.val());
        if self.source.ready.val() || self.reset.val() {
            self.valid.d.next = false;
        }
        if self.sink.valid.val() && self.sink.ready.val() {
            for i in 0..self.lane.len() {
                if self.number.q.val() == i {
                    self.lane[i].d.next = self.sink.data.val().bytes;
                    self.kept[i].d.next = self.sink.data.val().keep;
                }
            }
            self.ending.d.next = self.sink.data.val();
            self.number.d.next = self.number.q.val() + 1;
            self.valid.d.next = !self.reset.val()
                && (self.number.q.val() == self.last_lane.val()
                    || self.sink.data.val().last
                    || self.sink.data.val().flush);
        }
        if self.gone.q.val() {
            self.number.d.next = 0.into();
            self.ending.d.next.last = false;
            self.ending.d.next.flush = false;
            for i in 0..self.lane.len() {
                self.kept[i].d.next = 0.into();
            }
        }
    }
}

/// Gives the narrower a core's beat four bytes at a time. In a measurement it gives a whole beat at once: as the exclusive or
/// of its pairs of bytes, and with a bit of `keep` for each four. Combinational.
#[block]
pub struct Folder {
    pub reset: Input<Bit>,
    pub measuring: Input<Bit>,
    pub sink: Sink<Wide>,
    pub keep: Input<Pair>,
    pub last: Input<Bit>,
    pub flush: Input<Bit>,
    pub source: Source<WideBeat>,
    splitter: Splitter,
    pair: Vec<Wire<Pair>>,
    folded: Wire<Pair>,
    words: Wire<Word<4>>,
    is_final: Wire<Bit>,
}

#[logic]
impl Folder {
    pub fn new(beat_bytes: usize) -> Self {
        Self {
            splitter: Splitter::new(beat_bytes, 4),
            pair: several(beat_bytes / 4),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.splitter.given.next = self.sink.data.val();
        self.splitter.given_keep.next = self.keep.val();
        self.splitter.passes.next =
            self.sink.valid.val() && self.source.ready.val() && !self.measuring.val();
        self.folded.next = 0.into();
        self.words.next = 0.into();
        for i in 0..self.pair.len() {
            self.pair[i].next = 0.into();
            if self.keep.val().get_bit(4 * i) {
                self.pair[i].next = self.sink.data.val().get_bits::<PAIR_BITS>(SAMPLE_BITS * i)
                    ^ self.sink.data.val().get_bits::<PAIR_BITS>(SAMPLE_BITS * i + PAIR_BITS);
            }
            self.folded.next = self.folded.val() ^ self.pair[i].val();
            self.words.next = self.words.val().replace_bit(i, self.keep.val().get_bit(4 * i));
        }
        self.is_final.next = self.splitter.is_final.val() || self.measuring.val();
        self.sink.ready.next = self.source.ready.val() && self.is_final.val();
        self.source.valid.next = self.sink.valid.val();
        self.source.data.next.last = self.last.val() && self.is_final.val();
        self.source.data.next.flush = self.flush.val() && self.is_final.val();
        self.source.data.next.bytes = bits::<SAMPLE_BITS>(self.splitter.part.val());
        self.source.data.next.keep = bits::<4>(self.splitter.keep.val());
        if self.measuring.val() {
            self.source.data.next.bytes = bits::<SAMPLE_BITS>(self.folded.val());
            self.source.data.next.keep = self.words.val();
        }
    }
}
