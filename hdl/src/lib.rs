//! The lzwcam hardware, in rust-hdl.
//!
//! | folder | |
//! |---|---|
//! | `design` | the value that describes a core, and what follows from it |
//! | `standard`, `recycle`, `signal` | a family's engines, and its row of the list in `family.rs` |
//! | `shared` | the blocks that several families have |
//! | `stages` | what may stand round any engine, and the chain that they make |
//! | `ports`, `lanes`, `board`, `recorder` | the four shells |
//! | `blocks` | what knows nothing of LZW |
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

mod blocks;
mod board;
mod clocked;
pub mod constants;
mod design;
mod family;
mod lanes;
pub mod ports;
mod recorder;
mod recycle;
mod shared;
mod signal;
mod stages;
mod standard;
mod word;

pub use blocks::crossing::CrossingFifo;
pub use blocks::fifo::{CODE_FIFO_DEPTH, Fifo, SAMPLE_FIFO_DEPTH, SKID_DEPTH};
pub use blocks::notes::{Keep, Note};
pub use board::{BoardTop, System, UartReceiver};
pub use design::{Baud, BaudError, Core, Design, DesignError, Lanes, MOST_LANES, Prefix, Spec};
pub use design::{Feature, PER_CLOCK, Shell};
pub use design::{POWER_UP_CLOCKS, POWER_UP_MICROSECONDS, Timing};
pub use family::Hardware;
pub use lanes::LanesCore;
pub use ports::StreamCore;
pub use recorder::{Plan, Recorder, RecorderCore, RecorderError};
pub use word::Word;

/// What a design of one's own needs to build around a [`RecorderCore`] or a [`StreamCore`], as `examples/analyser` does.
#[doc(hidden)]
pub mod kit {
    pub use crate::basics::{Input, Output, Wire};
    pub use crate::blocks::{
        crossing::Synchroniser, fixed::Fixed, notes::About, ram::Ram, stream::Source,
    };
    pub use crate::board::{Pll, UartSender};
    pub use crate::standard::codec::Narrow;
    pub use crate::word::{Word, bits};
    pub use documented::{Documented, DocumentedFieldsOpt};
    pub use rust_hdl::core::prelude::*;
    pub use rust_hdl::widgets::prelude::{DFF, dff_setup};
}

/// What the small parts need in scope.
mod basics {
    pub(crate) use crate::clocked::{Clocked, Unclocked};
    pub(crate) use crate::constants::*;
    pub(crate) use crate::word::{Word, bits, packed};
    pub(crate) use documented::{Documented, DocumentedFieldsOpt};
    pub(crate) use lzwcam_macros::{block, logic};
    pub(crate) use rust_hdl::core::prelude::*;
    pub(crate) use rust_hdl::widgets::prelude::DFF;

    pub type Input<T> = Signal<In, T>;
    pub type Output<T> = Signal<Out, T>;
    pub type Wire<T> = Signal<Local, T>;
}

/// What every other block does.
mod prelude {
    pub(crate) use crate::basics::*;
    pub(crate) use crate::blocks::ram::{Ram, RamPort, RamUser};
    pub(crate) use crate::blocks::stream::{Beat, Sink, Source};
    pub(crate) use crate::blocks::{affine::Affine, fifo::Skid, fixed::Fixed, only_if, several};
    pub(crate) use crate::design::Design;
    pub(crate) use crate::shared::dialect::{Dialect, Segment, Settings};
    pub(crate) use crate::shared::engine::{AnyEngine, EnginePort, engine};
    pub(crate) use crate::shared::probes::*;
    pub(crate) use lzwcam_model::cam::geometry::{Geometry, ROW_BITS};
}
