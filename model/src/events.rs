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

impl Event {
    /// The place of its variant in the list above.
    #[doc(hidden)]
    pub fn kind(self) -> usize {
        match self {
            Self::Byte(_) => 0,
            Self::Search(_) => 1,
            Self::Insert { .. } => 2,
            Self::Code(_) => 3,
        }
    }
}

/// Receives a coder's events. `()` ignores them.
pub trait Observer {
    /// Called once for each event, in order.
    fn observe(&mut self, event: Event);
}

impl Observer for () {
    fn observe(&mut self, _: Event) {}
}

impl Observer for Vec<Event> {
    fn observe(&mut self, event: Event) {
        self.push(event);
    }
}
