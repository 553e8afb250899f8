//! From samples to folded residuals.

use super::history::History;
use super::{Sample, Shape, Tag};
use crate::blocks::{pipe::Pipe, sum::Sum};
use crate::prelude::*;
use crate::stages::samples::ByteOrder;
use lzwcam_model::Signal;

/// A residual is in eighths until it is rounded.
const SUM_BITS: usize = SAMPLE_BITS + 3;
/// A sample's own difference, and the four that the weights look at.
const SOURCES: usize = 5;

/// One of the sources, times a power of two.
#[derive(Clone, Copy)]
pub struct Term {
    source: usize,
    shift: u32,
    is_negative: bool,
}

/// With one channel, the neighbour is the frame before.
fn weights(
    Signal { channels, predictor: [first, second, third, neighbour], .. }: Signal,
) -> [i8; 4] {
    if channels == 1 {
        [first + neighbour, second, third, 0]
    } else {
        [first, second, third, neighbour]
    }
}

/// 8 d, less each weight times its difference, as the fewest signed powers of two.
pub fn terms(signal: Signal) -> Vec<Term> {
    let mut terms = vec![Term { source: 0, shift: 3, is_negative: false }];
    for (source, weight) in (1..).zip(weights(signal)) {
        let (mut rest, mut shift) = (-i32::from(weight), 0);
        while rest != 0 {
            let digit = if rest % 2 == 0 { 0 } else { 2 - rest.rem_euclid(4) };
            terms.extend((digit != 0).then_some(Term { source, shift, is_negative: digit < 0 }));
            (rest, shift) = ((rest - digit) / 2, shift + 1);
        }
    }
    terms
}

/// The terms in the order of a [`Sum`], and whether that subtracts.
fn leaves(signal: Signal) -> (Vec<Option<Term>>, bool) {
    let (negative, positive): (Vec<_>, Vec<_>) =
        terms(signal).into_iter().partition(|it| it.is_negative);
    let (half, subtracts) =
        (positive.len().max(negative.len()).next_power_of_two(), !negative.is_empty());
    let halves = [positive, negative].into_iter().take(1 + usize::from(subtracts));
    let filled = |terms: Vec<Term>| (0..half).map(move |at| terms.get(at).copied());
    (halves.flat_map(filled).collect(), subtracts)
}

/// The bits that a leaf leaves out. Where an adder has one source twice, both terms have its sign from some bit up, and one
/// of them from the next bit up is the same sum. nextpnr may never finish routing a carry that has one net on both inputs.
fn cleared(leaves: &[Option<Term>], at: usize, width: u8) -> Option<u128> {
    let (own, other) =
        leaves[at].zip(*leaves.get(at ^ 1)?).filter(|(a, b)| a.source == b.source)?;
    let sign = u32::from(width) - 1 + own.shift.max(other.shift);
    Some(if own.shift > other.shift { u128::MAX << sign } else { 1 << sign })
}

/// How many frames back the last weight that is not 0 looks.
pub fn frames_back(signal: Signal) -> usize {
    weights(signal)[..3].iter().rposition(|&weight| weight != 0).map_or(0, |at| at + 1)
}

/// In steps.
pub fn latency(shape: Shape) -> usize {
    2 + leaves(shape.signal).0.len().ilog2() as usize
}

/// One lane's residual, folded. The prediction is rounded by (4 + p) >> 3, so the residual is (8 d + 3 - p) >> 3.
#[block]
struct Residual {
    step: Input<Bit>,
    source: [Input<Sample>; SOURCES],
    result: Output<Sample>,
    sign_bit: Fixed<Byte>,
    mask: Fixed<Sample>,
    rounding: Fixed<Word<SUM_BITS>>,
    /// For each term. One that is not needed has no source.
    chosen: Vec<Fixed<Word<3>>>,
    shift: Vec<Fixed<Word<3>>>,
    is_trimmed: Vec<Fixed<Bit>>,
    cleared: Vec<Fixed<Word<SUM_BITS>>>,
    sum: Sum<SUM_BITS>,
    folded: DFF<Sample>,
    extended: [Wire<Word<SUM_BITS>>; SOURCES],
    residual: Wire<Sample>,
}

