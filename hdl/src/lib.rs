//! The lzwcam hardware, in rust-hdl.
//!
//! ```text
//! bytes  -> intake -> matcher <-> CAM -> framer -> packer                   -> stream
//! stream -> opener -> unpacker -> screener -> expander <-> table -> reverser -> bytes
//! ```
//!
//! Geometry, hashes and format rules come from `lzwcam-model`. This crate serves the `lzwcam`
//! command: the stable interface to the hardware is the exported Verilog, not these types.

mod board;
mod cam;
mod compress;
pub mod constants;
mod cores;
mod decompress;
mod parts;

pub use board::{Baud, BaudError, BoardTop, System, UartReceiver};
pub use cores::{Codec, Compressor, Decompressor};
pub use parts::dialect::Settings;
pub use parts::fifo::{CODE_FIFO_DEPTH, Fifo, SKID_DEPTH};
pub use parts::keep::KEEP_WHOLE;
pub use parts::probes::Probes;
pub use parts::word::Word;

/// What every block needs in scope.
mod prelude {
    pub(crate) use crate::constants::*;
    pub(crate) use crate::parts::dialect::Dialect;
    pub(crate) use crate::parts::fifo::Skid;
    pub(crate) use crate::parts::keep::KeepWhole;
    pub(crate) use crate::parts::probes::*;
    pub(crate) use crate::parts::ram::{RamPort, RamUser};
    pub(crate) use crate::parts::stream::{Beat, Sink, Source};
    pub(crate) use crate::parts::word::{Word, bits};
    pub(crate) use rust_hdl::core::prelude::*;
    pub(crate) use rust_hdl::widgets::prelude::{DFF, dff_setup};

    pub(crate) type Input<T> = Signal<In, T>;
    pub(crate) type Output<T> = Signal<Out, T>;
    pub(crate) type Wire<T> = Signal<Local, T>;
}
