use crate::prelude::*;

/// A function of `I` bits in which each of the `O` result bits is a parity, or its inverse.
/// Combinational.
#[derive(LogicBlock, Documented, DocumentedFieldsOpt, Default)]
pub struct Affine<const I: usize, const O: usize> {
    pub given: Input<Word<I>>,
    pub result: Output<Word<O>>,
    taps: Vec<Fixed<Word<I>>>,
    of_zero: Fixed<Word<O>>,
    parities: Wire<Word<O>>,
    about: About<Self>,
}

impl<const I: usize, const O: usize> Affine<I, O> {
    /// It asks `function` only about zero and about each bit alone.
    pub fn new(function: impl Fn(u64) -> u64) -> Self {
        let changes: Vec<_> = (0..I).map(|bit| function(1 << bit) ^ function(0)).collect();
        let taps = |to| changes.iter().rfold(0, |taps, change| taps << 1 | change >> to & 1);
        Self {
            taps: (0..O).map(|to| Fixed::of(taps(to))).collect(),
            of_zero: Fixed::of(function(0)),
            ..Self::default()
        }
    }
}

impl<const I: usize, const O: usize> Logic for Affine<I, O> {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.taps.len() {
            self.parities.next =
                self.parities.val().replace_bit(i, (self.given.val() & self.taps[i].val()).xor());
        }
        self.result.next = self.parities.val() ^ self.of_zero.val();
    }
}
