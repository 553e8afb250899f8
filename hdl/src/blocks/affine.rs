use super::{fixed::Fixed, notes::Keep};
use crate::basics::*;

/// A function of a word, and of a byte if that is wired, in which each bit of the result is a parity, or
/// its inverse. Every hash and CRC here is one. Combinational.
#[block]
pub struct Affine<const I: usize, const O: usize> {
    pub given: Input<Word<I>>,
    pub next_byte: Input<Byte>,
    pub result: Output<Word<O>>,
    taps: Vec<Fixed<Word<I>>>,
    byte_taps: Vec<Fixed<Byte>>,
    of_zero: Fixed<Word<O>>,
    parities: Wire<Word<O>>,
    keep: Vec<Keep>,
}

#[logic]
impl<const I: usize, const O: usize> Affine<I, O> {
    /// It asks `function` only about zero and about each bit alone.
    pub fn new(function: impl Fn(u64, u8) -> u64) -> Self {
        let zero = function(0, 0);
        let of_word: Vec<_> = (0..I).map(|bit| function(1 << bit, 0) ^ zero).collect();
        let of_byte: Vec<_> = (0..BYTE_BITS).map(|bit| function(0, 1 << bit) ^ zero).collect();
        Self::of_changes(zero, &of_word, &of_byte)
    }

    /// A linear one, by what each bit alone gives.
    pub fn of_bits(function: impl Fn(usize) -> u64) -> Self {
        Self::of_changes(0, &(0..I).map(function).collect::<Vec<_>>(), &[])
    }

    fn of_changes(zero: u64, of_word: &[u64], of_byte: &[u64]) -> Self {
        let taps = |changes: &[u64], to| {
            changes.iter().rfold(0, |all, it| all << 1 | u128::from(it >> to & 1))
        };
        Self {
            taps: (0..O).map(|to| Fixed::of(taps(of_word, to))).collect(),
            byte_taps: (0..O).map(|to| Fixed::of(taps(of_byte, to))).collect(),
            of_zero: Fixed::of(zero),
            ..Self::default()
        }
    }

    /// For one that is a part of a critical loop.
    pub fn kept_whole(self) -> Self {
        Self { keep: vec![Keep::Whole], ..self }
    }

    fn update(&mut self) {
        for i in 0..self.taps.len() {
            self.parities.next = self.parities.val().replace_bit(
                i,
                (self.given.val() & self.taps[i].val()).xor()
                    ^ (self.next_byte.val() & self.byte_taps[i].val()).xor(),
            );
        }
        self.result.next = self.parities.val() ^ self.of_zero.val();
    }
}