#[logic]
impl Residual {
    fn new(shape: Shape) -> Self {
        let (leaves, subtracts) = leaves(shape.signal);
        let cleared = (0..leaves.len()).map(|at| cleared(&leaves, at, shape.width()));
        Self {
            is_trimmed: cleared.clone().map(|it| Fixed::new(it.is_some())).collect(),
            cleared: cleared.map(|it| Fixed::of(it.unwrap_or(0))).collect(),
            sign_bit: Fixed::of(shape.width() - 1),
            mask: Fixed::mask(shape.width()),
            rounding: Fixed::of(3 + u8::from(subtracts)),
            chosen: leaves.iter().map(|it| Fixed::of(it.map_or(SOURCES, |it| it.source))).collect(),
            shift: leaves.iter().map(|it| Fixed::of(it.map_or(0, |it| it.shift))).collect(),
            sum: Sum::new(leaves.len(), shape.width() + 3, subtracts),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.result.next = self.folded.q.val();
        for i in 0..SOURCES {
            self.extended[i].next = self.source[i].val().get_bits::<SUM_BITS>(0);
            if (self.source[i].val() >> self.sign_bit.val()).get_bit(0) {
                self.extended[i].next = self.extended[i].val() | !bits::<SUM_BITS>(self.mask.val());
            }
        }
        self.sum.step.next = self.step.val();
        for i in 1..self.chosen.len() {
            self.sum.term[i].next = 0.into();
            for from in 1..SOURCES {
                if self.chosen[i].val() == from {
                    self.sum.term[i].next = self.extended[from].val() << self.shift[i].val();
                    if self.is_trimmed[i].val() {
                        self.sum.term[i].next = (self.extended[from].val() << self.shift[i].val())
                            & !self.cleared[i].val();
                    }
                }
            }
        }
        self.sum.term[0].next = (self.extended[0].val() << 3) | self.rounding.val();
        self.residual.next = self.sum.total.val().get_bits::<SAMPLE_BITS>(3);
        if self.step.val() {
            self.folded.d.next = (self.residual.val() << 1) & self.mask.val();
            if (self.residual.val() >> self.sign_bit.val()).get_bit(0) {
                self.folded.d.next = !(self.residual.val() << 1) & self.mask.val();
            }
        }
    }
}

/// Takes each sample's difference from the last of its channel, and from that what the earlier differences predict.
///
/// Latency: two steps, and one for each level of the adders that the weights need.
#[block]
pub struct Predictor {
    pub reset: Input<Bit>,
    pub step: Input<Bit>,
    pub row: Vec<Input<Sample>>,
    pub tag: Input<Tag>,
    pub folded: Vec<Output<Sample>>,
    pub late_tag: Output<Tag>,
    zero_bits: Fixed<Byte>,
    mask: Fixed<Sample>,
    order: Vec<ByteOrder>,
    /// They are kept inverted, which saves the subtracters a LUT for each bit.
    samples: History,
    difference: Vec<DFF<Sample>>,
    first_tag: Pipe<Tag>,
    /// Each gives the differences of one frame earlier than the one before it does.
    frame: Vec<History>,
    neighbours: History,
    residual: Vec<Residual>,
    tags: Pipe<Tag>,
    value: Vec<Wire<Sample>>,
    pushes: Wire<Bit>,
}

#[logic]
impl Predictor {
    pub fn new(shape: Shape) -> Self {
        let (Shape { signal, lanes, .. }, width) = (shape, shape.width());
        let frame = (signal.channels.into(), width);
        Self {
            row: several(lanes),
            folded: several(lanes),
            zero_bits: Fixed::of(signal.zero_bits),
            mask: Fixed::mask(width),
            order: (0..lanes).map(|_| ByteOrder::of(signal.number)).collect(),
            samples: History::new(lanes, frame, (1 << width) - 1),
            difference: several(lanes),
            first_tag: Pipe::with_reset(1),
            frame: (0..frames_back(signal)).map(|_| History::new(lanes, frame, 0)).collect(),
            neighbours: History::new(lanes, (1, width), 0),
            residual: (0..lanes).map(|_| Residual::new(shape)).collect(),
            tags: Pipe::with_reset(latency(shape) - 1),
            value: several(lanes),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        self.first_tag.step.next = self.step.val();
        self.first_tag.given.next = self.tag.val();
        self.tags.step.next = self.step.val();
        self.tags.given.next = self.first_tag.late.val();
        self.late_tag.next = self.tags.late.val();
        self.samples.push.next = self.step.val() && (self.tag.val().commits || self.reset.val());
        self.pushes.next =
            self.step.val() && (self.first_tag.late.val().commits || self.reset.val());
        self.neighbours.push.next = self.pushes.val();
        for i in 0..self.row.len() {
            self.order[i].given.next = self.row[i].val();
            self.value[i].next = self.order[i].result.val() >> self.zero_bits.val();
            self.samples.given[i].next = !self.value[i].val() & self.mask.val();
            if self.step.val() {
                self.difference[i].d.next =
                    (self.value[i].val() - !self.samples.earlier[i].val()) & self.mask.val();
            }
            self.neighbours.given[i].next = self.difference[i].q.val();
            for back in 0..self.frame.len() {
                self.frame[back].push.next = self.pushes.val();
                self.frame[back].given[i].next = self.difference[i].q.val();
                self.residual[i].source[back + 1].next = self.frame[back].earlier[i].val();
            }
            for back in 1..self.frame.len() {
                self.frame[back].given[i].next = self.frame[back - 1].earlier[i].val();
            }
            self.residual[i].step.next = self.step.val();
            self.residual[i].source[0].next = self.difference[i].q.val();
            self.residual[i].source[4].next = self.neighbours.earlier[i].val();
            self.folded[i].next = self.residual[i].result.val();
        }
    }
}
