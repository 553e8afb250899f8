use crate::basics::*;

/// A constant that is chosen when its block is made, such as one that depends on the dictionary's
/// size. Unlike rust-hdl's own it has a default, so a constructor need name no other field.
pub struct Fixed<T: Synth>(Constant<T>);

impl<T: Synth> Fixed<T> {
    pub fn new(value: T) -> Self {
        Self(Constant::new(value))
    }

    pub fn val(&self) -> T {
        self.0.val()
    }
}

impl<const N: usize> Fixed<Word<N>> {
    /// The low bits of a number.
    pub fn of(value: impl TryInto<u128>) -> Self {
        Self::new(Word::wide(value.try_into().ok().expect("a constant is not negative")))
    }

    /// So many ones.
    pub fn mask(bits: u8) -> Self {
        Self::of(!u128::MAX.unbounded_shl(bits.into()))
    }
}

impl<T: Synth> Default for Fixed<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

super::notes::inert!([T: Synth] Fixed<T>, |fixed, name, probe| fixed.0.accept(name, probe));
