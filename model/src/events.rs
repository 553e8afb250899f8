//! The steps of a coder, for whoever wants to check or show them.

use crate::Code;

/// One step of the encoder or the decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The encoder took a byte.
    Byte(u8),
    /// The encoder searched the dictionary, and found this code or none.
    Search(Option<Code>),
    /// A string got a code.
    Insert {
        /// The code of all but its last byte.
        prefix: Code,
        /// Its last byte.
        byte: u8,
        /// Its own code.
        code: Code,
        /// False if the CAM had no room, and dropped it.
        stored: bool,
    },
    /// A code was written or accepted, CLEAR and EOI included.
    Code(Code),
}

/// Receives a coder's events. `()` ignores them at no cost.
pub trait Observer {
    /// Called once for each event, in order.
    fn observe(&mut self, event: Event);

    #[doc(hidden)]
    fn is_watching(&self) -> bool {
        true
    }
}

impl Observer for () {
    #[inline(always)]
    fn observe(&mut self, _: Event) {}

    fn is_watching(&self) -> bool {
        false
    }
}

impl Observer for Vec<Event> {
    fn observe(&mut self, event: Event) {
        self.push(event);
    }
}
