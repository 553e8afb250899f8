use super::{fixed::Fixed, several};
use crate::basics::*;

/// Adds 1, 2, 4 or more terms in a tree, with a register after each adder. Adder i adds the values 2i + 1 and 2i + 2, and the
/// terms come after the adders' own values.
#[block]
pub struct Sum<const N: usize> {
    pub step: Input<Bit>,
    pub term: Vec<Input<Word<N>>>,
    pub total: Output<Word<N>>,
    mask: Fixed<Word<N>>,
    /// For each value, the bits that are inverted on their way into its register.
    inverted: Vec<Fixed<Word<N>>>,
    adder: Vec<DFF<Word<N>>>,
    value: Vec<Wire<Word<N>>>,
}

#[logic]
impl<const N: usize> Sum<N> {
    /// Modulo 2 to the power of `bits`. If it `subtracts`, it gives the first half of the terms, less the second, less 1.
    /// An iCE40 needs a LUT to invert an adder's input, but none for its output.
    pub fn new(terms: usize, bits: u8, subtracts: bool) -> Self {
        let inverted = |at| Fixed::mask(if subtracts && at == 2 { bits } else { 0 });
        Self {
            term: several(terms),
            mask: Fixed::mask(bits),
            inverted: (0..2 * terms - 1).map(inverted).collect(),
            adder: several(terms - 1),
            value: several(2 * terms - 1),
            ..Self::default()
        }
    }

    fn update(&mut self) {
        for i in 0..self.adder.len() {
            self.value[i].next = self.adder[i].q.val();
        }
        for first in self.adder.len()..self.term.len() {
            for i in 0..self.term.len() {
                self.value[first + i].next = self.term[i].val() ^ self.inverted[first + i].val();
            }
        }
        self.total.next = self.value[0].val() & self.mask.val();
        if self.step.val() {
            for i in 0..self.adder.len() {
                self.adder[i].d.next = ((self.value[i + i + 1].val()
                    + self.value[i + i + 2].val())
                    ^ self.inverted[i].val())
                    & self.mask.val();
            }
        }
    }
}
