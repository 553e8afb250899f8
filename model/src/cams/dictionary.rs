use crate::Code;

/// Maps a string, given as a prefix code and one more byte, to its code.
pub trait Dictionary {
    /// The code of the string, if it is stored.
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code>;

    /// Stores a string that [`find`](Self::find) has just missed, or returns false for lack of
    /// room. The code is above those of the literals, and below [`ENTRIES`](crate::ENTRIES).
    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool;

    /// Forgets every string.
    fn clear(&mut self);

    /// The tuned encoder reaches into its dictionary.
    #[doc(hidden)]
    fn as_fast_cam(&mut self) -> Option<&mut crate::cam::FastCam> {
        None
    }
}

impl<D: Dictionary + ?Sized> Dictionary for Box<D> {
    fn find(&mut self, prefix: Code, byte: u8) -> Option<Code> {
        (**self).find(prefix, byte)
    }

    fn insert(&mut self, prefix: Code, byte: u8, code: Code) -> bool {
        (**self).insert(prefix, byte, code)
    }

    fn clear(&mut self) {
        (**self).clear();
    }
}
