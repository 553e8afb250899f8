//! The signal type of the design.

use rust_hdl::core::prelude::*;
use std::cmp::Ordering;
use std::ops::{Add, BitAnd, BitOr, BitXor, Not, Shl, Shr, Sub};

/// An unsigned value of `N` bits, 128 at most, that wraps.
///
/// It stands in for rust-hdl's `Bits`, whose shifts and slices go through big integers and so
/// allocate on every simulated clock. The method names are those that `#[hdl_gen]` translates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd)]
pub struct Word<const N: usize>(u128);

impl<const N: usize> Word<N> {
    const MASK: u128 = u128::MAX >> (u128::BITS as usize - N);

    /// The low `N` bits of `value`.
    pub const fn new(value: u64) -> Self {
        Self::wide(value as u128)
    }

    pub(crate) const fn wide(value: u128) -> Self {
        Self(value & Self::MASK)
    }

    /// The value, or its low 64 bits.
    pub const fn get(self) -> u64 {
        self.0 as u64
    }

    pub(crate) fn any(self) -> bool {
        self.0 != 0
    }

    pub fn all(self) -> bool {
        self.0 == Self::MASK
    }

    pub(crate) fn xor(self) -> bool {
        self.0.count_ones() & 1 == 1
    }

    pub fn get_bit(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }

    /// Bits past its end are 0. So this widens too, where `#[hdl_gen]` cannot have a loop's index in a call of [`bits`].
    pub(crate) fn get_bits<const M: usize>(self, offset: usize) -> Word<M> {
        Word::wide(self.0 >> offset)
    }

    pub(crate) fn replace_bit(self, index: usize, bit: bool) -> Self {
        Self::wide(self.0 & !(1 << index) | u128::from(bit) << index)
    }
}

/// Widens with zeros, or keeps the low bits.
pub fn bits<const N: usize>(value: impl Into<u128>) -> Word<N> {
    Word::wide(value.into())
}

/// A bit or a word, which can be cut from a number.
pub(crate) trait Field {
    fn cut(number: u128) -> Self;
}

impl Field for bool {
    fn cut(number: u128) -> Self {
        number & 1 == 1
    }
}

impl<const N: usize> Field for Word<N> {
    fn cut(number: u128) -> Self {
        Self::wide(number)
    }
}

/// Lets a struct become a word, through [`bits`], and a word that struct, through `into`. All its fields
/// are named, in their order, and the first is lowest.
macro_rules! packed {
    ($name:ident: $($field:ident),*) => {
        impl From<$name> for u128 {
            fn from($name { $($field),* }: $name) -> u128 {
                let fields = [$((u128::from($field), $field.bits())),*];
                fields.iter().rfold(0, |word, (field, bits)| word << bits | field)
            }
        }

        impl<const N: usize> From<Word<N>> for $name {
            fn from(word: Word<N>) -> Self {
                let (mut rest, zero) = (u128::from(word), Self::default());
                let mut next = |bits: usize| (rest, rest >>= bits).0;
                Self { $($field: $crate::word::Field::cut(next(zero.$field.bits()))),* }
            }
        }
    };
}
pub(crate) use packed;

impl<const N: usize> Synth for Word<N> {
    const BITS: usize = N;

    fn descriptor() -> TypeDescriptor {
        Bits::<N>::descriptor()
    }

    fn vcd(self) -> VCDValue {
        Bits::from(self).vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        Bits::from(self).verilog()
    }
}

impl<const N: usize> From<Word<N>> for Bits<N> {
    fn from(word: Word<N>) -> Self {
        word.0.to_bits()
    }
}

impl<const N: usize> From<Word<N>> for u128 {
    fn from(word: Word<N>) -> Self {
        word.0
    }
}

impl<const N: usize> From<usize> for Word<N> {
    fn from(value: usize) -> Self {
        Self::new(value as u64)
    }
}

impl<const N: usize> PartialEq<usize> for Word<N> {
    fn eq(&self, other: &usize) -> bool {
        self.0 == *other as u128
    }
}

impl<const N: usize> PartialOrd<usize> for Word<N> {
    fn partial_cmp(&self, other: &usize) -> Option<Ordering> {
        self.0.partial_cmp(&(*other as u128))
    }
}

impl<const N: usize> Not for Word<N> {
    type Output = Self;

    fn not(self) -> Self {
        Self::wide(!self.0)
    }
}

/// An operator whose right side is a word of `$width` bits, or a literal.
macro_rules! operator {
    ($name:ident, $method:ident, $width:ident $(: $free:ident)?, $apply:expr) => {
        impl<const N: usize $(, const $width: $free)?> $name<Word<$width>> for Word<N> {
            type Output = Self;

            fn $method(self, right: Word<$width>) -> Self {
                Self::wide($apply(self.0, right.0))
            }
        }

        impl<const N: usize> $name<usize> for Word<N> {
            type Output = Self;

            fn $method(self, right: usize) -> Self {
                Self::wide($apply(self.0, right as u128))
            }
        }
    };
}

operator!(Add, add, N, u128::wrapping_add);
operator!(Sub, sub, N, u128::wrapping_sub);
operator!(BitAnd, bitand, N, u128::bitand);
operator!(BitOr, bitor, N, u128::bitor);
operator!(BitXor, bitxor, N, u128::bitxor);
operator!(Shl, shl, M: usize, |it: u128, by| it.unbounded_shl(by as u32));
operator!(Shr, shr, M: usize, |it: u128, by| it.unbounded_shr(by as u32));
