//! The lzwcam hardware, in rust-hdl.
//!
//! ```text
//! bytes  -> intake -> matcher <-> CAM -> framer -> packer                   -> stream
//! stream -> gatherer -> opener -> unpacker -> screener -> expander <-> table -> reverser -> bytes
//! ```
//!
//! A [`Design`] describes a core, and [`ports`] lists its ports. Signals have the widths of the largest
//! dictionary; a smaller one has smaller RAMs and other constants, and synthesis trims the rest.
//!
//! Geometry, hashes and format rules come from `lzwcam-model`. This crate serves the `lzwcam`
//! command: the stable interface to the hardware is the exported Verilog, not these types.

#![allow(
    missing_docs,
    reason = "a field's comment goes into the Verilog, so a plain port has none"
)]

mod baud;
mod board;
mod cam;
mod compress;
pub mod constants;
mod cores;
mod decompress;
mod design;
mod lanes;
mod parts;
pub mod ports;
mod prefix;
mod recycle;
mod word;

pub use baud::{Baud, BaudError};
pub use board::{BoardTop, System, UartReceiver};
pub use cores::StreamCore;
pub use design::{Core, Design, DesignError, Lanes, Spec};
pub use lanes::{LanesCore, MOST_LANES};
pub use parts::fifo::{CODE_FIFO_DEPTH, Fifo, SKID_DEPTH};
pub use parts::notes::Note;
pub use prefix::Prefix;
pub use word::Word;

/// What a design of one's own needs to build around a [`StreamCore`], as `examples/analyser` does.
#[doc(hidden)]
pub mod kit {
    pub use crate::basics::{Input, Output, Wire};
    pub use crate::board::{Pll, UartSender};
    pub use crate::cores::Narrow;
    pub use crate::parts::{fixed::Fixed, notes::About, ram::Ram, stream::Source};
    pub use crate::word::{Word, bits};
    pub use documented::{Documented, DocumentedFieldsOpt};
    pub use rust_hdl::core::prelude::*;
    pub use rust_hdl::widgets::prelude::{DFF, dff_setup};
}

/// What the small parts need in scope.
mod basics {
    pub(crate) use crate::constants::*;
    pub(crate) use crate::word::{Word, bits};
    pub(crate) use documented::{Documented, DocumentedFieldsOpt};
    pub(crate) use rust_hdl::core::prelude::*;
    pub(crate) use rust_hdl::widgets::prelude::{DFF, dff_setup};

    pub type Input<T> = Signal<In, T>;
    pub type Output<T> = Signal<Out, T>;
    pub type Wire<T> = Signal<Local, T>;
}

/// What every other block does.
mod prelude {
    pub(crate) use crate::basics::*;
    pub(crate) use crate::parts::dialect::{Dialect, Segment};
    pub(crate) use crate::parts::fifo::Skid;
    pub(crate) use crate::parts::fixed::Fixed;
    pub(crate) use crate::parts::notes::{About, KeepHierarchy, KeepWhole};
    pub(crate) use crate::parts::probes::*;
    pub(crate) use crate::parts::ram::{Ram, RamPort, RamUser};
    pub(crate) use crate::parts::stream::{Beat, Sink, Source};
    pub(crate) use crate::parts::{only_if, several};
}
