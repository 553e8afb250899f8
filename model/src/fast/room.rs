use crate::Code;

/// All that tells one CAM from another in software: which strings it has room for.
pub trait Room {
    /// Finds a place for a new string, or returns false if it is dropped.
    fn admit(&mut self, prefix: Code, byte: u8, code: Code) -> bool;

    fn clear(&mut self);
}

/// Room for every string.
#[derive(Clone, Debug)]
pub struct Unlimited;

impl Room for Unlimited {
    #[inline(always)]
    fn admit(&mut self, _: Code, _: u8, _: Code) -> bool {
        true
    }

    fn clear(&mut self) {}
}
